"""Every command takes the flags that select a population, and means what the library does."""

import json
from pathlib import Path

import networkx as nx
import pytest

import largesse
from largesse.compute.inputs.studio import studio_graph
from tests.test_cli import report_of, run  # noqa: F401

FLAGS = "--copy-where relation=Advice --give-where 3=Friendship --copying forward --giving backward"
FLAGS += " --nodes people.txt --nodes-where 3>=2 --group 2 --rates 3"
STUDIO = largesse.sample_network(
    "studio",
    copy_where="relation=Advice",
    give_where="relation=Friendship",
    copying="forward",
    giving="backward",
    nodes_where="meetings>=2",
    rates="meetings",
)


@pytest.fixture
def command(run):  # noqa: F811
    graph = studio_graph()
    nx.to_pandas_edgelist(graph).to_csv("studio.csv", index=False)
    rows = (f"{name}\t{x['team']}\t{x['meetings']}\n" for name, x in graph.nodes(data=True))
    Path("people.txt").write_text("".join(rows))
    return lambda name, more="": run(name, "studio.csv", "--json", *more.split())


def test_solve_simulate_and_batch_use_the_same_population(command):
    best = largesse.solve(STUDIO)
    report = report_of(command("solve", FLAGS))
    assert report["critical_ratio"] == pytest.approx(best.critical_ratio)
    assert report["left_out"] == list(STUDIO.left_out) != []
    assert report["cannot_give"] == sorted(set(STUDIO.labels) - {a for a, _ in best.donations})
    simulated = report_of(command("simulate", f"{FLAGS} --benefit 3 --runs 100"))
    assert simulated["weak_selection"] == pytest.approx(best.threshold.fixation(3, 0.01))
    row = json.loads(command("batch", f"{FLAGS} --jobs 1").out)
    assert row["critical_ratio"] == pytest.approx(best.critical_ratio)


def test_a_limit_by_group_and_the_exported_groups(command):
    report = report_of(command("solve", "--nodes people.txt --by-group across -o out.csv"))
    teams = dict(studio_graph().nodes(data="team"))
    assert all(teams[donor] != teams[recipient] for donor, recipient in report["donations"])
    assert report["constraints"]["by_group"] == "across"
    donor, *_, donor_group, _ = Path("out.csv").read_text().splitlines()[1].split(",")
    assert teams[donor] == donor_group
    assert "overwrite" in command("solve", "--nodes people.txt -o people.txt").err


def test_inspect_lists_what_can_be_selected_and_gives_no_meaningless_threshold(command):
    plain = report_of(command("inspect"))
    assert "--where relation=Advice" in plain["caution"]
    assert plain["contents"]["columns"][0]["values"] == ["Advice", "Friendship"]
    chosen = report_of(command("inspect", "--where relation=Advice --giving forward"))
    assert (chosen["caution"], chosen["degree_threshold"]) == (None, None)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--where kind=Advice", '"source", "target", "relation"'),
        ("--where relation=Love", '"Advice", "Friendship"'),
        ("--where relation", "COLUMN=VALUE"),
        ("--group team", "a node table gives them some"),
        ("--nodes none.csv", "no file none.csv"),
        ("--by-group within", "needs groups"),
        ("--copying forward --estimate", '"either"'),
    ],
)
def test_a_slip_is_one_line_and_status_2(command, flags, words):
    result = command("solve", flags)
    assert (result.status, result.out, len(result.err.splitlines())) == (2, "", 1)
    assert words in result.err
