"""From the groups of a fit to a site."""

from datetime import datetime, timedelta
from itertools import product

import pytest

from sparewise.core import InvalidInputError, solve_site
from sparewise.core.readers.fitted_site import site_from_fit
from sparewise.core.readers.work_orders import fit
from tests.core.site.sites import two_kinds_of_asset


def test_each_group_becomes_a_fleet_with_its_own_times():
    made = site_from_fit(fit(two_kinds_of_asset(), group_column="kind", time_unit="day"), 2)
    site = made.site
    assert [(fleet.name, fleet.machines) for fleet in site.fleets] == [("pump", 3), ("fan", 2)]
    assert [each.failure.mean_time for each in site.fleets] == pytest.approx([10, 30], rel=0.1)
    assert [each.repair.mean_time for each in site.fleets] == pytest.approx([1 / 12, 1 / 4])
    assert "assumed_exponential" in {warning.code for warning in made.warnings}
    [crew] = solve_site(site, method="approximate").crews
    assert crew.repairman_utilization == pytest.approx((3 / 10 / 12 + 2 / 30 / 4) / 2, rel=0.1)


def test_the_hours_of_a_fit_go_to_the_fleet_and_the_crew():
    hours = {"crew_hours": "07:00-19:00", "operating_hours": "06:00-22:00"}
    site = site_from_fit(fit(two_kinds_of_asset(), **hours), 1).site
    [fleet], [crew] = site.fleets, site.crews
    assert (fleet.machines, fleet.operating_hours[0].end) == (5, "22:00")
    assert (crew.shifts[0].start, crew.shifts[0].repairmen) == ("07:00", None)


def test_a_group_with_no_repair_time_is_refused():
    fitted = fit(two_kinds_of_asset(), group_column="kind")
    groups = [fitted.groups[0], fitted.groups[1].model_copy(update={"repair": None})]
    with pytest.raises(InvalidInputError, match='"fan" has no repair') as refusal:
        site_from_fit(fitted.model_copy(update={"groups": groups}), 1)
    assert refusal.value.path == ("groups", 1, "repair")


def test_the_machines_and_spares_that_were_given_are_shared_among_the_fleets():
    fitted = fit(two_kinds_of_asset(), group_column="kind", time_unit="day", machines=8, spares=2)
    pumps, fans = site_from_fit(fitted, 1).site.fleets
    assert [(each.machines, each.spare_machines) for each in (pumps, fans)] == [(5, 1), (3, 1)]
    failures = [each.machines / each.failure.mean_time for each in (pumps, fans)]
    assert failures == pytest.approx([3 / 10, 2 / 30], rel=0.1)


def test_planned_work_and_sample_sizes_are_carried_over():
    rows = ["asset,type,failed_at,restored_at"]
    for asset, day in product(range(4), range(0, 720, 20)):
        start = datetime(2023, 1, 2, 8) + timedelta(days=day + asset)
        rows.append(f"bus {asset},Inspection,{start},{start + timedelta(hours=3)}")
        start += timedelta(days=1 + (7 * day + 3 * asset) % 13)
        rows.append(f"bus {asset},Breakdown,{start},{start + timedelta(hours=5)}")
    site = site_from_fit(fit("\n".join(rows).encode(), time_unit="day"), 1).site
    [buses], [inspection] = site.fleets, site.fleets[0].planned_work
    assert (buses.failure.sample_size, buses.repair.sample_size) == pytest.approx((144, 144), abs=4)
    assert (inspection.every.time, inspection.mean_time) == pytest.approx((20, 1 / 8), rel=0.05)
    [crew] = solve_site(site, precision=0.1).crews
    assert crew.repairman_utilization == pytest.approx(4 * (3 + 5) / 24 / 20, rel=0.05)
