"""Choosing the columns that say when an outage began, when it ended and how long it took.

Names propose and cells confirm: the steps of an outage must come in order along a row. Where two
columns are as likely as each other, the role is left open.
"""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np

from ....errors import InvalidInputError
from ....kernels import Floats
from ....records import SECONDS, TimeUnit
from ...tables import read_number
from ...tables import words as w
from ...tables.clocks import DAY
from ...tables.durations import read_durations, shows_unit, tick_of, unit_in
from .date_names import CLOSING, PLAIN_END, PLAIN_START, unknown_words
from .dates import DateColumn, find_dates
from .roles import STEPS, Roles
from .sample import MOST, Column, is_within

_IN_ORDER = 0.9
"""The share of rows in which two steps must be in order. The rest may be slips."""
_LONGEST_USUAL = 0.25
"""The median outage takes at most this share of the time that the file covers."""
_SHORTEST_TERM = 4 * 3_600
_MOST_DURATIONS, _LARGEST_CREW = 12, 20
_IF_NONE = ", or leave it empty if there is none"


def guess_times(roles: Roles) -> tuple[DateColumn | None, DateColumn | None]:
    """Settle the roles of dates and durations, or leave them open. Return the start and the end."""
    dates = _without_asset_dates(roles, find_dates(roles))
    named = {step: _named(roles, step, dates) for step in STEPS}
    free = [each for each in dates if all(each is not other for other in named.values())]
    failed = named["failed_at"]
    if "failed_at" not in roles:
        failed = _choose_failure(roles, free, dates)
    _settle(roles, "failed_at", failed)
    if roles.layout in ("failures", "states"):
        return failed, None
    free = [each for each in free if each is not failed]
    restored = named["restored_at"]
    duration = roles.one("duration")
    if "duration" not in roles and not (failed and restored):
        duration = _choose_duration(roles, failed, free)
    if "restored_at" not in roles and not (failed and roles["duration"]):
        restored = _choose_end(roles, failed, free, needed=duration is None)
    if duration and failed and restored and not roles.given("restored_at"):
        _learn_unit(duration, roles, restored.times - failed.times)
        if _is_finer(duration, roles, failed, restored):
            restored = None
        elif not _agrees_but_for_zeros(duration, roles, failed, restored):
            duration = None
    _settle(roles, "restored_at", restored)
    roles.settle("duration", duration)
    started = named["repair_started_at"]
    if "repair_started_at" not in roles and failed and (restored or is_hands_on(duration)):
        started = _choose_start(failed, restored, [each for each in free if each is not restored])
    _settle(roles, "repair_started_at", started)
    return failed, restored


def unit_of(column: Column, roles: Roles) -> TimeUnit | None:
    """Return the unit of a column's bare numbers, from the options, its name or the dates."""
    return (
        roles.options.duration_unit or unit_in(column.written) or roles.units_by_dates.get(column)
    )


def has_own_units(column: Column) -> bool:
    """Tell whether a column's cells are durations such as 2:30."""
    values = [each for each in column.glance if each != "0"]
    return sum(map(shows_unit, values)) >= MOST * len(values) > 0


def is_hands_on(duration: Column | None) -> bool:
    """Tell whether a duration is called that of the repair, and not that of the whole outage."""
    return bool(duration and duration.says(w.WORK) and not duration.says(w.FAILURE))


def _without_asset_dates(roles: Roles, dates: list[DateColumn]) -> list[DateColumn]:
    """Drop a date that is the asset's own: the same in all its rows, and before their events."""
    named = [each for each in roles.free if each.says(w.ASSET) and not each.has_dates]
    assets = [each for each in roles["asset"] or named if each.repeats and len(each.counts) > 1]
    dated = [each for each in dates if _filled(each)]

    def is_fixed(date: DateColumn, asset: Column) -> bool:
        return is_within(asset.codes, np.unique(date.times, return_inverse=True)[1])

    def is_own(date: DateColumn, asset: Column) -> bool:
        events = (each.times for each in dated if not is_fixed(each, asset))
        return is_fixed(date, asset) and any(
            np.nanmedian(date.times) < np.nanquantile(times, 0.1) for times in events
        )

    given = [roles[step] for step in STEPS]
    own = [d.date for d in dated if d.date not in given and any(is_own(d, a) for a in assets)]
    return [each for each in dates if each.date not in own]


