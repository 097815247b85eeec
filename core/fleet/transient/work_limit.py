"""The work limit. It counts arithmetic, so a question passes or fails alike on every machine."""

from decimal import ROUND_DOWN, Context

from ...errors import WorkLimitError
from ...plans import checkpoint

WORK_LIMIT = 2_400_000_000
"""States times terms, over all the steps of one question."""

_TO_SPARE = 0.1
"""A shorter horizon changes the first and last steps, and with them the work, by a little."""


class WorkLimit:
    """Ends work at the limit, and remembers a horizon that was reached with work to spare."""

    def __init__(self) -> None:
        self._fits = 0.0

    def check(self, time: float, work: int) -> None:
        """Note that reaching `time` took `work`, and raise if there is to be no more."""
        checkpoint()
        if work <= (1 - _TO_SPARE) * WORK_LIMIT:
            self._fits = time
        elif work > WORK_LIMIT:
            fits = float(Context(prec=2, rounding=ROUND_DOWN).create_decimal(self._fits))
            raise WorkLimitError(
                f"Following this fleet that far passes the work limit of {WORK_LIMIT:,} state "
                f"updates. A horizon of {fits:g} would fit. For the long run, ask for the steady "
                "state.",
                "times",
            )
