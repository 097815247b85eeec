"""From a log of changes of state to work orders: one for each stretch in which an asset is down."""

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Mask, Moments
from ....kernels import Integers
from ....records import Notice
from ....validation import quoted
from ..columns.cell_words import State, Work, compact, listed_values, state_of
from ..columns.roles import listed
from ..columns.work_types import state_in
from .log import Log
from .orders import Orders, Timeline, read_moments
from .work_types import unseen_values


def read_states(log: Log) -> Timeline:
    """Begin an outage at a row that is a failure, and end it at the next that is up."""
    ledger, assets = log.ledger, log.assets.codes
    log.skip_headers_and_totals()
    ledger.skip("cancelled", log.cancelled)
    (changed, _, _), _ = read_moments(log, others=np.zeros(len(assets), bool))
    ledger.skip("no_failure_time", np.isnan(changed.times))
    seen_at = np.where(ledger.used, changed.times, np.nan)
    down, up = _down_and_up(log)
    rows = np.flatnonzero(ledger.used)
    if len(rows) and changed.times[rows[0]] > changed.times[rows[-1]]:
        rows = rows[::-1]  # The newest is first, also among rows of one time.
    rows = rows[np.lexsort((changed.times[rows], assets[rows]))]
    planned = ~down & ~up
    ledger.skip("preventive", planned)
    orders = _stretches(log, rows[~planned[rows]], changed, down)
    return Timeline(orders, _stretches(log, rows, changed, planned), seen_at)


def _stretches(log: Log, rows: Integers, changed: Moments, marked: Mask) -> Orders:
    """Make an order of each run of `marked` rows, which ends with the asset's next row."""
    assets = log.assets.codes
    is_new_asset = np.diff(assets[rows], prepend=-1) != 0
    rows = rows[is_new_asset | (np.diff(marked[rows], prepend=False) != 0)]
    following, ends = np.roll(rows, -1), np.diff(assets[rows], append=-1) == 0
    restored = Moments(np.where(ends, changed.times[following], np.nan), changed.ticks[following])
    unknown = Moments(np.full(len(rows), np.nan), changed.ticks[rows])
    moments = changed.pick(rows), unknown, restored
    orders = Orders(log.ledger.lines[rows], assets[rows], *moments, np.zeros(len(rows), bool))
    return orders.pick(marked[rows])


def unused_up_values(log: Log) -> list[Notice]:
    """Warn of `up_values` that no row has."""
    states, column = log.labels("state"), log.roles.one("state")
    unseen = states and unseen_values(listed_values(log.options.up_values, states.texts), states)
    if not (unseen and column):
        return []
    message = (
        f"up_values has {listed(unseen)}, which no row has in {quoted(column.name)}. If that is "
        "a slip, running time was taken for outages."
    )
    return [
        Notice(
            code="unused_up_values", message=message, path="up_values", values={"unused": unseen}
        )
    ]


def _down_and_up(log: Log) -> tuple[Mask, Mask]:
    """Tell which rows begin an outage and which end one. A stop for planned work does neither."""
    options, states, works = log.options, log.labels("state"), log.work_types.works
    if states is None or (not options.up_values and _goes_by_work_types(log)):
        return works == Work.BREAKDOWN, works != Work.BREAKDOWN
    if ups := listed_values(options.up_values, states.texts):
        up = states.where(lambda text: compact(text) in ups)
    else:
        [column] = log.roles["state"]
        up = states.where(lambda text: state_in(column, text) == State.UP)
        unclear = states.where(lambda text: state_in(column, text) is None and bool(text.strip()))
        if example := log.cells.example(unclear & log.ledger.used, log.roles["state"]):
            detail = f"{example} It is not clear whether that is a failure. Give up_values."
            raise InvalidInputError(detail, "up_values")
    log.ledger.skip("unreadable_status", ~up & states.where(lambda text: not text.strip()))
    planned = works >= Work.OTHER
    if not options.breakdown_values:
        planned |= states.where(lambda text: state_of(text) == State.PLANNED)
    return ~up & ~planned, up


def _goes_by_work_types(log: Log) -> bool:
    return bool(log.options.breakdown_values or log.roles.given("work_type"))
