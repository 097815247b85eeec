"""The recorded ratios, in `records/NAME.json`, and what a run shows beside them.

A row with a ratio fails only by falling from its record. A row with none, such as a count of lost
jobs, fails by missing its target, unless it is recorded as `null`: a goal that is not met yet.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from benchmarks.harness import Row

FOLDER = Path(__file__).with_name("records")
NOISE = 1 / 3
"""The share by which ratios were seen to move between runs, on a shared machine of two cores."""

WORSE, NOT_MET, UNRECORDED = "Worse than recorded", "Goals not yet met", "Not recorded"


def read(benchmark: str) -> dict[str, float | None]:
    """Return a benchmark's record, which is empty if it has none."""
    path = FOLDER / f"{benchmark}.json"
    return json.loads(path.read_text()) if path.exists() else {}


def write(benchmark: str, rows: Iterable[Row]) -> None:
    """Record a run's ratios. A missed target with no ratio is kept only if it was a goal before."""
    before = read(benchmark)
    record = {
        row.name: row.ratio and float(f"{row.ratio:.3g}")
        for row in rows
        if row.ratio is not None or (not row.met and row.name in before)
    }
    (FOLDER / f"{benchmark}.json").write_text(json.dumps(record, indent=2) + "\n")


def verdicts(rows: Iterable[Row], record: Mapping[str, float | None]) -> Iterator[tuple[str, str]]:
    """Give a heading and a line for each thing that needs attention."""
    for row in rows:
        if not row.met:
            is_goal = row.ratio is not None or row.name in record
            text = f"{row.name}: {row.outcome or row.ours}, where the target is {row.target}"
            yield NOT_MET if is_goal else WORSE, text
        if row.ratio is None:
            continue
        if (before := record.get(row.name)) is None:
            yield UNRECORDED, row.name
        elif row.ratio < (1 - NOISE) * before:
            yield WORSE, f"{row.name}: {row.ratio / before:.0%} of the recorded speed"
