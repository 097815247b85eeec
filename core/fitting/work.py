"""The work that each single outage took, for a replay."""

import numpy as np

from ..kernels import Floats
from .finding import Finding
from .record import Mask, OutageRecord
from .solve import shows_starts


def work_of(record: OutageRecord, repair: Finding) -> tuple[Floats, Mask]:
    """Time each outage's repair as the fit does. Also tell which times are only stand-ins.

    An unfinished repair gets the length that the fitted shape expects of it. One that the fit
    does not time gets the mean, or the length of its outage if that is known to be less.
    """
    _, failed, started, restored, guessed = record.outages
    begun = started if shows_starts(record) else failed
    timed, mean = repair.durations.finished, repair.average.mean
    is_closed = ~guessed & (restored.times <= record.last_seen)
    has_begun = ~guessed & (begun.times <= record.last_seen)
    lengths = np.minimum(restored.times, record.last_seen) - np.where(
        has_begun, begun.times, np.nan
    )
    is_timed = is_closed & has_begun
    if not (timed.sum() > 0 and (timed <= 0).any()):  # The fit believes no repair of no length.
        is_timed &= lengths > 0
    outages = np.where(is_closed, restored.times - failed.times, 0)
    work = np.where(is_timed, lengths.clip(0), np.where(outages > 0, outages.clip(0, mean), mean))
    is_open = has_begun & ~is_closed & (lengths > 0)
    family, so_far = repair.family, lengths[is_open]
    work[is_open] = family.mean_beyond(so_far) if family else np.maximum(so_far, mean)
    return work, ~is_timed
