"""From a log to a plan in one call, and in one command."""

import json
from pathlib import Path

import numpy as np
import pytest

from benchmarks.depots import Depot, Hours, work_orders
from sparewise.core import Fleet, InvalidInputError, plan, solve_steady
from sparewise.service.cli import main

DEPOT = Depot(20, 600, 6, 1, Hours(7, 0, 24), Hours(5, 7, 15), {}, 0.95)
LOG = work_orders(DEPOT, np.random.default_rng(0))
OPTIONS = {"machines": 20, "target": 0.95, "spare_price": 100_000, "pay": 40}


@pytest.fixture(scope="module")
def planned():
    return plan(LOG, **OPTIONS, repairmen=1, time_unit="day")


def test_the_plan_keeps_the_logs_hours_and_holds_at_the_true_rates(planned):
    best = planned.search.best
    true = solve_steady(Fleet(**DEPOT.fleet(best.repairmen, best.cold_spares)))
    assert true.measures.availability >= 0.95
    assert planned.replay.measures.availability == pytest.approx(best.replay.availability)
    assert planned.today.replay.measures.availability < 0.95 <= best.replay.availability
    yearly = best.cold_spares * 20_000 + best.repairmen * 40 * 40 * 365 / 7
    assert f"at {yearly:,.0f} a year. The crew works mon-fri 07:00-15:00" in " ".join(
        str(planned).split()
    )
    assert not {"no_effect", "no_hours_found"} & {each.code for each in planned.warnings}


def test_the_command_prints_the_same_plan(planned, tmp_path: Path, capsys, monkeypatch):
    monkeypatch.setattr("sparewise.service.cli._collect_less_garbage", lambda: None)
    (log := tmp_path / "log.csv").write_bytes(LOG)
    flags = "--machines 20 --target 95% --spare-price 1e5 --pay 40 --repairmen 1 --time-unit day"
    command = ["plan", str(log), *flags.split(), "--workers", "1"]
    assert main(command) == 0
    assert capsys.readouterr().out == f"{planned}\n"
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == planned.model_dump(mode="json")


@pytest.mark.parametrize(
    ("options", "path"),
    [
        ({"target": 95}, ("target",)),
        ({"spare_price": 0}, ("spare_price",)),
        ({"min_operating": 21}, ("min_operating",)),
        ({"machnes": 20}, ("machnes",)),
        ({"layout": "failures"}, ()),
    ],
)
def test_a_faulty_option_is_refused_by_name(options, path):
    with pytest.raises(InvalidInputError) as refusal:
        plan(LOG, **OPTIONS | options)
    assert refusal.value.path == path
