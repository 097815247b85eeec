"""A crew takes jobs by priority, then in order of arrival, and interrupts none for another."""

from typing import Any

from ...kernels import Floats, borrowing_kernel
from ...montecarlo.timers import IDLE, left_in, set_slot
from .state import IN_REPAIR, append, remove
from .totals import tally_crew


@borrowing_kernel
def begin_stage(tickets: Any, timer: Floats, ticket: int, stage: int, time: float) -> None:
    """Start a ticket's countdown."""
    tickets[ticket].stage = stage
    set_slot(timer, ticket, time)


@borrowing_kernel
def join_queue(
    crew: Any, queues: Any, index: int, tickets: Any, timer: Floats, job: int, now: float
) -> None:
    """Bring a job to one of a crew's queues."""
    tally_crew(crew, now)
    crew.now_present += 1
    crew.arrivals += 1
    queue = queues[index]
    append(tickets, queue.ring, job)
    if queue.first_waiting == queue.ring:
        queue.first_waiting = job
    _take_jobs(crew, queues, tickets, timer)


@borrowing_kernel
def finish_job(
    crew: Any, queues: Any, index: int, tickets: Any, timer: Floats, job: int, now: float
) -> None:
    """Take a finished job out of its queue, and begin the next."""
    tally_crew(crew, now)
    crew.now_busy -= 1
    crew.now_present -= 1
    queues[index].now_busy -= 1
    remove(tickets, job)
    _take_jobs(crew, queues, tickets, timer)


@borrowing_kernel
def change_shift(
    crew: Any, queues: Any, tickets: Any, timer: Floats, on_duty: int, now: float
) -> None:
    """Hand the jobs to so many repairmen. Those last in order pause, and keep their work."""
    tally_crew(crew, now)
    crew.on_duty = on_duty
    index, in_hand = crew.first_queue, 0
    while crew.now_busy > on_duty:
        queue = queues[index]
        while in_hand + queue.now_busy > on_duty:
            job = queue.first_waiting = tickets[queue.first_waiting].before
            tickets[job].work = left_in(timer, job)
            set_slot(timer, job, IDLE)
            queue.now_busy -= 1
            crew.now_busy -= 1
        index, in_hand = index + 1, in_hand + queue.now_busy
    _take_jobs(crew, queues, tickets, timer)


@borrowing_kernel
def _take_jobs(crew: Any, queues: Any, tickets: Any, timer: Floats) -> None:
    index = crew.first_queue
    while crew.now_busy < min(crew.on_duty, crew.now_present):
        while queues[index].first_waiting == queues[index].ring:
            index += 1
        queue = queues[index]
        job = queue.first_waiting
        begin_stage(tickets, timer, job, IN_REPAIR, tickets[job].work)
        queue.first_waiting = tickets[job].after
        queue.now_busy += 1
        crew.now_busy += 1
