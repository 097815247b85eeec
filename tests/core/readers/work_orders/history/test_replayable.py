import numpy as np
import pytest

from sparewise.core import fit

LOG = b"""asset,model,failed_at,repair_started_at,restored_at
Ada,bus,2025-03-28 14:00,2025-03-28 14:00,2025-03-31 09:00
Bob,van,2025-03-27 06:00,2025-03-27 07:00,2025-03-27 10:00
Bob,van,2025-04-01 08:00,,2025-04-02 12:00
Ada,bus,2025-04-02 10:00,2025-04-02 11:00,2025-04-02 13:00
Bob,van,2025-04-03 09:00,2025-04-03 13:00,
"""
WINDOW = {"observed_from": "2025-03-27", "observed_to": "2025-04-03", "include_history": True}


def test_a_history_is_on_the_local_clock_with_repairs_in_the_crews_hours():
    hours = {"crew_hours": "mon-fri 07:00-15:00", "time_zone": "Europe/Berlin"}
    result = fit(LOG, machines=3, **WINDOW, **hours)
    mean = result.repair.mean_time
    assert result.history.model_dump() == {
        "time_unit": "hour",
        "span": 192,
        "starts_on": "2025-03-27T00:00:00",
        "machines": 3,
        "failed_at": [6, 38, 128, 154, 177],
        "repair_time": pytest.approx([3, 3, mean, 2, 2 + mean]),
        "stand_ins": [2, 4],
        "includes_waiting": False,
    }


def test_each_group_has_its_own_history_and_none_is_given_unasked():
    bus, van = fit(LOG, group_column="model", time_unit="day", **WINDOW).groups
    assert bus.history.failed_at == pytest.approx([38 / 24, 154 / 24])
    assert (van.history.machines, len(van.history.failed_at), van.history.span) == (1, 3, 8)
    assert "history" not in fit(LOG).model_dump()


def test_with_no_starts_of_work_the_times_include_waiting():
    history = fit(LOG, repair_started_at_column="", **WINDOW).history
    assert history.includes_waiting
    assert history.repair_time[:4] == [4, 67, 28, 3]


def test_failures_with_only_a_date_are_scattered_over_its_operating_hours():
    rows = [f"M{n},2025-03-{3 + n % 5:02},{1 + n % 3}" for n in range(40)]
    log = "\n".join(["asset,date,downtime (h)", *rows]).encode()
    options = {"observed_from": "2025-03-03", "observed_to": "2025-03-07"}
    history = fit(log, operating_hours="06:00-18:00", include_history=True, **options).history
    days, hours = np.divmod(history.failed_at, 24)
    assert np.bincount(days.astype(int)).tolist() == [8] * 5
    assert 6 <= hours.min() < 8 < 16 < hours.max() <= 18


def test_a_log_with_no_repair_times_has_no_history_and_says_so():
    result = fit(LOG, layout="failures", **WINDOW)
    assert result.history is None
    assert any("include_history" in each.message for each in result.warnings)
