import pytest

from calibration.accuracy import shares_table, simulated, table, warnings_table
from calibration.fleets import SETS, draw
from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.model.fleet import Fleet
from tests.fleets import plain


@pytest.mark.parametrize("name", [name for name in SETS if name not in ("regular", "erratic")])
def test_no_measured_fleet_is_called_outside_the_measured_range(name):
    for fleet in draw(name, 0):
        codes = [warning.code for warning in solve_diffusion(Fleet(**fleet)).warnings]
        assert "outside_measured_range" not in codes, fleet


def test_the_table_gives_the_error_of_each_method_that_takes_the_fleets():
    fleet = plain(1, 1.0, common_cause={"rate": 2})  # Failed 3/4 of the time.
    case = {"fleet": fleet, "mean_failed": 0.6, "availability": 0.2}
    rows = list(table([case | {"mean_failed_half_width": 0, "availability_half_width": 0}]))
    assert rows[2:4] == [
        f"| {method} | 25.00%, 25.00%, 25.00% | 0.0500, 0.0500, 0.0500 |  |"
        for method in ("refined", "exponential")
    ]


def test_the_shares_are_told_apart_by_their_warning():
    # With no spares and a repairman each, no failure is covered and none waits.
    cases = [
        {"fleet": plain(2, 0.1, 2, failure={"scv": scv}), "fill_rate": off, "wait_probability": 0}
        for scv, off in ((4, 0.3), (1, 0.1))
    ]
    assert list(shares_table(cases))[2:] == [
        "| all | 2 | 0.200, 0.280, 0.300 | 0.000, 0.000, 0.000 |",
        "| with rough_fill_rate | 1 | 0.300, 0.300, 0.300 | 0.000, 0.000, 0.000 |",
        "| without | 1 | 0.100, 0.100, 0.100 | 0.000, 0.000, 0.000 |",
    ]


def test_a_fleet_that_was_never_seen_down_counts_as_always_up():
    assert simulated(plain(1, 0.01, spares={"cold": 30}), 0)["availability"] == 1


def test_fleets_that_are_far_off_are_counted_by_their_warning():
    # One machine is failed a fifth of the time, whatever the shapes.
    cases = [
        {"fleet": plain(1, 0.25, failure={"scv": scv}), "availability_half_width": 0.001}
        | {"mean_failed": down, "availability": 1 - down}
        for scv, down in ((0, 0.1), (0.5, 0.2))
    ]
    assert list(warnings_table(cases))[2:] == [
        "| with rough_approximation | 1 | 1 | 100.00%, 100.00%, 100.00% | 2, 2, 2 |",
        "| without | 1 | 0 | 0.00%, 0.00%, 0.00% | 1, 1, 1 |",
    ]
