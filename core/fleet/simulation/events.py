"""The event loop. Every rate comes from the chain's table; only the times are not exponential.

This is next-event simulation (Law, Simulation Modeling and Analysis, 2015). Lives and repairs are
amounts that timers count down at the rates of the present state and period.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import borrowing_kernel, inlined_kernel
from ...montecarlo.draws import draw
from ...montecarlo.timers import first_slot, run_down, set_slot, time_to_first
from ..model.chain import operating
from .failures import fail_machine, shock
from .periods import Rates
from .shelf import put, rearrange, take
from .shop import assign, finish_crew_repair, leave_queue, pause_latest, reorder_extras
from .world import Tally, World


class PeriodPart(NamedTuple):
    """A time within one period."""

    length: float
    late_repair: float
    """How far past its end a repair may end and still count as within it. May be negative."""
    late_failure: float
    """The same for a failure, a renege or a shock."""


@borrowing_kernel
def advance(
    rates: Rates, world: World, tally: Tally, events: int, until: float, until_down: bool
) -> tuple[int, bool]:
    """Let at most `events` happen, and add them to the tally. The end of a period is an event.

    Stop sooner when the tally's time reaches `until`, if nothing can ever happen again, or, with
    `until_down`, at an outage. Return how many events happened, and whether it stopped sooner.
    """
    periods, slack, shop, now = rates.periods, rates.slack, world.shop, world.now
    totals, empty_weeks, done = tally.totals, len(periods) - 1, 0
    while True:
        period, to_stop = periods[now.period], until - totals.time
        # A period ends before a repair that ties with it, so that no other starts at that moment.
        part = PeriodPart(now.period_left, -slack, slack)
        if now.period == empty_weeks:
            now.period_left = _empty_weeks(rates, world, to_stop) * period.duration
            part = PeriodPart(now.period_left, -math.inf, -math.inf)
        is_last = to_stop < part.length or part.length == math.inf
        if is_last:
            part = PeriodPart(to_stop, slack, slack)
        count, has_ended = _in_period(rates, world, tally, events - done, part, until_down)
        done += count
        if until_down and totals.first_outage < math.inf:
            return done, True
        if is_last or done == events:
            return done, is_last and has_ended

        state = rates.states[period.kind, now.failed]
        now.period += 1
        if now.period >= empty_weeks + state.is_unattended:
            now.period = 0
        period, done = periods[now.period], done + 1
        now.period_left += period.duration
        is_frozen = rates.freezes and period.repairmen == 0
        if rates.pauses and shop.staff.busy > period.repairmen and not is_frozen:
            pause_latest(shop, period.repairmen, 2 * slack * state.pace)
        if period.reorders_extras:
            reorder_extras(shop, rates.extra_rates, rates.extra_order[period.kind])


@inlined_kernel
def _empty_weeks(rates: Rates, world: World, most_time: float) -> float:
    """Count the whole weeks that pass, in a state with no repair, before anything fails."""
    state, week = rates.states[-1, world.now.failed], rates.periods[-1].duration
    shocks = state.unit_shocks + state.system_shocks
    time = min(
        time_to_first(world.machines, state.wear),
        time_to_first(world.shelf.wear, state.warm_wear),
        world.now.hazard_left / shocks if shocks > 0 else math.inf,
        most_time,
    )
    weeks: float = np.ceil((time - 2 * rates.slack) / week) - 1
    return max(weeks, 0.0)


@inlined_kernel
def _in_period(  # noqa: C901 - A call for each event would cost as much as the event.
    rates: Rates, world: World, tally: Tally, events: int, part: PeriodPart, until_down: bool
) -> tuple[int, bool]:
    """Let at most `events` happen. Return how many did, and whether the part is over."""
    layout, period = rates.layout, rates.periods[world.now.period]
    states, time_in, totals = rates.states[period.kind], tally.time_in[period.kind], tally.totals
    machines, shelf, shop, lives, chances, now = world
    has_extras, has_warm = len(shop.extra_rates) > 0, layout.warm_spares > 0
    done, elapsed, down, has_ended = 0, 0.0, 0.0, False
    while True:
        n, state = now.failed, states[now.failed]
        on_duty = min(n, period.repairmen)
        overtime = 0 if rates.freezes else max(shop.staff.busy - on_duty, 0)
        waiting = max(state.waiting - overtime, 0)
        if shop.staff.busy < on_duty or has_extras:
            assign(shop, on_duty, n - on_duty - overtime - waiting)
        if has_warm:
            rearrange(shelf, layout, n)

        reneges = waiting * state.renege_rate
        hazard = reneges + state.unit_shocks + state.system_shocks
        to_repair = time_to_first(shop.crew, state.pace)
        to_extra_repair = time_to_first(shop.extras, 1.0) if has_extras else math.inf
        to_failure = time_to_first(machines, state.wear)
        to_warm_failure = time_to_first(shelf.wear, state.warm_wear) if has_warm else math.inf
        to_hazard = now.hazard_left / hazard if hazard > 0 else math.inf
        mending, failing = min(to_repair, to_extra_repair), min(to_failure, to_warm_failure)
        step = min(mending if mending <= failing + rates.tie else failing, to_hazard)
        left, not_mending = part.length - elapsed, min(failing, to_hazard)
        if left <= min(mending - part.late_repair, not_mending - part.late_failure):
            step, has_ended = max(left, 0.0), True
        if step == math.inf or (done == events and not has_ended):
            break

        time_in[n] += step
        elapsed += step
        down += step * (n >= layout.first_down)
        if not rates.pauses:
            totals.waiting_time += step * waiting
            tally.overtime[period.kind] += step * overtime
            for extra in range(shop.staff.called_in, n - on_duty - state.waiting):
                tally.displaced[rates.extra_order[period.kind, extra]] += step
        run_down(shop.crew, step * state.pace)
        run_down(machines, step * state.wear)
        if has_extras:
            run_down(shop.extras, step)
        if has_warm:
            run_down(shelf.wear, step * state.warm_wear)
        now.hazard_left = max(now.hazard_left - step * hazard, 0.0)
        if has_ended:
            break

        after, done = n - 1, done + 1
        if step == to_repair:
            finish_crew_repair(shop, first_slot(shop.crew))
            totals.repairs += 1
        elif step == to_extra_repair:
            shop.staff.freed_extra = first_slot(shop.extras)
            totals.repairs += 1
        elif step == to_failure:
            joins, q = state.join_probability, rates.switch_failure_probability
            after = fail_machine(layout, machines, shelf, lives, chances, n, joins, q, totals)
        elif step == to_warm_failure:
            take(shelf, first_slot(shelf.wear))
            after = n + 1
        else:
            now.hazard_left = -math.log1p(-draw(chances))
            cause = draw(chances) * hazard
            if cause < reneges:
                leave_queue(shop, int(draw(chances) * waiting))
                totals.reneges += 1
            else:
                after = n + 1 if cause < reneges + state.unit_shocks else layout.top
                shock(layout, machines, shelf, chances, n, after)

        now.failed = after
        if after >= n:
            totals.entered += after - n
            totals.queued += min(after - n, max(states[after].waiting - overtime, 0))
            if n < layout.first_down <= after:
                totals.outages += 1
                totals.first_outage = min(totals.first_outage, totals.time + elapsed)
                if until_down:
                    break
        elif n > layout.spares:
            set_slot(machines, operating(layout, n), draw(lives))
        else:
            put(shelf, draw(lives))

    now.period_left -= elapsed
    totals.time += elapsed
    totals.operating_time += elapsed * period.operating
    totals.downtime += down * period.operating
    return done, has_ended
