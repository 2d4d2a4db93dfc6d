"""RMSprop on three kinds of network, side by side (Fig. 3c-f)."""

from typing import Any

import numpy as np

from largesse.components.cards import aside, table
from largesse.components.controls import Number
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.compute.experiments import SWEEP_FAMILIES
from largesse.compute.inputs.catalog import GENERATORS
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import call
from largesse.pages.compare.common import seed
from largesse.plots.convergence import convergence_figure
from largesse.plots.degrees import correlation_text, scatter_figure
from largesse.plots.figures import Figure, blank
from largesse.plots.ratio_scale import ratio_texts
from largesse.server.tasks.generated_networks import RANGES, families_for

_TITLES = {family: GENERATORS[family].title for family in SWEEP_FAMILIES}
_WHY_IT_PASSES = "RMSprop can pass the optimum only with fractional donations that break its rules."


def _titled(shown: Figure, title: str, room: int) -> Figure:
    place = {"x": 0.03, "y": 0.98, "yanchor": "top"}
    shown["layout"]["title"] = {"text": title, "font": {"size": 14}, **place}
    shown["layout"]["margin"]["t"] = room
    return shown


def _convergence(title: str, found: dict[str, Any]) -> Figure:
    whole = np.array(found["steps"]), np.array(found["whole"])
    fine = np.array(found["fine_steps"]), np.array(found["fractional"])
    references = {name: Threshold(**each) for name, each in found["references"].items()}
    shown = _titled(convergence_figure("rmsprop", whole, fine, references), title, 100)
    shown["layout"]["legend"] |= {"font": {"size": 10}, "itemwidth": 30}
    # There is no room for the note on a plot this small, so it stands under the table.
    shown["layout"].pop("annotations", None)
    return shown


def _present(result: Result) -> Finding:
    networks, found = families_for(result.params), result.facts["families"]
    curves, scatters, rows = [], [], []
    for family, each in found.items():
        network = networks[family]
        amounts = Allocation.from_edges(network, "rmsprop", np.array(each["edges"])).amounts
        curves.append(_convergence(_TITLES[family], each))
        scatters.append(
            _titled(scatter_figure(network, amounts, normalized=True), _TITLES[family], 44)
        )
        best, rule = (
            Threshold(**each["references"][name]).efficiency for name in ("optimal", "rule")
        )
        ratios = ratio_texts(each["whole"][-1], best, rule)
        rows.append(
            [_TITLES[family], *ratios, correlation_text(network, amounts).removeprefix(" = ")]
        )
    waiting = [blank("Waiting")] * (len(_TITLES) - len(found))
    sentence = (
        "With one recipient each, RMSprop reaches C* = "
        + ", ".join(f"{cells[1]} on {cells[0]}" for cells in rows)
        + "."
    )
    code = "\n".join(
        [
            "import largesse",
            "",
            f"networks = {call('experiments.convergence_networks', **result.params)}",
            "for family, network in networks.items():",
            "    print(family, largesse.solve(network, method='rmsprop').critical_ratio)",
        ]
    )
    details = table(
        ["Network", "RMSprop", "Optimum", "Degree rule", term("r", "Correlation")], rows
    )
    return Finding(
        sentence, [*curves, *waiting, *scatters, *waiting], code, [details, aside(_WHY_IT_PASSES)]
    )


EXPERIMENT = Experiment(
    "families",
    "Does the kind of network change the answer?",
    [
        "RMSprop on a scale-free, a random and a small-world network of the same size. The scatter "
        "plots show whom the donors chose. These are generated, not the current network."
    ],
    [
        f"{kind} on {title}"
        for kind in ("Convergence", "Donations by degree")
        for title in _TITLES.values()
    ],
    _present,
    {
        "nodes": Number("families-nodes", RANGES["nodes"]),
        "mean_degree": Number("families-degree", RANGES["mean_degree"]),
        "seed": seed("families"),
    },
    uses=(),
)
