"""A release's Compare runs still show their numbers, and its settings still ask for the same."""

import base64
import json
import math

import pytest
from flask import Flask

from largesse.components.experiment import Result
from largesse.pages.compare import EXPERIMENTS
from largesse.server.http.visitors import visitor_data
from largesse.server.jobs.starting import start_run
from largesse.server.storage.store import store
from largesse.server.tasks.comparing import ServerHost, asked_in
from tests.released.kept import HERE
from tests.released.returning import NUMBER

RELEASED = json.loads((HERE / "compare-2.json").read_text())
CURRENT = RELEASED["current"]
pytestmark = pytest.mark.parametrize("task", RELEASED["runs"])


@pytest.fixture(autouse=True)
def _as_its_visitor():
    with Flask(__name__).test_request_context():
        for name, content in RELEASED["stored"].items():
            store().put("networks", f"{visitor_data().owner}-{name}", base64.b64decode(content))
        yield


def numbers_shown(task, facts, params):
    experiment, dataset = EXPERIMENTS[task], visitor_data().dataset(CURRENT["network"])
    views = [view.read({}) for view in experiment.views]
    finding = experiment.present(Result(facts, params, dataset, True, views, CURRENT, {}))
    return NUMBER.findall(finding.sentence)


def test_a_stored_run_shows_the_same_and_can_be_downloaded(task):
    facts, params, sentence = map(RELEASED["runs"][task].get, ("facts", "params", "sentence"))
    assert numbers_shown(task, facts, params) == NUMBER.findall(sentence)
    rows = asked_in(task, ServerHost(visitor_data(), params), params).data(facts)["rows"]
    assert len({len(column) for column in rows.values()} - {0}) == 1


def test_a_workspace_repeats_it(task):
    params, sentence = map(RELEASED["runs"][task].get, ("params", "sentence"))
    run = start_run(visitor_data().owner, task, params, math.inf)
    assert numbers_shown(task, run.output().facts, params) == NUMBER.findall(sentence)


def test_the_browsers_settings_ask_for_the_same(task):
    asked = EXPERIMENTS[task].request(None, CURRENT, RELEASED["settings"])[1]
    before = RELEASED["runs"][task]["params"]
    # The ranking no longer draws at random.
    assert all(asked[x] == before[x] for x in before if (task, x) != ("ranking", "seed"))
