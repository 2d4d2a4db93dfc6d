"""What a request costs before it is answered or refused."""

import math

import networkx as nx

import largesse
from largesse.compute.reading.dataset import Dataset
from largesse.pages.shell import share_menu
from largesse.server.jobs.starting import start_run
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import optimizing

VISITOR_DATA = VisitorData("requester")
STAR = Dataset(largesse.as_network(nx.star_graph(5)), {"kind": "drawing"})


def forbidden(*arguments, **keywords):
    raise AssertionError("This work is not needed.")


def test_impossible_limits_are_refused_before_the_solve(monkeypatch):
    monkeypatch.setattr(optimizing, "coefficients_in", forbidden)
    params = {"network": VISITOR_DATA.save_dataset(STAR), "recipients": "single", "rmsprop": {}}
    params |= {"method": "exact", "constraints": {"max_received": 1}}
    run = start_run(VISITOR_DATA.owner, "optimize", params, math.inf)
    assert "A cap of 1 received is impossible" in run.message


def test_a_table_is_exported_without_a_layout_or_a_workspace(monkeypatch):
    monkeypatch.setattr(share_menu, "visitor_data", lambda: VISITOR_DATA)
    monkeypatch.setattr(share_menu, "as_arranged", forbidden)
    own = share_menu.Exportable(VISITOR_DATA.select(STAR), {}, {})
    tables = [write(own) for end, (_, write) in share_menu._FILES.items() if end.endswith(".csv")]
    assert [len(table.splitlines()) for table in tables] == [11, 7, 6]
