"""Run the benchmarks named on the command line, or all, and print Markdown tables."""

import argparse
import gc
import importlib
import sys
from pathlib import Path

from sparewise.service.warm_up import warm_up


def main() -> int:
    """Return 1 if a target was missed."""
    names = sorted(
        path.stem
        for path in Path(__file__).parent.glob("[a-z]*.py")
        if "\ndef run(" in path.read_text()
    )
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of: {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"there is no benchmark {unknown.pop()!r}; choose from {', '.join(names)}")
    warm_up()  # Or the first to run would be timed compiling.
    gc.freeze()  # Or collecting all that this loads would count as 100 ms of a server's time.
    missed = 0
    for name in chosen:
        print(f"\n## {name}\n\n| Work | Sparewise | Peer | Result | Target |\n{'|---' * 5}|")
        for row in importlib.import_module(f"benchmarks.{name}").run():
            target = row.target if row.met else f"{row.target} (missed)"
            print(
                f"| {row.work} | {row.ours} | {row.peer} | {row.outcome} | {target} |", flush=True
            )
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
