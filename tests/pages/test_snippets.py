"""The Python that a page shows gives the page's number."""

import math
from dataclasses import replace

import networkx as nx
import pytest

import largesse
from largesse.compute.exports import donations_csv
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.scripts import script
from largesse.pages.optimize import answer, request_for
from largesse.pages.optimize.page_state import PageState
from largesse.server.jobs.starting import start_run
from largesse.server.storage.visitor_data import VisitorData

VISITOR_DATA = VisitorData("someone")


def at_once(task, params):
    return start_run(VISITOR_DATA.owner, task, params, at_once_below=math.inf)


def printed_ratio(page_state, capsys):
    exec(answer.code(page_state), {})
    return float(capsys.readouterr().out.split()[0])


@pytest.fixture(params=["generator", "file", "drawing"])
def current(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if request.param == "generator":
        return at_once("generate", {"generator": "watts-strogatz", "values": {"seed": 9}}).selects
    if request.param == "drawing":
        return VISITOR_DATA.select(Dataset(largesse.as_network(nx.lollipop_graph(4, 5))))
    data = b"a,b,2\nb,c,1\nc,d,7\nd,e,1\ne,f,2\nf,b,1\n"
    (tmp_path / "it's.csv").write_bytes(data)
    params = {"upload": VISITOR_DATA.save_upload(data), "filename": "it's.csv"}
    return at_once("read", params | {"options": {"weighted": True}}).selects


def test_a_run_is_reproduced(current, capsys):
    run = at_once(*request_for(current, {"recipients": "multiple", "rmsprop-max_steps": 15}))
    page_state = PageState.of(VISITOR_DATA, run.selects, run)
    assert printed_ratio(page_state, capsys) == pytest.approx(page_state.threshold.critical_ratio)


def test_own_donations_are_reproduced(current, capsys, tmp_path):
    own = VISITOR_DATA.allocation(current).toggled(0)
    (tmp_path / "donations.csv").write_bytes(donations_csv(own))
    page_state = PageState.of(
        VISITOR_DATA, current | {"allocation": VISITOR_DATA.save_allocation(own)}, None
    )
    assert printed_ratio(page_state, capsys) == pytest.approx(page_state.threshold.critical_ratio)


def test_a_link_cannot_put_code_in_a_snippet():
    origin = {"kind": "file", "filename": "x')\nboom('", "options": {"a=boom(),b": 1}}
    dataset = replace(Dataset(largesse.sample_network("karate")), origin=origin)
    assert "boom" not in compile(script(dataset), "snippet", "exec").co_names
