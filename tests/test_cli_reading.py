"""The command's questions, and the flags that answer them."""

import json
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import largesse
from largesse.commands.output import offer_line
from largesse.compute.reading import Offer
from largesse.compute.support.errors import AmbiguousError
from tests.test_cli import report_of, run

__all__ = ["run"]

CASES = Path(__file__).parent / "reading" / "cases"
ASKING = (
    "all_pairs_three_relations.csv",
    "two_mode_incidence.csv",
    "nominations_rejections.csv",
    "siena_structural_zero.dat",
)


@pytest.mark.parametrize("name", ASKING)
def test_the_flags_of_each_offer_give_its_network(run, name):
    with pytest.raises(AmbiguousError) as asked:
        largesse.read_network(CASES / name)
    result = run("inspect", CASES / name, "--json")
    question, *lines = result.err.splitlines()
    assert (result.status, result.out) == (2, "")
    assert str(asked.value) in question
    for line, offer in zip(lines, asked.value.offers, strict=True):
        flags = shlex.split(line[line.index(" --") :])
        report = report_of(run("solve", CASES / name, "--json", *flags))
        expected = json.loads(json.dumps(largesse.solve(offer.network).donations))
        assert (report["edges"], report["donations"]) == (offer.network.tie_count, expected)


@pytest.mark.parametrize("command", [["solve"], ["simulate", "--benefit", "3"]])
def test_every_command_asks(run, command):
    result = run(*command, CASES / ASKING[0])
    assert (result.status, result.out) == (2, "")
    assert "(24 nodes, 51 ties): --" in result.err


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_users_text_stays_on_its_line_and_survives_the_shell():
    part = "it's\n\x1b[2J\xa0é"
    line = offer_line(Offer({"part": part}, "a --b\nc", largesse.sample_network("karate")))
    assert line.replace("\xa0", " ").isprintable()
    script = f"printf %s {line[line.index(' --') :]}"
    assert subprocess.check_output(["bash", "-c", script]).decode() == f"--part{part}"


@pytest.mark.parametrize(
    ("flags", "nodes"),
    [
        (["--no-one", "", "--no-fill-down"], 6),
        (["--no-one", "-1", "--no-fill-down"], 5),
        (["--no-one", "-1", "--no-one", "e", "--no-fill-down"], 4),
        (["--no-one", "-1", "--fill-down"], 6),
        (["--no-one", "", "--lines", "1-3"], 4),
    ],
)
def test_options_say_how_to_read_a_table(run, flags, nodes):
    Path("t.csv").write_text("a,b\nb,c\nc,d\nd,e\n,f\ne,a\nb,-1\n")
    fixed = ["--format", "edges", "--no-header", "--columns", "source,target:1"]
    assert report_of(run("inspect", "t.csv", "--json", *fixed, *flags))["nodes"] == nodes


def test_a_caution_stands_beside_the_answer(run):
    words = ["solve", CASES / ASKING[0], "--format", "pairs"]
    words += ["--columns", "source,target,ignored:2,tie"]
    report = report_of(run(*words, "--json"))
    assert report["caution"] in report["notes"]
    assert f"Caution: {report['caution']}" in run(*words).out.splitlines()
    assert report_of(run("solve", "karate.txt", "--json"))["caution"] is None
