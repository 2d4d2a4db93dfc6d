"""RMSprop on three kinds of network, side by side (Fig. 3c-f)."""

from collections import deque
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from statistics import median_low
from typing import Any

import numpy as np

from largesse.compute.coalescence import exact_coefficients
from largesse.compute.ensembles.engine import Ensemble, Measurement
from largesse.compute.ensembles.statistics import median_interval
from largesse.compute.experiments.families import SWEEP_FAMILIES, family_network
from largesse.compute.experiments.sweep import case_seed, sweep_ensemble
from largesse.compute.exports.tables import Columns
from largesse.compute.inputs.catalog import GENERATORS
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.solving.search import Search
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Progress
from largesse.plots.convergence import convergence_figure
from largesse.plots.degrees import correlation_text, scatter_figure
from largesse.plots.figures import Figure
from largesse.plots.ratio_scale import ratio_text, ratio_texts
from largesse.questions.finding import Finding, Table, Text, term
from largesse.questions.phrases import ratios_of
from largesse.questions.question import EnsembleQuestion, Facts
from largesse.questions.settings import SEED, Amount

NODES = Amount(Range("Nodes", 100, 12, whole=True), help="Of each generated network.")
TITLES = {family: GENERATORS[family].title for family in SWEEP_FAMILIES}
_WHY_IT_PASSES = "RMSprop can pass the optimum only with fractional donations that break its rules."
_CURVE_POINTS = 150
# The scatter plots are drawn anew from the first networks at each update of a page.
_first_network = lru_cache(maxsize=2 * len(SWEEP_FAMILIES))(family_network)


