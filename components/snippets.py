"""The few lines of Python that reproduce a result with `compute`."""

from typing import Any

from dash import dcc, html

from components.controls import fold
from compute.allocation import NAMED_ALLOCATIONS, Allocation, is_named
from compute.dataset import Dataset

_MOST_INLINE_PAIRS = 40


def python_fold(identifier: str) -> html.Details:
    copy = dcc.Clipboard(target_id=identifier, title="Copy the code", className="copy")
    return fold("Reproduce this in Python", copy, html.Pre(id=identifier, tabIndex=0))


def call(function: str, *positional: str, **named: Any) -> str:
    """Positional arguments are source text; named ones are values."""
    # Names can come from a link, so only plain ones may become code.
    pairs = [f"{name}={value!r}" for name, value in named.items() if name.isidentifier()]
    return f"compute.{function}({', '.join([*positional, *pairs])})"


def script(dataset: Dataset, *lines: str) -> str:
    making = _network_source(dataset)
    imports = ["import networkx as nx"] * making.startswith("compute.as_network")
    return "\n".join([*imports, "import compute", "", f"network = {making}", *lines])


def _network_source(dataset: Dataset) -> str:
    network, origin = dataset.network, dataset.origin
    kind, name = origin.get("kind"), repr(origin.get("name"))
    if kind == "sample":
        return call("sample_network", name)
    if kind == "generator" and isinstance(origin.get("values"), dict):
        return call("generate_network", name, **origin["values"])
    if kind == "file" and isinstance(origin.get("options"), dict):
        options = {key: value for key, value in origin["options"].items() if key != "weighted"}
        options |= {"weighted": True} if network.weighted else {}
        return call("read_network", repr(origin.get("filename")), **options)
    if network.tie_count <= _MOST_INLINE_PAIRS and not network.weighted:
        return call("as_network", f"nx.Graph({list(network.to_networkx().edges)!r})")
    reading = call("read_network", "'ties.csv'", weighted=network.weighted)
    return f"{reading}  # from Share, Ties (CSV)"


def allocation_lines(allocation: Allocation) -> list[str]:
    name = allocation.name
    if is_named(allocation):
        return [f"allocation = {call('named_allocation', 'network', repr(name))}"]
    if len(allocation.edges) <= _MOST_INLINE_PAIRS and set(allocation.amounts) <= {0, 1}:
        return [f"allocation = {call('custom_allocation', 'network', repr(allocation.donations))}"]
    reading = call("load_allocation", "network", "'donations.csv'")
    return [f"allocation = {reading}  # from Share, Donations (CSV)"]


def allocations_lines(names: list[str], current: str | None = None) -> list[str]:
    """A list `allocations`. The one named `current` is not determined by its name."""
    exported = call("load_allocation", "network", "'donations.csv'")
    sources = {name: call("named_allocation", "network", repr(name)) for name in NAMED_ALLOCATIONS}
    sources["optimal"] = call("solve", "network") + ".allocation"
    own = f"{exported},  # from Share, Donations (CSV)"
    items = [f"{sources[name]}," if name in sources and name != current else own for name in names]
    return ["allocations = [", *(f"    {item}" for item in items), "]"]
