from hypothesis import given
from hypothesis import strategies as st

from largesse.server.jobs.admission import Ticket
from largesse.server.jobs.scheduling import Demand, Turns, demand_of, startable
from largesse.server.runs.job import JobNeeds


def demand(name, long=False, memory=1, solves=None):
    return Demand(Ticket(name, "someone", 0, JobNeeds(0)), long, memory, solves)


def started(waiting, running=(), slots=2, memory=100):
    return [each.ticket.run for each in startable(waiting, running, slots, memory)]


def test_short_jobs_pass_long_ones_that_wait():
    assert started([demand("b", long=True), demand("c")], [demand("a", long=True)]) == ["c"]


def test_a_large_job_is_not_starved_by_smaller_long_ones():
    waiting = [demand("large", True, 80), demand("small", True, 5), demand("short")]
    assert started(waiting, [demand("a", True, 40)], slots=4) == ["short"]


def test_one_network_is_solved_by_one_job_and_then_counts_as_short():
    ticket = Ticket("a", "someone", 0, JobNeeds(1, 1, "network", 60, 50))
    assert started([demand(name, solves="network") for name in "abc"], slots=3) == ["a"]
    assert demand_of(ticket, lambda name: False).long
    assert not demand_of(ticket, lambda name: True).long


@given(st.lists(st.tuples(st.booleans(), st.integers(1, 100)), min_size=1), st.integers(1, 6))
def test_slots_and_memory_are_never_exceeded_and_something_always_starts(needs, slots):
    chosen = startable([demand("x", *each) for each in needs], [], slots, 100)
    assert 1 <= len(chosen) <= slots
    assert sum(each.memory for each in chosen) <= 100
    assert sum(each.long for each in chosen) <= max(1, slots - 1)


def served(*jobs):
    """The order in which one slot takes long jobs, each named by address, visitor and number."""
    long, turns, order = JobNeeds(60), Turns(), []
    waiting = [Ticket(x, x[:2], at, long, x[:2], x[0]) for at, x in enumerate(jobs)]
    while waiting:
        running = turns.order(waiting, [])[0]
        waiting.remove(running)
        turns.order(waiting, [running])
        order.append(running.run)
    return " ".join(order)


def test_long_jobs_go_in_turn_among_visitors_and_before_that_among_addresses():
    assert served("Xa1", "Xa2", "Xa3", "Xb1", "Xb2", "Xc1") == "Xa1 Xb1 Xc1 Xa2 Xb2 Xa3"
    assert served("Xa1", "Xb1", "Xc1", "Yd1", "Yd2") == "Xa1 Yd1 Xb1 Yd2 Xc1"
