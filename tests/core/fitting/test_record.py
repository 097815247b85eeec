"""Spells of running, on a record that is small enough to follow by hand."""

import numpy as np

from sparewise.core.fitting import Moments, OutageRecord, Outages
from sparewise.core.fitting.record import spells_of


def record(*outages, machines, spares):
    assets, failed, restored = np.array(outages, float).T
    failed, restored = (Moments(times, np.zeros(len(times))) for times in (failed, restored))
    outages = Outages(assets.astype(int), failed, failed, restored, np.zeros(len(assets), bool))
    return OutageRecord(outages, machines, spares, 0, 100, 100, starts_at_failure=False)


def test_a_lifetime_begins_when_a_unit_leaves_the_shelf():
    # Unit 2 is the spare and goes in at 10. Unit 0 waits on the shelf from 15 to 30, unit 1 goes
    # straight in at 60, and unit 0 is back on the shelf at 70.
    fleet = record((0, 10, 15), (0, 50, 70), (1, 30, 60), (2, 90, np.inf), machines=2, spares=1)
    renewed, first, contradictions = spells_of(fleet)
    assert (renewed.finished.tolist(), renewed.unfinished.tolist()) == ([20], [10, 40])
    assert (first.finished.tolist(), first.unfinished.tolist()) == ([10, 30, 80], [])
    assert contradictions == 0
    assert fleet.running_time == renewed.total + first.total == 190


def test_a_unit_that_fails_on_the_shelf_is_a_contradiction():
    fleet = record((0, 10, 15), (0, 20, 25), (1, 30, 35), machines=2, spares=2)
    assert spells_of(fleet).contradictions == 1
    assert fleet.running_time == 200
