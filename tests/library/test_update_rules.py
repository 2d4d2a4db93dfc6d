"""The update rule through the library, the command, exports and stored work."""

import csv
import io
import json
import zipfile

import networkx as nx
import pytest
from click.testing import CliRunner

import largesse
from largesse.commands.batch import batch
from largesse.commands.simulate import simulate
from largesse.commands.solve import solve
from largesse.compute import exports
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.links import decode_link, encode_link
from largesse.compute.sharing.workspace import Workspace, open_workspace, save_workspace
from largesse.compute.support.errors import ReadError

CLUB = largesse.sample_network("karate")
BEST = {"imitation": 2.510920, "pairwise": 2.299184, "birth-death": 34.846057}


@pytest.fixture
def club_file(tmp_path):
    (file := tmp_path / "club.csv").write_bytes(exports.ties_csv(CLUB))
    return str(file)


@pytest.mark.parametrize("update", BEST)
def test_the_keyword_and_the_flag_choose_the_rule(update, club_file):
    best = largesse.solve(nx.karate_club_graph(), update=update)
    assert best.critical_ratio == pytest.approx(BEST[update])
    assert largesse.threshold_of(CLUB, best, update=update) == best.threshold
    assert f"{update} updating" in repr(best.threshold)
    flags = [club_file, "--update", update]
    report = json.loads(CliRunner().invoke(solve, [*flags, "--json"]).stdout)
    assert (report["update"], report["critical_ratio"]) == (update, pytest.approx(BEST[update]))
    assert f"78 ties, {update} updating\n" in CliRunner().invoke(solve, flags).stdout
    running = [*flags, "--json", "--benefit", "3", "--runs", "100"]
    report = json.loads(CliRunner().invoke(simulate, running).stdout)
    assert report["update"] == update
    assert report["weak_selection"] == pytest.approx(best.threshold.fixation(3, 0.01))


def test_each_row_of_a_batch_names_its_rule(club_file, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *given: None)
    table = CliRunner().invoke(batch, [club_file, "--update", "imitation"]).stdout
    (row,) = csv.DictReader(io.StringIO(table))
    assert (row["update"], float(row["critical_ratio"])) == ("imitation", pytest.approx(2.510920))


def test_a_result_from_another_rule_is_not_scored_in_silence():
    best = largesse.solve(CLUB, update="pairwise")
    with pytest.warns(largesse.LargesseWarning, match="come from pairwise updating"):
        assert largesse.threshold_of(CLUB, best).update == "death-birth"


@pytest.mark.parametrize("name", ["optimal", "hub"])
@pytest.mark.parametrize(
    "through",
    [lambda x: open_workspace(save_workspace(x)), lambda x: decode_link(encode_link(x))],
)
def test_workspaces_and_links_keep_the_rule(through, name):
    for update in largesse.UPDATE_RULES:
        network = CLUB.under(update)
        given = largesse.named_allocation(network, "hub")
        given = largesse.solve(network).allocation if name == "optimal" else given
        opened = through(Workspace(Dataset(network), given))
        assert opened.dataset.network.update_rule.name == update
        assert opened.allocation.network.update_rule.name == update


def test_a_workspace_never_loses_its_rule_in_silence(tmp_path):
    saved = save_workspace(Workspace(Dataset(CLUB.under("imitation"))))
    (file := tmp_path / "club.largesse.json").write_bytes(saved)
    assert 'not its update rule, "imitation"' in " ".join(largesse.read_network(file).notes)
    with pytest.raises(ReadError, match=r"update.*must be one of"):
        open_workspace(saved.replace(b"imitation", b"moran"))
    assert b'"update"' not in save_workspace(Workspace(Dataset(CLUB)))


def test_exports_name_the_rule_and_read_back(tmp_path):
    best = largesse.solve(CLUB, update="birth-death")
    dataset, allocation = Dataset(best.allocation.network), best.allocation
    for name, data in {
        "donations.csv": exports.donations_csv(allocation),
        "club.graphml": exports.graphml(dataset, allocation),
        "club.gexf": exports.gexf(dataset, allocation),
    }.items():
        assert b"birth-death" in data
        (tmp_path / name).write_bytes(data)
        assert largesse.load_allocation(CLUB, tmp_path / name).donations == best.donations
    assert all(set(table["update"]) == {"birth-death"} for table in best.to_pandas())
    assert largesse.plot_degrees(best).layout.title.text == "birth-death updating"


def test_a_bundle_names_the_rule_and_makes_no_claim_of_death_birth(tmp_path, capsys):
    best = largesse.solve(CLUB, update="imitation")
    largesse.save_bundle(best, tmp_path / "result.zip")
    with zipfile.ZipFile(tmp_path / "result.zip") as archive:
        archive.extractall(tmp_path)
    for file in [tmp_path / "methods.txt", *tmp_path.glob("figures/*.svg")]:
        text = file.read_text(encoding="utf-8")
        assert "imitation updating" in text
        assert "death-birth" not in text
        assert "N/4ξ" not in text
    assert "Degree rule" not in largesse.plot_convergence(best).to_json()
    script = tmp_path / "repeat.py"
    exec(script.read_text(encoding="utf-8"), {"__file__": str(script)})
    assert "C* = 2.5109" in capsys.readouterr().out
