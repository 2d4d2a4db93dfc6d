from collections import Counter

import pytest

from tests import test_cli
from tests.test_cli import report_of

run = test_cli.run


def test_all_constraints_hold_at_once(run):
    flags = "--total 50 --max-received 4 --most-per-donor 2 --pin 0 31 --pin 33 9 --ban 1 0"
    report = report_of(
        run("solve", "karate.txt", "--recipients=multiple", "--json", *flags.split())
    )
    donors, recipients = map(Counter, zip(*report["donations"], strict=True))
    assert (len(donors), donors.total()) == (34, 50)
    assert (max(donors.values()), max(recipients.values())) == (2, 4)
    assert ["0", "31"] in report["donations"]
    assert ["33", "9"] in report["donations"]
    assert ["1", "0"] not in report["donations"]
    assert report["certificate_slack"] == pytest.approx(0, abs=1e-10)
    assert report["constraints"]["banned"] == [["1", "0"]]


def test_the_answer_says_that_it_is_constrained(run):
    out = run("solve", "karate.txt", "--max-received", 3).out
    assert "certified optimum with one recipient each, at most 3 received by anyone, and" in out
    assert "no allocation does better" not in out
    assert "constraints" not in run("solve", "karate.txt").out


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--max-received 2", "can give only to '0'"),
        ("--max-received 0", "whole number of at least 1"),
        ("--total 7", "Allow multiple recipients"),
        ("--total 70 --recipients multiple", "at most 10 donations fit"),
        ("--pin 1 2", "not neighbors"),
        ("--ban 1 nobody", "no node named 'nobody'"),
        ("--pin 1", "requires 2 arguments"),
        ("--pin 1 0 --method rule", "need the exact method"),
    ],
)
def test_a_refusal_is_one_line(run, flags, reason):
    result = run("solve", "star.txt", *flags.split())
    assert (result.status, result.out, len(result.err.splitlines())) == (2, "", 1)
    assert reason in result.err
