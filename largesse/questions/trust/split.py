"""The optimum in each slice of the data, and each slice's donations on the others."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from largesse.compute.ensembles.engine import Ensemble, Measurement
from largesse.compute.ensembles.slicing import (
    MOST_SLICES,
    OF_NODES,
    Slice,
    slices_of,
    unplaced_count,
)
from largesse.compute.exports.tables import Columns
from largesse.compute.population.conditions import NothingLeftError
from largesse.compute.population.contents import Contents
from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.scoring.allocation import Allocation, expected_random_allocation
from largesse.compute.scoring.carrying import carried_to
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Progress
from largesse.compute.support.wording import shortened
from largesse.questions.finding import Finding
from largesse.questions.phrases import ratio_columns, ratio_of, ratios_of
from largesse.questions.question import Facts
from largesse.questions.settings import RECIPIENTS, Amount, OneOf, Setting, Texts
from largesse.questions.trust.split_finding import POOLED, split_finding
from largesse.questions.trust.variants import UNSOLVABLE, VariantsQuestion

_FOR_NUMBERS = ("slicing", "slices", "width", "at")
_PLAN_HEAD = ("value", "donor", "recipient")
_COUNTS = ("donations", "carried", "absent", "impossible", "recurring")


class Split(VariantsQuestion):
    name, title = "split", "Slices"
    asks = "Does it hold in each slice?"
    introduction = (
        "Split the data by a relation, a wave, a time, a weight or an attribute of the nodes. Each "
        "slice gets its own optimum, and its donations are scored on the others.",
    )
    settings = {
        "by": Texts("Split by", "COLUMN", help="A column of the ties, or an attribute of nodes."),
        "slicing": OneOf(
            "Into",
            {
                "auto": "Automatic",
                "values": "Each value",
                "windows": "Windows",
                "thresholds": "Thresholds",
            },
            help="By default times make windows, amounts thresholds, and the rest one slice each.",
        ),
        "slices": Amount(
            Range("Number of slices", 2, 2, MOST_SLICES, whole=True),
            optional=True,
            help="How many windows or thresholds.",
        ),
        "width": Amount(
            Range("Or their width", 1, 1e-12),
            optional=True,
            help="Or their width, in the column's unit. For dates it is in days.",
        ),
        "at": Texts("Or cut at", "VALUE", several=True, help="Or where to cut."),
        "recipients": RECIPIENTS,
    }
    plots = {"slices": "C* in each slice: its own optimum, and others' donations"}
    uses = ("network", "rows")
    adapts = True

    @classmethod
    def column_in(cls, given: Mapping[str, Any]) -> str | None:
        return cls.settings["by"].checked(given.get("by"))

    @classmethod
    def offered(cls, contents: Contents, network: Network) -> dict[str, Setting]:
        columns = sorted(contents.columns, key=lambda x: (not x.is_relation, x.shape != "time"))
        options = {each.key: shortened(each.title) for each in columns}
        options |= {OF_NODES + x.key: shortened(f"Nodes' {x.title}") for x in contents.attributes}
        if not options:
            return {}
        has_numbers = any(each.shape != "kinds" for each in (*columns, *contents.attributes))
        offered = cls.settings | {"by": OneOf("Split by", options)}
        return {name: x for name, x in offered.items() if has_numbers or name not in _FOR_NUMBERS}

    @cached_property
    def _ties(self) -> Ties:
        return replace(self.host.rows(), notes=())

    @cached_property
    def _slices(self) -> list[Slice]:
        by, slicing, count, width, at = (self.chosen[name] for name in ("by", *_FOR_NUMBERS))
        if by is None:
            raise ParameterError(
                "Nothing to split by was given. It takes a column of the ties, such as a relation "
                "or a time, or an attribute of the nodes."
            )
        selection = self.network.selection
        return slices_of(self._ties, selection, by, slicing, count=count, width=width, at=at)

    @cached_property
    def _unplaced(self) -> list[Any]:
        selection = self.network.selection
        return list(unplaced_count(self._ties, selection, self.chosen["by"], self._slices))

    def plan(self) -> Ensemble:
        return Ensemble.like(self.network, len(self._slices))

    def measure(self, case: int, progress: Progress) -> Measurement:
        try:
            network = self._slices[case].population(self._ties, self.network)
            coefficients, optimum = self.solve(network, progress)
        except NothingLeftError:
            return {"problem": "It holds no ties."}
        except (*UNSOLVABLE, ParameterError) as error:
            return {"problem": str(error)}
        arrays = coefficients.cost, coefficients.gain, optimum.allocation.edges
        return {"case": case, "solution": [each.tolist() for each in arrays]}

    @cached_property
    def _plans(self) -> dict[int, tuple[Allocation, Coefficients]]:
        return {POOLED: (self.optimum.allocation, self.whole.coefficients)}

    @cached_property
    def _scores(self) -> list[Facts]:
        return []

    def condensed(self, measurement: Measurement) -> Measurement:
        if "problem" in measurement:
            return measurement
        case, (cost, gain, edges) = measurement["case"], map(np.array, measurement["solution"])
        network = self._slices[case].population(self._ties, self.network)
        plan = Allocation.from_edges(network, "optimal", edges)
        self._plans[case] = plan, Coefficients.of(network, cost, gain)
        for other in self._plans.keys() - {case}:
            self._scores.extend([self._score(case, other), self._score(other, case)])
        return self._described(case) | {"plan": plan.donations}

    def _described(self, case: int) -> Facts:
        plan, coefficients = self._plans[case]
        return {
            "nodes": plan.network.node_count,
            "ties": plan.network.tie_count,
            "efficiency": evaluate(plan, coefficients).efficiency,
            "chance": evaluate(expected_random_allocation(plan.network), coefficients).efficiency,
        }

    def _score(self, source: int, target: int) -> Facts:
        plan, (own, coefficients) = self._plans[source][0], self._plans[target]
        carried = carried_to(own.network, plan)
        moved = carried.allocation
        counts = [len(plan.edges), len(moved.edges), len(carried.absent), len(carried.impossible)]
        return {"source": source, "target": target} | {
            "efficiency": evaluate(carried.completed, coefficients).efficiency,
            **dict(zip(_COUNTS, [*counts, int(moved.amounts @ own.amounts)], strict=True)),
        }

    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        slices = [{"case": x, "value": self._slices[x].value} | measured[x] for x in measured]
        return {
            "pooled": self._described(POOLED),
            "slices": slices,
            "unplaced": self._unplaced,
            "scores": sorted(self._scores, key=lambda each: (each["source"], each["target"])),
        }

    def finding(self, facts: Facts, finished: bool) -> Finding:
        by = self.chosen["by"].removeprefix(OF_NODES)
        return split_finding(facts, f"Column {by}" if by.isdecimal() else by, self.conditions)

    def data(self, facts: Facts) -> dict[str, Columns]:
        slices, scores = facts["slices"], facts["scores"]
        names = {POOLED: None} | {each["case"]: each["value"] for each in slices}
        rows: Columns = {"value": [each["value"] for each in slices]}
        rows |= {name: [each.get(name, 0) for each in slices] for name in ("nodes", "ties")}
        rows |= ratio_columns([each.get("efficiency") for each in slices])
        rows["chance_ratio"] = ratios_of(each.get("chance") for each in slices)
        rows["problem"] = [each.get("problem") for each in slices]
        carried: Columns = {
            heading: [names[each[end]] for each in scores]
            for heading, end in (("from_slice", "source"), ("on_slice", "target"))
        }
        carried |= ratio_columns([each["efficiency"] for each in scores])
        carried |= {name: [each[name] for each in scores] for name in _COUNTS}
        plans = [(each["value"], *pair) for each in slices for pair in each.get("plan", ())]
        donations = {x: [row[at] for row in plans] for at, x in enumerate(_PLAN_HEAD)}
        return {"rows": rows, "carried": carried, "donations": dict(donations)}

    def values(self, facts: Facts) -> dict[str, Any]:
        return {"critical_ratio": ratio_of(facts["pooled"]["efficiency"]), "by": self.chosen["by"]}
