"""Getting the solvers ready: compiling every kernel, or loading it from disk."""

import logging
import threading
from collections.abc import Callable

from .kinds import KINDS, load

log = logging.getLogger("sparewise")

SOLVERS = {name: kind.solver for name, kind in KINDS.items()} | {"fit": "core.readers.work_orders"}
"""The module with the `warm_up` of each, by the name of its route. The plainest comes first."""


def warm_up() -> None:
    """Get every solver ready, here and now."""
    for module in SOLVERS.values():
        load(module).warm_up()


class WarmUp:
    """Goes on in the background. A request that comes first compiles what it needs itself."""

    def __init__(self) -> None:
        self.pending = tuple(SOLVERS)
        self.done = threading.Event()

    def start(self, then: Callable[[], None]) -> None:
        """Run in a thread that does not keep the process alive."""
        threading.Thread(target=self.run, args=[then], daemon=True).start()

    def run(self, then: Callable[[], None] = lambda: None) -> None:
        """Get each solver ready, and then call a function."""
        for name, module in SOLVERS.items():
            try:
                load(module).warm_up()
            except Exception:
                log.exception("The solver of %s could not be compiled.", name)
            self.pending = self.pending[1:]
        then()
        self.done.set()
        log.info("The solvers are ready.")
