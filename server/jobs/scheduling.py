"""Which waiting jobs may start now."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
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
    return Demand(ticket, _may_be_long(ticket), needs.memory + needs.solve_memory, needs.solves)


def startable(
    waiting: Sequence[Demand], running: Sequence[Demand], slots: int, memory: float
) -> list[Demand]:
    """In order, except that long jobs leave one slot to short ones and keep their order."""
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


class Turns:
    """The order of the line. Long jobs go by turns: among addresses, and among their visitors."""

    def __init__(self) -> None:
        self._served: dict[str, float] = {}

    def order(self, waiting: Iterable[Ticket], running: Iterable[Ticket]) -> list[Ticket]:
        """Ask often: it notes who has a long job running, and their next then waits from now."""
        line = sorted(waiting, key=lambda ticket: ticket.created)
        long = list(filter(_may_be_long, line))
        present = {party for ticket in long for party in _parties(ticket)}
        busy = {party for ticket in filter(_may_be_long, running) for party in _parties(ticket)}
        served = self._served | dict.fromkeys(busy, time.time())
        self._served = {party: served[party] for party in present & served.keys()}
        for level in range(2):
            ahead, places = Counter[str](), {}
            for ticket in long:
                party = _parties(ticket)[level]
                since = self._served.setdefault(party, ticket.created)
                places[ticket.run] = ahead[party], since
                ahead[party] += 1
            long.sort(key=lambda ticket: places[ticket.run])
        in_turn = iter(long)
        return [next(in_turn) if _may_be_long(ticket) else ticket for ticket in line]


def _may_be_long(ticket: Ticket) -> bool:
    return ticket.estimate.seconds + ticket.estimate.solve_seconds > LONG_SECONDS


def _parties(ticket: Ticket) -> tuple[str, str]:
    return f"visitor {ticket.share or ticket.owner}", f"address {ticket.address}"