class Families(EnsembleQuestion):
    name, title = "families", "Kinds of network"
    asks = "Does the kind of network change the answer?"
    introduction = (
        "RMSprop on scale-free, random and small-world networks of the same size. The scatter "
        "plots show whom the donors chose. These networks are generated.",
    )
    stage = "Optimizing"
    settings = {
        "nodes": NODES,
        "mean_degree": Amount(
            Range("Mean degree", 6, 2, 50, whole=True), control="families-degree", help="Of each."
        ),
        "repeats": Amount(Range("Networks each", 6, 1, whole=True), help="Of each kind."),
        "seed": SEED,
    }
    plots = {
        f"{kind}-{family}": f"{words} on {title}"
        for kind, words in (("convergence", "Convergence"), ("degrees", "Donations by degree"))
        for family, title in TITLES.items()
    }
    uses = ()

    @classmethod
    def from_stored(cls, params: Mapping[str, Any]) -> dict[str, Any]:
        """Earlier releases drew one network of each kind."""
        return super().from_stored({"repeats": 1, **params})

    def _network(self, family: str, repeat: int) -> Network:
        seed, shape = self.chosen["seed"], (self.chosen["nodes"], self.chosen["mean_degree"])
        if repeat == 0:
            return _first_network(family, *shape, seed).under(self.host.rule)
        return family_network(family, *shape, case_seed(seed, 0, repeat)).under(self.host.rule)

    def plan(self) -> Ensemble:
        nodes, degree = self.chosen["nodes"], self.chosen["mean_degree"]
        Range("Mean degree", 6, 2, nodes / 2).check(degree)
        solves = sweep_ensemble(len(TITLES) * self.chosen["repeats"], nodes)
        self.host.require_generated(solves.count, nodes)
        return Ensemble(solves.count, solves.seconds + 8e-5 * nodes * degree, solves.memory)

    def measure(self, case: int, progress: Progress) -> Measurement:
        repeat, kind = divmod(case, len(TITLES))
        network = self._network(SWEEP_FAMILIES[kind], repeat)
        search = Search(
            network, exact_coefficients(network, progress=progress), "single", "rmsprop"
        )
        (last,) = deque(search, maxlen=1)
        course = search.course(last)
        references = {"rule": search.baselines["rule"], "optimal": search.optimum.threshold}
        curves = ("steps", "whole", "fine_steps", "fractional")
        return {name: getattr(course, name).tolist() for name in curves} | {
            "edges": last.whole.edges.tolist(),
            "references": {name: asdict(each) for name, each in references.items()},
        }

    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        """A family shows once its first network, which the scatter plot draws, is done."""
        return {
            "families": {
                family: _median_search(
                    [x for at, x in measured.items() if at % len(TITLES) == kind]
                )
                for kind, family in enumerate(TITLES)
                if kind in measured
            }
        }

    def finding(self, facts: Facts, finished: bool) -> Finding:
        figures, rows, counts = {}, [], []
        for family, found in facts["families"].items():
            network, title = self._network(family, 0), TITLES[family]
            amounts = Allocation.from_edges(network, "rmsprop", np.array(found["edges"])).amounts
            figures[f"convergence-{family}"] = _convergence(title, found)
            figures[f"degrees-{family}"] = _titled(
                scatter_figure(network, amounts, True), title, 44
            )
            reached, *others = ratio_texts(*_levels(found))
            ends = found["bounds"][-1][:0:-1] if found.get("bounds") else ()
            reached = Text(reached, aside=" to ".join(map(ratio_text, ends)))
            correlation = correlation_text(network, amounts).removeprefix(" = ")
            rows.append([title, reached, *others, correlation])
            counts.append(len(found.get("finals", "1")))
        if not rows:
            return Finding("The first networks are being solved.")
        said, which = [_WHY_IT_PASSES], "C* ="
        if (fewest := min(counts)) > 1:
            which, confidence = "a median C* of", median_interval(range(fewest)).confidence
            said.append(
                f"Curves and values are medians over {fewest:,} networks of each kind, with their "
                f"{confidence:.0%} intervals as bands. Scatter plots and correlations are of the "
                "first network."
            )
        each = ", ".join(f"{cells[1]} on {cells[0]}" for cells in rows)
        head = ["Network", "RMSprop", ALLOCATIONS["optimal"].title, "Degree rule"]
        return Finding(
            f"With one recipient each, RMSprop reaches {which} {each}.",
            figures,
            [Table([*head, term("r", "Correlation")], rows)],
            [" ".join(said)],
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        found = [
            (family, number, *levels)
            for family, each in facts["families"].items()
            for number, levels in enumerate(each.get("finals") or [_levels(each)], 1)
        ]
        families, numbers, *levels = ([row[at] for row in found] for at in range(5))
        names = ("rmsprop_ratio", "optimal_ratio", "rule_ratio")
        ratios = {name: ratios_of(each) for name, each in zip(names, levels, strict=True)}
        return {"rows": {"family": families, "network": numbers, **ratios}}


def _levels(found: Facts) -> list[float]:
    """B/C of RMSprop's result, of the optimum and of the degree rule."""
    others = (Threshold(**found["references"][name]).efficiency for name in ("optimal", "rule"))
    return [found["whole"][-1], *others]


def _median_search(searches: list[Measurement]) -> Facts:
    """A search that has stopped stays where it is."""
    if len(searches) == 1:
        return searches[0]
    last = max(each["steps"][-1] for each in searches)
    steps = np.unique(np.geomspace(1, last + 1, _CURVE_POINTS).round().astype(int)) - 1
    whole, fractional = (
        np.array([np.interp(steps, each[x], each[y]) for each in searches]).T.tolist()
        for x, y in (("steps", "whole"), ("fine_steps", "fractional"))
    )

    def middle(name: str) -> Facts:
        thresholds = [Threshold(**each["references"][name]) for each in searches]
        level = median_low(each.efficiency for each in thresholds)
        return asdict(next(each for each in thresholds if each.efficiency == level))

    return {
        "steps": steps.tolist(),
        "whole": list(map(median_low, whole)),
        "fine_steps": steps.tolist(),
        "fractional": list(map(median_low, fractional)),
        "bounds": [
            [x, *median_interval(y)[:2]] for x, y in zip(steps.tolist(), whole, strict=True)
        ],
        "edges": searches[0]["edges"],
        "references": {name: middle(name) for name in searches[0]["references"]},
        "finals": list(map(_levels, searches)),
    }


def _titled(shown: Figure, title: str, room: int) -> Figure:
    place = {"x": 0.03, "y": 0.98, "yanchor": "top"}
    shown["layout"]["title"] = {"text": title, "font": {"size": 14}, **place}
    shown["layout"]["margin"]["t"] = room
    return shown


def _convergence(title: str, found: Facts) -> Figure:
    whole = np.array(found["steps"]), np.array(found["whole"])
    fine = np.array(found["fine_steps"]), np.array(found["fractional"])
    references = {name: Threshold(**each) for name, each in found["references"].items()}
    spread = found.get("bounds", ())
    shown = _titled(
        convergence_figure("rmsprop", whole, fine, references, spread=spread), title, 100
    )
    shown["layout"]["legend"] |= {"font": {"size": 10}, "itemwidth": 30}
    # There is no room for the note on a plot this small, so it stands under the table.
    shown["layout"].pop("annotations", None)
    return shown
