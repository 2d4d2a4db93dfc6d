"""Makes compare-2.json with release 9228a32's own code. See README.md."""

import base64
import json
import math
import os
import tempfile
from pathlib import Path

import networkx as nx
from compute.dataset import Dataset
from flask import Flask

import compute
from components.experiment import Result
from pages.compare import QUESTIONS
from server.http.visitors import visitor_data
from server.jobs.starting import start_run
from server.storage.store import store

SETTINGS = {"random-samples": 200, "random-most": 2, "wealth-allocation": "optimal"}
SETTINGS |= {"density-nodes": 20, "density-points": 3, "density-repeats": 2}
SETTINGS |= {"families-nodes": 14, "families-degree": 4, "rules-chosen": ["imitation", "pairwise"]}

with tempfile.TemporaryDirectory() as folder, Flask(__name__).test_request_context():
    os.environ["LARGESSE_DATA_DIR"] = folder
    dataset = Dataset(compute.as_network(nx.barabasi_albert_graph(12, 2, seed=1)))
    current, runs = visitor_data().select(dataset), {}
    for each in QUESTIONS.values():
        run = start_run(visitor_data().owner, *each.request(None, current, SETTINGS), math.inf)
        facts, views = run.output().facts, [view.read({}) for view in each.views]
        said = each.present(Result(facts, run.params, dataset, True, views, current, {})).sentence
        runs[each.task] = {"params": run.params, "facts": facts, "sentence": said}
    stored = {
        name.partition("-")[2]: base64.b64encode(store().get(area, name)).decode()
        for area in ("networks", "cache")
        for name in store().names(area)
        if name.startswith(visitor_data().owner)
    }
    content = {"settings": SETTINGS, "current": current, "stored": stored, "runs": runs}
    Path(__file__).with_name("compare-2.json").write_text(json.dumps(content) + "\n")
