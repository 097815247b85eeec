"""Logs whose plain average would mislead: unlike assets, stale orders, waits and long tails."""

import random
from datetime import UTC, datetime, timedelta
from statistics import fmean, variance

import pytest

from tests.work_orders import (
    HEADER,
    bus_depot,
    csv_of,
    exponential,
    gamma,
    lognormal,
    rows_of,
    simulate,
    warnings,
)


def fleet(name, life, seed, **keywords):
    orders = simulate(exponential(life), exponential(4), machines=6, seed=seed, **keywords)
    return [[row[0].replace("Bus", name), *row[1:], name] for row in rows_of(orders)]


def test_unlike_assets_are_named_with_the_column_that_explains_them(fit):
    file = csv_of(fleet("Old", 200, 1) + fleet("New", 3_000, 2), [*HEADER, "Series"])
    found = warnings(fit(file))
    assert found["assets_differ"].values["assets"][0].startswith("Old 0")
    assert found["assets_differ"].values["columns"] == ["Series"]
    grouped = fit(file, group_column="Series")
    assert not {"new_fleet", "assets_differ"} & set(warnings(grouped))
    assert "new_fleet" not in found
    for group, life in zip(grouped.groups, (200, 3_000), strict=True):
        interval = group.estimates.failure.mean_time_interval
        assert interval.low < life < interval.high


@pytest.mark.parametrize("life", [exponential(700), gamma(700, 0.3), gamma(700, 2)])
def test_like_assets_draw_no_warning(fit, life):
    for seed in range(5):
        orders = simulate(life, lognormal(8, 1), machines=15, run_in=9_000, seed=seed)
        assert set(warnings(fit(csv_of(rows_of(orders)), machines=15))) == set()


def test_assets_that_come_and_go(fit):
    early = [row for row in fleet("Early", 100, 1) if row[1] < "2025-05"]
    late = [row for row in fleet("Late", 100, 2) if row[1] > "2025-08"]
    file = csv_of([row[:4] for row in early + late])
    assert warnings(fit(file))["assets_come_and_go"].path == "service_periods"
    own = fit(file, service_periods="own")
    assert own.failure.sample_size == len(early + late) - 12
    assert (
        own.estimates.failure.mean_time_interval.low
        < 100
        < own.estimates.failure.mean_time_interval.high
    )
    assert not {"assets_come_and_go", "assets_differ"} & set(warnings(own))


def test_planned_work_shows_that_an_asset_was_in_service(fit):
    rows = [["A", f"2025-03-0{day} 06:00", kind] for day, kind in ("1P", "3C", "4C", "9P")]
    rows.append(["A", "2150-03-01 06:00", "P"])
    file = csv_of(rows, ["Unit", "Date", "Type"]).replace("P\n", "PM\n")
    assert fit(file, service_periods="own").failure.mean_time == 8 * 24 / 2


def test_the_crew_takes_the_waits_out(fit):
    orders = simulate(exponential(300), exponential(25), machines=20, crew=2, seed=2)
    file = csv_of([asset, failed, "", restored] for asset, failed, _, restored in rows_of(orders))
    truth = fit(csv_of(rows_of(orders))).repair.mean_time
    assert fit(file).repair.mean_time > 1.3 * truth
    result = fit(file, repairmen=2)
    assert result.repair.mean_time == pytest.approx(truth, rel=1e-9)
    assert not {"crew_contradicted", "repair_includes_waiting"} & set(warnings(result))
    assert "crew_contradicted" in warnings(fit(file, repairmen=1))
    assert "no_effect" in warnings(fit(csv_of(rows_of(orders)), repairmen=2))


def stops(*more):
    rows = [["A", f"2025-03-0{day} 06:00", "", f"2025-03-0{day} 08:00"] for day in "357"]
    return csv_of([*rows, *more])


TEN_DAYS = {"observed_from": "2025-03-01", "observed_to": "2025-03-10"}


@pytest.mark.parametrize(
    ("stale", "code"),
    [
        (["A", "2025-03-02 06:00", "", "2025-03-07 08:00"], "stale_orders"),
        (["A", "2025-03-08 06:00", "", ""], "long_open_orders"),
    ],
)
def test_a_stale_order_is_a_failure_that_takes_no_time(fit, stale, code):
    result = fit(stops(stale), **TEN_DAYS)
    assert (result.failure.mean_time, result.repair.mean_time) == ((240 - 6) / 4, 2)
    assert warnings(result)[code].values["lines"] == [5]
    assert "never_closed" not in warnings(result)


def test_an_order_that_spans_only_two_is_an_outage(fit):
    result = fit(stops(["A", "2025-03-02 06:00", "", "2025-03-07 07:00"]), **TEN_DAYS)
    assert (result.failure.sample_size, "stale_orders" in warnings(result)) == (1, False)


def test_open_orders_that_move_the_mean_are_pointed_out(fit):
    result = fit(stops(["B", "2025-03-10 21:00", "", ""]), **TEN_DAYS)
    assert (result.repair.mean_time, "open_repairs" in warnings(result)) == (
        pytest.approx(3, abs=0.005),
        True,
    )


def test_a_tail_that_no_family_has_is_pointed_out(fit):
    rng = random.Random(1)
    hours = [rng.lognormvariate(0, 0.8) * (60 if i % 100 == 0 else 1) for i in range(1_000)]
    result = fit("hours\n" + "\n".join(map(str, hours)), layout="repair_times")
    scv = variance(hours) / fmean(hours) ** 2
    assert result.repair.scv < scv / 3
    assert result.estimates.repair.scv_interval.high == pytest.approx(scv)
    assert "poor_fit" in warnings(result)


def test_two_kinds_of_repair_are_a_poor_fit(fit):
    rng = random.Random(1)
    hours = [rng.gauss(rng.choice([1, 8]), 0.2) for _ in range(100)]
    assert "poor_fit" in warnings(fit("hours\n" + "\n".join(map(str, hours)), layout="lifetimes"))


def test_a_window_that_ends_in_the_future_ends_now(fit):
    result = fit(stops(), observed_to="2150-01-01")
    assert abs(result.observation.observed_to - datetime.now(UTC)) < timedelta(hours=1)
    assert "window_in_future" in warnings(result)


def test_a_failure_in_the_future_does_not_stretch_the_window(fit):
    result = fit(stops(["A", "2152-03-01 06:00", "", "2152-03-01 08:00"]))
    assert result.failure.mean_time == pytest.approx(46, rel=1e-4)
    assert warnings(result)["window_in_future"].values["lines"] == [5]


@pytest.mark.parametrize("slip", ["Bsu 07", "Bus 7", "Bus O7"])
def test_a_misspelt_asset_is_named(fit, refusal, slip):
    file = csv_of(bus_depot()).replace("Bus 07", slip, 1)
    assert f'fewest failures are "{slip}" (1, much like "Bus ' in refusal(file, machines=40).detail
    if slip != "Bsu 07":
        assert f'"{slip}"' in warnings(fit(file))["assets_look_alike"].values["names"]