def _named(roles: Roles, step: str, dates: list[DateColumn]) -> DateColumn | None:
    own = [each for each in dates if each.date == roles[step]]
    return max(own, key=lambda each: getattr(each.ranks, step), default=None)


def _settle(roles: Roles, step: str, date: DateColumn | None) -> None:
    if date:
        roles.settle(step, *date.date)
        roles.settle(f"{step}_time", date.clock)
    elif roles[f"{step}_time"] and step != "failed_at":
        roles.settle(step, *roles["failed_at"])


def _choose_failure(
    roles: Roles, free: list[DateColumn], dates: list[DateColumn]
) -> DateColumn | None:
    dated = [each for each in free if _filled(each)]
    best = _best(dated, lambda each: each.ranks.failed_at)
    if not best and any(each.ranks.restored_at for each in dates) and ranked_durations(roles):
        return None  # An end and a duration will do.
    earliest = [a for a in best if all(a is b or follows(b, a) for b in best)]
    if all(each.is_named for each in best):
        best = earliest or best
    elif _are_a_pair(best, free):
        best = [a for a in earliest if any(_could_end(b, a) for b in best if b is not a)] or best
    fullest = max((_filled(each) for each in free if each.ranks.failed_at), default=0)
    if best and are_alike(best) and 2 * _filled(best[0]) >= fullest:
        return max(best, key=lambda each: each.is_timed)
    if not dates and not roles.faults:
        roles.lack_dates()
        raise roles.refusal()
    likeliest = sorted(free, key=lambda each: -each.ranks.failed_at)
    tied = [each.name for each in best if each.is_named and not each.clock]
    roles.leave_open("failed_at", [each.name for each in likeliest], tied=tied)
    return None


def _choose_end(
    roles: Roles, failed: DateColumn | None, free: list[DateColumn], needed: bool
) -> DateColumn | None:
    """Choose the end. With none that could be, the file has no ends; else it is left open."""

    def rank(each: DateColumn) -> float:
        starts_again = failed and w.STOP.search(failed.words) and each.ranks == PLAIN_START
        return 1 if starts_again else each.ranks.restored_at

    later = [each for each in free if failed is None or follows(each, failed)]
    starts = [each for each in later if each.ranks.repair_started_at]
    best = _best(
        [each for each in later if not (failed and _is_doubtful(each, failed, starts))], rank
    )
    unnamed = [each for each in later if not each.is_named]
    if failed:
        unnamed = [each for each in unnamed if _could_end(each, failed)]
        if not best and len(unnamed) == 1 and _are_a_pair([failed, *unnamed], [failed, *free]):
            best = unnamed
        # An end may also have been taken for the start, or be named much as the start is.
        earlier = [each for each in free if not each.is_named and follows(failed, each)]
        unnamed += [each for each in earlier if _could_end(failed, each)]
        unnamed += [e for e in later if e.ranks == failed.ranks and _could_end(e, failed)]
    if best and are_alike(best):
        return max(best, key=lambda each: each.is_timed)
    candidates = sorted([each for each in free if rank(each)], key=rank, reverse=True) + unnamed
    if needed and (candidates or roles.layout == "outages"):
        tied = [each.name for each in best if not each.clock]
        roles.leave_open("restored_at", [each.name for each in candidates], _IF_NONE, tied)
    return None


def _choose_start(
    failed: DateColumn, restored: DateColumn | None, free: list[DateColumn]
) -> DateColumn | None:
    """Without a clear start the wait is counted in, and said to be, so none is left open."""
    between = [
        each
        for each in free
        if follows(each, failed)
        and (restored is None or follows(restored, each))
        and (each.is_timed or not failed.is_timed)
    ]
    best = _best(between, lambda each: each.ranks.repair_started_at)
    return best[0] if best and are_alike(best) else None


def _choose_duration(
    roles: Roles, failed: DateColumn | None, free: list[DateColumn]
) -> Column | None:
    clocks = {each.clock for each in free}
    ranked = {
        column: rank for column, rank in ranked_durations(roles).items() if column not in clocks
    }
    best = [column for column, rank in ranked.items() if rank == max(ranked.values())]
    lengths = [sampled_seconds(column, roles) for column in best]
    # Two columns may give one length in two units.
    if best and all(np.allclose(each, lengths[0], 0.05, 60, equal_nan=True) for each in lengths):
        known = lengths[0][~np.isnan(lengths[0])]
        is_usual = not (failed and len(known)) or _is_usual(known, failed)
        is_clear = ranked[best[0]] > 1 or not _unknown_in(best[0])
        if is_usual and is_clear and (len(best) == 1 or len(known)):
            return best[0]
    if best and not any(each.ranks.restored_at for each in free):
        likeliest = sorted(ranked, key=ranked.__getitem__, reverse=True)
        tied = [each.name for each in best if ranked[each] > 1]
        roles.leave_open("duration", [each.name for each in likeliest], _IF_NONE, tied)
    return None


