"""The public `fit`."""

from pathlib import Path

import pytest

from sparewise.core import Fleet, InvalidInputError, fit

EXAMPLE = Path(__file__).parents[4] / "examples" / "work-orders.csv"


def test_a_path_or_the_content_gives_times_that_a_fleet_takes():
    result = fit(EXAMPLE, machines=40)
    assert result == fit(str(EXAMPLE), machines=40) == fit(EXAMPLE.read_bytes(), machines=40)
    found = result.model_dump()
    fleet = Fleet(
        machines=40,
        failure=found["failure"],
        repair=found["repair"] | {"repairmen": 2},
        operating_hours=found["operating_hours"],
    )
    assert (fleet.failure.sample_size, fleet.repair.sample_size) == (458, 459)


@pytest.mark.parametrize("option", [{"machine": 40}, {"machines": 39}, {"asset_column": "bus"}])
def test_a_refusal_leads_to_its_option(option):
    with pytest.raises(InvalidInputError) as caught:
        fit(EXAMPLE, **option)
    assert caught.value.path == tuple(option)
