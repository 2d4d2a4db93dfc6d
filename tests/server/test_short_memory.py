"""Memory that is short for a moment delays an exact result and never turns it into an estimate."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import largesse
from largesse.compute.coalescence import memory
from largesse.compute.estimation import stages
from largesse.compute.reading.dataset import Dataset
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.support.errors import LimitError
from largesse.server.jobs.admission import admit
from largesse.server.jobs.execution import carry_out
from largesse.server.jobs.starting import start_run
from largesse.server.results.coefficients import coefficients_for, known_coefficients
from largesse.server.runs.records import end_run, load_run
from largesse.server.storage.visitor_data import VisitorData
from tests.serving import eventually


@pytest.fixture
def free(tmp_path, monkeypatch):
    monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path))
    free = {"bytes": 0}
    monkeypatch.setattr(memory, "available_memory", lambda: free["bytes"])
    return free


def scale_free(nodes):
    return largesse.as_network(nx.barabasi_albert_graph(nodes, 3, seed=77))


def queued_run(network, at_once_below=0):
    stored = VisitorData("ann").save_dataset(Dataset(network))
    params = {"network": stored, "recipients": "single", "method": "exact", "rmsprop": {}}
    run = start_run("ann", "optimize", params, at_once_below)
    assert admit(run).estimate.solve_memory
    return run


@pytest.mark.parametrize("nodes", [40, 410])
@pytest.mark.parametrize("ending", ["done", "canceled"])
def test_a_job_waits_for_memory(free, nodes, ending):
    network = scale_free(nodes)
    run = queued_run(network, at_once_below=60)
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(carry_out, run.id)
        try:
            eventually(lambda: job.done() or load_run(run.id).stage == "Waiting for free memory")
            assert load_run(run.id).status == "running"
            if ending == "canceled":
                end_run(run.id, "canceled")
                job.result(60)
        finally:
            free["bytes"] = 10**10
    assert load_run(run.id).status == ending
    if ending == "done":
        assert not known_coefficients(network).estimated


def test_a_job_limit_that_fits_only_the_leaner_method_is_enough(free, monkeypatch):
    network, free["bytes"] = scale_free(410), 10**10
    lean = memory.solver_memory(network, "pair")
    monkeypatch.setenv("LARGESSE_MAX_JOB_MEMORY_MB", str(lean / 1e6 + 1))
    assert load_run(carry_out(queued_run(network).id)).status == "done"


def test_the_library_refuses_aloud(free):
    with pytest.raises(LimitError, match="MB available"):
        coefficients_of(scale_free(41))


def test_only_a_machine_that_is_too_small_estimates(free, monkeypatch):
    monkeypatch.setattr(memory, "total_memory", lambda: 1000)
    monkeypatch.setattr(stages, "available_memory", lambda: 10**9)
    assert coefficients_for(scale_free(42)).estimated
