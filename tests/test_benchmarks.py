"""What makes `make bench` fail."""

import pytest

from benchmarks import recorded
from benchmarks.harness import Row, as_long_as, versus
from benchmarks.recorded import NOT_MET, UNRECORDED, WORSE

RECORD = {"Solve | Peer": 9.0, "Grow | Small": 0.1, "Start": None}


@pytest.mark.parametrize(
    ("row", "headings"),
    [
        (versus("Solve", 1, "Peer", 7), []),
        (versus("Solve", 1, "Peer", 5), [WORSE]),
        (versus("Solve", 1, "Peer", 9, target=15), [NOT_MET]),
        (versus("Solve", 1, "Another", 9), [UNRECORDED]),
        (as_long_as("Grow", 12, "Small", 1, most=11), [NOT_MET]),
        (as_long_as("Grow", 16, "Small", 1), [WORSE]),
        (Row("Start", "35 s", target="30 s", met=False), [NOT_MET]),
        (Row("Jobs lost", "1", target="0", met=False), [WORSE]),
    ],
)
def test_a_fall_fails_and_a_goal_is_only_listed(row, headings):
    assert [heading for heading, _ in recorded.verdicts([row], RECORD)] == headings


def test_recording_does_not_excuse_a_broken_promise(tmp_path, monkeypatch):
    monkeypatch.setattr(recorded, "FOLDER", tmp_path)
    recorded.write("kills", [versus("Solve", 3, "Peer", 10), Row("Jobs lost", "1", met=False)])
    assert recorded.read("kills") == {"Solve | Peer": 3.33}
