"""Which waiting jobs may start now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from largesse.server.jobs.admission import Ticket

LONG_SECONDS = 4.0


@dataclass(frozen=True)
class Demand:
    """What a ticket needs at this moment."""

    ticket: Ticket
    long: bool
    memory: float
    solves: str | None


def demand_of(ticket: Ticket, is_cached: Callable[[str], bool]) -> Demand:
    needs = ticket.estimate
    if needs.solves is None or is_cached(needs.solves):
        return Demand(ticket, needs.seconds > LONG_SECONDS, needs.memory, None)
    long = needs.seconds + needs.solve_seconds > LONG_SECONDS
    return Demand(ticket, long, needs.memory + needs.solve_memory, needs.solves)


def startable(
    waiting: Sequence[Demand], running: Sequence[Demand], slots: int, memory: float
) -> list[Demand]:
    """Oldest first, except that long jobs leave one slot to short ones and keep their order."""
    busy = list(running)
    long_jobs_blocked = False
    for demand in waiting:
        if len(busy) >= slots:
            break
        if demand.solves and any(other.solves == demand.solves for other in busy):
            continue
        fits = not busy or sum(other.memory for other in busy) + demand.memory <= memory
        if demand.long:
            has_slot = sum(other.long for other in busy) < max(1, slots - 1)
            long_jobs_blocked = long_jobs_blocked or not (fits and has_slot)
            fits = not long_jobs_blocked
        if fits:
            busy.append(demand)
    return busy[len(running) :]
