"""Run the benchmarks named on the command line, or all, and print Markdown tables."""

import argparse
import gc
import importlib
import sys
from pathlib import Path

from benchmarks import recorded
from benchmarks.harness import Row
from sparewise.service.warm_up import warm_up


def main() -> int:
    """Return 1 if anything is worse than was recorded."""
    names = sorted(
        path.stem
        for path in Path(__file__).parent.glob("[a-z]*.py")
        if "\ndef run(" in path.read_text()
    )
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of: {', '.join(names)}")
    parser.add_argument("--record", action="store_true", help="keep this run's ratios to compare")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(names):
        parser.error(f"there is no benchmark {unknown.pop()!r}; choose from {', '.join(names)}")
    warm_up()  # Or the first to run would be timed compiling.
    gc.freeze()  # Or collecting all that this loads would count as 100 ms of a server's time.
    verdicts: dict[str, list[str]] = {}
    for name in arguments.names or names:
        rows = _printed(name)
        if arguments.record:
            recorded.write(name, rows)
        for heading, text in recorded.verdicts(rows, recorded.read(name)):
            verdicts.setdefault(heading, []).append(f"- `{name}`: {text}")
    for heading, lines in sorted(verdicts.items()):
        print(f"\n## {heading}\n", *lines, sep="\n")
    return int(recorded.WORSE in verdicts)


def _printed(name: str) -> list[Row]:
    print(f"\n## {name}\n\n| Work | Sparewise | Peer | Result | Target |\n{'|---' * 5}|")
    rows = []
    for row in importlib.import_module(f"benchmarks.{name}").run():
        target = row.target if row.met else f"{row.target} (missed)"
        print(f"| {row.work} | {row.ours} | {row.peer} | {row.outcome} | {target} |", flush=True)
        rows.append(row)
    return rows


if __name__ == "__main__":
    sys.exit(main())