def _unknown_in(column: Column) -> bool:
    """Tell whether a name has a word that is not known, and is no unit either."""
    return not all(map(unit_in, unknown_words(column.words)))


def _learn_unit(duration: Column, roles: Roles, lengths: Floats) -> None:
    """Note the unit in which a column's bare numbers give the lengths between the dates."""
    numbers = np.array([read_number(cell, ".") for cell in duration.cells])
    rows = (numbers > 0) & (lengths > 0)
    for unit, seconds in SECONDS.items():
        if np.isclose(numbers[rows] * seconds, lengths[rows], 0.1).sum() >= MOST * rows.sum() >= 5:
            roles.units_by_dates[duration] = unit


def _is_finer(duration: Column, roles: Roles, failed: DateColumn, restored: DateColumn) -> bool:
    """Tell whether a duration agrees with the dates, and says more than they do.

    It does if they have no times of day, have one date between them, or end with the paperwork.
    """
    seconds = sampled_seconds(duration, roles)
    excess = (seconds - (restored.times - failed.times))[~np.isnan(seconds + restored.times)]
    if restored.ranks == CLOSING and duration.says(w.FAILURE, w.STOP, w.WORK):
        agrees = excess < DAY
    elif not (failed.is_timed and restored.is_timed):
        agrees = abs(excess) <= DAY
    else:
        agrees = (abs((excess + 60) % DAY) <= 120) & (failed.date == restored.date)
    return bool(agrees.sum() >= MOST * len(agrees) > 0)


def _agrees_but_for_zeros(
    duration: Column, roles: Roles, failed: DateColumn, restored: DateColumn
) -> bool:
    """Tell whether a downtime bears out the dates, except in rows where the asset kept running."""
    seconds, lengths = sampled_seconds(duration, roles), restored.times - failed.times
    down = (seconds > 0) & ~np.isnan(lengths)
    close = np.isclose(
        seconds[down],
        lengths[down] % (DAY if failed.date == restored.date else np.inf),
        0.1,
        max(tick_of(seconds), 120),
    )
    return marks_idle_rows(duration, seconds, lengths) and close.sum() >= MOST * len(close) > 0


def marks_idle_rows(duration: Column, seconds: Floats, lengths: Floats) -> bool:
    """Tell whether a column of downtime is 0 in many rows, and not because it is rounded."""
    idle = (seconds == 0) & ((lengths == 0) | (lengths > tick_of(seconds)))
    return duration.says(w.FAILURE, w.STOP) and tick_of(seconds) < DAY and bool(idle.mean() > 0.05)


def ranked_durations(roles: Roles) -> dict[Column, float]:
    """Rank the columns that could hold the length of an outage."""
    ranked = {}
    for column in roles.free:
        others = (w.FORESEEN, w.OTHER_AMOUNT, w.AGE, w.IDENTIFIER, w.COUNT, w.NOT_A_STEP)
        if column.says(*others, w.START, w.END) or (column.has_dates and not column.is_numeric):
            continue
        is_calendar = column.says(w.YEAR, w.MONTH, w.DAY_OF_MONTH, w.CLOCK)
        has_unit = unit_in(column.written) and not is_calendar
        is_length = has_unit or column.says(w.DURATION, w.TIME)
        is_written = has_own_units(column)
        if not (is_written or (is_length and _has_lengths(column))):
            continue
        if column.says(w.FAILURE, w.STOP):
            ranked[column] = 3.0
        elif column.says(w.DURATION):
            ranked[column] = 2.5
        else:
            ranked[column] = 2.0 if column.says(w.WORK, w.MENDED) else 1.0
    lengths = {column: sampled_seconds(column, roles) for column in list(ranked)[:_MOST_DURATIONS]}
    for labour, elapsed in permutations(lengths, 2):
        is_named_down = labour.says(w.FAILURE, w.STOP) and elapsed.says(w.WORK)
        are_left = labour in ranked and elapsed in ranked
        if are_left and not is_named_down and is_labour(lengths[labour], lengths[elapsed]):
            ranked[elapsed] = max(ranked[elapsed], ranked.pop(labour))
    return ranked


