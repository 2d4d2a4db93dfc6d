"""Which worker runs what. A claim lapses with its lease, and its ticket then waits again."""

import json
from dataclasses import asdict, dataclass, field

from server.jobs.admission import Ticket, open_ticket
from server.jobs.scheduling import Demand, demand_of
from server.runs.job import Estimate
from server.storage.redis_connection import connected, key, run_even_if_full
from server.storage.redis_locks import Lease
from server.storage.store import store

# The store's lock under which claims are made and lost runs are put back in line.
CLAIMING = "claiming"
_CLAIMS = key("claims")


@dataclass(frozen=True)
class Claim:
    """With `helping`, the slot only measures networks for a sweep that another slot runs."""

    worker: str
    demand: Demand
    helping: bool = False
    lease: Lease = field(default_factory=Lease)

    def stake(self) -> None:
        self.lease.grant()
        script = "redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])"
        run_even_if_full(script, [_CLAIMS], self.lease.key, json.dumps(asdict(self)))


def live_claims() -> list[Claim]:
    with connected() as client:
        staked = client.hgetall(_CLAIMS)
        signs = client.mget(list(staked)) if staked else []
        lapsed = [lease for lease, sign in zip(staked, signs, strict=True) if not sign]
        if lapsed:
            client.hdel(_CLAIMS, *lapsed)
    return [_open_claim(text) for lease, text in staked.items() if lease not in lapsed]


def _open_claim(text: bytes) -> Claim:
    claim = json.loads(text)
    ticket = claim["demand"]["ticket"]
    ticket = Ticket(**ticket | {"estimate": Estimate(**ticket["estimate"])})
    demand = Demand(**claim["demand"] | {"ticket": ticket})
    return Claim(**claim | {"demand": demand, "lease": Lease(**claim["lease"])})


def claimed_runs(claims: list[Claim]) -> set[str]:
    return {claim.demand.ticket.run for claim in claims if not claim.helping}


class Line:
    """The tickets that no one has claimed. A ticket never changes, so each is read once."""

    def __init__(self) -> None:
        self._tickets: dict[str, Ticket] = {}

    def waiting(self, claims: list[Claim]) -> list[Demand]:
        found = (self._tickets.get(name) or open_ticket(name) for name in store().names("queue"))
        self._tickets = {ticket.name: ticket for ticket in found if ticket}
        taken = claimed_runs(claims)
        free = [ticket for ticket in self._tickets.values() if ticket.run not in taken]
        cached = set(store().names("cache")) if free else set()
        free.sort(key=lambda ticket: ticket.created)
        return [demand_of(ticket, cached.__contains__) for ticket in free]
