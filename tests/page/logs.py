"""Made-up files of work orders."""

import random
from datetime import datetime, timedelta

MONDAY = datetime(2025, 1, 13)


def orders(header, row, count=60, gap_hours=61):
    """Six pumps fail in turn, and a repair takes 2, 4 or 6 hours."""
    starts = [MONDAY + timedelta(hours=gap_hours * n) for n in range(count)]
    ends = [start + timedelta(hours=2 + 2 * (n % 3)) for n, start in enumerate(starts)]
    rows = (row.format(n=n, pump=n % 6, start=starts[n], end=ends[n]) for n in range(count))
    return "\n".join([header, *rows])


PUMPS = orders("asset,failed_at,restored_at", "P{pump},{start},{end}")


def two_halls(south="South"):
    """Four of the pumps are in the hall North."""
    header, *rows = PUMPS.splitlines()
    halls = (f"{row},{'North' if row < 'P4' else south}" for row in rows)
    return "\n".join([f"{header},Hall", *halls])


def office_moments(count=150):
    """One moment in each of so many weekdays, from 08:00 to 16:00."""
    draw = random.Random(1)
    return [
        MONDAY + timedelta(weeks=n // 5, days=n % 5, hours=8, minutes=draw.randrange(480))
        for n in range(count)
    ]