def _has_lengths(column: Column) -> bool:
    """Tell whether a column has bare numbers, perhaps among lengths such as 0:30."""
    numbers = (shows_unit(x) or not np.isnan(read_number(x, ".")) for x in column.glance)
    return column.is_numeric or all(numbers)


def is_labour(seconds: Floats, elapsed: Floats) -> bool:
    """Tell whether some lengths are the elapsed ones times a crew: a small whole number."""
    rows = (seconds > 0) & (elapsed > 0)
    if len(np.unique(elapsed[rows])) < 5:  # So few may divide by chance.
        return False
    ratios = seconds[rows] / elapsed[rows]
    crews = ratios.round()
    is_whole = (abs(ratios - crews) < 0.04) & (crews >= 1) & (crews <= _LARGEST_CREW)
    return bool(is_whole.mean() >= MOST and (crews > 1).mean() >= 0.1)


def sampled_seconds(column: Column, roles: Roles) -> Floats:
    """Read the sample's cells as lengths. They are NaN if the unit is not known."""
    unit, delimiter = unit_of(column, roles), roles.sample.delimiter
    try:
        return read_durations(column.cells, column.written, unit, delimiter)
    except InvalidInputError:  # Its notation is unclear, which matters only if it is chosen.
        return np.full(len(column.cells), np.nan)


def _best(dates: list[DateColumn], rank: Callable[[DateColumn], float]) -> list[DateColumn]:
    ranks = [rank(each) for each in dates]
    return [each for each, own in zip(dates, ranks, strict=True) if own == max(ranks) > 0]


def _filled(date: DateColumn) -> int:
    return int(np.isfinite(date.times).sum())


def lags_of(later: DateColumn, earlier: DateColumn) -> Floats:
    """Subtract, in the rows that have both. If either has no times of day, go by the dates."""
    a, b = later.times, earlier.times
    lags = a - b if later.is_timed and earlier.is_timed else (a // DAY - b // DAY) * DAY
    return lags[~np.isnan(lags)]


def follows(later: DateColumn, earlier: DateColumn) -> bool:
    """Tell whether two dates are in order in nearly every row."""
    lags = lags_of(later, earlier)
    if not len(lags):
        return False
    if later.date == earlier.date:  # A time that is earlier in the day is on the next day.
        return bool(np.median(lags % DAY) < DAY / 2)
    return bool((lags >= 0).mean() >= _IN_ORDER)


def are_alike(dates: Sequence[DateColumn]) -> bool:
    """Tell whether some columns say the same, so that it does not matter which is taken."""
    lags = [lags_of(each, dates[0]) for each in dates[1:]]
    return all(len(each) and (abs(each) < 60).mean() >= 0.98 for each in lags)


def _are_a_pair(pair: list[DateColumn], dates: list[DateColumn]) -> bool:
    """Tell whether two dates, of which the names say equally little, are all that a row has."""
    steps = [each for each in dates if any(each.ranks)]
    if not len(pair) == len(steps) == 2 or any(each.is_named for each in pair):
        return False
    return pair[0].ranks == pair[1].ranks


def _could_end(later: DateColumn, failed: DateColumn) -> bool:
    """Rule out a due date, and a date that is far later."""
    lags = lags_of(later, failed) % (DAY if later.date == failed.date else np.inf)
    lags = lags[np.isfinite(lags)]
    return bool(lags.any()) and not _is_due(lags) and _is_usual(lags, failed)


def _is_doubtful(end: DateColumn, failed: DateColumn, starts: list[DateColumn]) -> bool:
    """Tell whether an end that is not plainly the machine's may be that of something else."""
    if end.ranks.restored_at > PLAIN_END.restored_at:
        return False
    shared = (unknown_words(each.words) for each in (failed, *starts))
    is_foreign = failed.is_named and unknown_words(end.words).difference(*shared)
    return bool(is_foreign) or _is_due(lags_of(end, failed))


def _is_due(lags: Floats) -> bool:
    """A due date follows by one of a few fixed terms, as an order's priority sets them."""
    return len(np.unique(lags)) <= min(4, len(lags) / 5) and bool(lags.min() >= _SHORTEST_TERM)


def _is_usual(lengths: Floats, failed: DateColumn) -> bool:
    times = failed.times[~np.isnan(failed.times)]
    return len(times) < 5 or bool(np.median(lengths) <= _LONGEST_USUAL * np.ptp(times))
