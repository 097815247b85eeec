"""A replay worked out half an hour at a time, straight from its rules."""

from datetime import datetime, timedelta

import numpy as np

from sparewise.core import History, Shift, Span


def random_history(rng, machines, days=21):
    """Times are multiples of half an hour, so that many fall together, and on a change of shift."""
    count, halves = rng.integers(1, 80), days * 48
    return History(
        time_unit="day",
        span=days,
        starts_on=str(datetime(2024, 1, 20) + timedelta(minutes=30 * int(rng.integers(500)))),
        machines=machines,
        failed_at=(np.sort(rng.integers(0, halves // 4 + 1, count)) * 4 / 48).tolist(),
        repair_time=(rng.integers(1, 24, count) / 48).tolist(),
    )


def half_hours(history, fleet):
    """Give the date, whether machines run, the crew, its pay, the busy and the failed of each."""
    arrivals = [round(48 * time) for time in history.failed_at]
    left = [round(48 * time) for time in history.repair_time]
    running = np.any([span.minutes() for span in fleet.operating_hours or [Span()]], axis=0)
    shifts = [(shift, shift.minutes()) for shift in fleet.repair.shifts or [Shift()]]
    shop, in_hand, found, rows = [], [], [], []
    for now in range(round(48 * history.span) + 1):
        shop, in_hand = ([unit for unit in each if left[unit]] for each in (shop, in_hand))
        for unit in (unit for unit, time in enumerate(arrivals) if time == now):
            found.append(len(shop))
            shop.append(unit)
        date = history.start + timedelta(minutes=30 * now)
        minute = (date.weekday() * 24 + date.hour) * 60 + date.minute
        present = [
            (fleet.repair.repairmen if shift.repairmen is None else shift.repairmen, shift)
            for shift, minutes in shifts
            if minutes[minute]
        ]
        crew = sum(count for count, _ in present)
        if fleet.repair.at_shift_end == "pause":
            in_hand = []
        in_hand += [unit for unit in shop if unit not in in_hand][: max(crew - len(in_hand), 0)]
        for unit in in_hand:
            left[unit] -= 1
        pay = sum(count * shift.pay_factor for count, shift in present)
        rows.append((date, running[minute], crew, pay, len(in_hand), len(shop)))
    return *map(np.array, zip(*rows[:-1], strict=True)), np.array(found)
