"""Searching a crew that works shifts."""

import pytest

from sparewise.core import Costs, Fleet, solve_steady
from sparewise.core.errors import InvalidInputError
from tests.core.fleet.search.searches import between, codes, fitted, one, pair, run, wages
from tests.fleets import DAY_SHIFT, WEEKDAYS, plain, random_week

SHIFTS = [
    {"name": "day", "days": WEEKDAYS, "start": "07:00", "end": "15:00"},
    {"name": "night", "days": WEEKDAYS, "start": "22:00", "end": "06:00", "pay_factor": 1.2},
    {
        "name": "weekend",
        "days": ["sat", "sun"],
        "start": "08:00",
        "end": "16:00",
        "pay_factor": 1.5,
    },
]
DEPOT = plain(
    18,
    1 / 420,
    1,
    1 / 7,
    repair={"shifts": SHIFTS},
    operating_hours=[{"start": "05:00", "end": "23:00"}],
)
ROTA = between(cold_spares=(0, 10)) | {
    "shifts": [
        {"name": "weekend", "max": 2},
        {"name": "day", "min": 1, "max": 4},
        {"name": "night", "max": 2},
    ]
}
OPEN_ROTA = {"cold_spares": {}, "shifts": [{"name": shift["name"]} for shift in SHIFTS]}
PRICES = {"cold_spare_owned": 22} | wages(55)


def staff(design):
    return [(shift.name, shift.repairmen) for shift in design.shifts]


@pytest.mark.parametrize("search", [ROTA, OPEN_ROTA])
def test_a_rota_whose_answer_was_found_by_matrix_exponentials(search):
    result = run(DEPOT, search, PRICES, constraints={"min_availability": 0.97})
    best = result.scenarios[0].best
    assert (staff(best), best.cold_spares) == ([("day", 2), ("night", 1), ("weekend", 2)], 2)
    assert best.cost == pytest.approx(44 + 55 * (2 * 40 + 1.2 * 40 + 2 * 1.5 * 16) / 168, rel=1e-12)
    assert best.measures.unavailability == pytest.approx(0.025144415656, rel=1e-8)
    assert "no_effect" not in codes(result)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_and_the_single_answer_share_their_week(seed):
    fleet, costs = random_week(seed), PRICES | {"downtime": 300, "per_repair": 9}
    scenario = one(fleet, between(repairmen=(0, 2), cold_spares=(0, 1)), costs, include_grid=True)
    for point in scenario.grid:
        single = solve_steady(Fleet(**fitted(fleet, *pair(point))), Costs(**costs))
        assert (point.cost, point.availability) == pytest.approx(
            (single.cost, single.measures.availability), rel=1e-12
        )


def test_the_crew_as_a_whole_moves_only_shifts_with_no_number():
    fleet = plain(repair={"shifts": [DAY_SHIFT, {"days": ["sat"], "repairmen": 1}]})
    best = one(fleet, between(repairmen=(3, 3))).best
    assert staff(best) == [(None, 3), (None, 1)]


def test_a_tie_goes_to_fewer_hours_on_duty():
    """One machine needs one repairman, and more are free."""
    shifts = [{"name": "long"}, {"name": "same", "repairmen": 0}]
    search = {"shifts": [{"name": "long", "max": 3}, {"name": "same", "max": 3}]}
    best = one(plain(1, repair={"shifts": shifts}), search, {}).best
    assert sum(shift.repairmen for shift in best.shifts) == 1


def test_a_shifts_numbers_can_be_swept():
    sweep = [
        {"parameter": "repair.shifts.1.repairmen", "values": [0, 2]},
        {"parameter": "repair.shifts.2.pay_factor", "values": [3]},
    ]
    costs = [scenario.best.cost for scenario in run(DEPOT, {}, wages(168), sweep=sweep).scenarios]
    assert costs == pytest.approx([40 + 48, 40 + 96 + 48])


def test_a_shift_at_the_end_of_its_range_is_named():
    search = {"shifts": [{"name": "day", "max": 1}]}
    [warning] = [
        w for w in run(DEPOT, search, {"downtime": 1}).warnings if w.code == "at_search_edge"
    ]
    assert warning.path == "search.shifts.0.max"


@pytest.mark.parametrize(
    ("options", "path", "saying"),
    [
        ({"search": {"shifts": [{"name": "nite"}]}}, ("search", "shifts", 0, "name"), '"night"'),
        ({"search": {"shifts": [{"name": "day"}] * 2}}, ("search", "shifts", 1, "name"), "day"),
        ({"method": "refined"}, ("fleet",), "simulat"),
        (
            {"sweep": [{"parameter": "repair.shifts.0.repairmen", "values": [1]}]},
            ("sweep", 0),
            "searched",
        ),
        (
            {
                "fleet": DEPOT | {"repair": DEPOT["repair"] | {"at_shift_end": "finish"}},
                "method": "exact",
            },
            ("fleet", "repair", "at_shift_end"),
            "simulation",
        ),
    ],
)
def test_a_rota_that_cannot_be_searched_is_refused(options, path, saying):
    with pytest.raises(InvalidInputError) as refusal:
        run(**{"fleet": DEPOT, "search": ROTA} | options)
    assert refusal.value.path[: len(path)] == path
    assert saying in refusal.value.detail.lower()
