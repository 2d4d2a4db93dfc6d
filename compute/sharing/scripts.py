"""The few lines of Python that reproduce a result with the library."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS, Allocation, is_named
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.solution import Solution
from largesse.compute.support.about import VERSION

_MOST_INLINE_PAIRS = 40
_WORKSPACE, _SAVED = "'network.largesse.json'", "  # from Share, Save workspace"


def call(function: str, *positional: str, **named: Any) -> str:
    """Positional arguments are source text; named ones are values."""
    # Names can come from a link, so only plain ones may become code.
    pairs = [f"{name}={value!r}" for name, value in named.items() if name.isidentifier()]
    return f"largesse.{function}({', '.join([*positional, *pairs])})"


def script(dataset: Dataset, *lines: str) -> str:
    opening = ["import largesse", "", f"network = {_network_source(dataset)}"]
    return "\n".join([*opening, *_rule_lines(dataset.network), *lines])


def _rule_lines(network: Network) -> list[str]:
    rule = network.update_rule
    return [] if rule.is_default else [f"network = network.under({rule.name!r})"]


def solving_line(
    recipients: str,
    method: str,
    parameters: dict[str, Any],
    constraints: dict[str, Any],
    coefficients: Coefficients | None = None,
) -> str:
    """Names only what differs from the defaults."""
    arguments = ["network", f"{recipients=}", f"{method=}"]
    defaults = asdict(RmspropParameters())
    if changed := {name: each for name, each in parameters.items() if each != defaults.get(name)}:
        arguments.append(f"parameters={call('RmspropParameters', **changed)}")
    if limits := {name: each for name, each in constraints.items() if each}:
        arguments.append(f"constraints={call('Constraints', **limits)}")
    return f"best = {call('solve', *arguments, **estimating(coefficients))}"


def estimating(coefficients: Coefficients | None) -> dict[str, Any]:
    """The keywords that get these coefficients again."""
    repeats = coefficients.repeats if coefficients else None
    return {"estimate": True, "seed": repeats.seed} if repeats else {}


def repeating_script(solution: Solution, workspace: str, donations: str) -> str:
    """A program that gets this result again from the two files beside it."""
    course, conditions = solution.course, solution.conditions
    weighted = solution.allocation.network.weighted
    lines = [
        f'"""Repeats a result of Largesse {VERSION}."""\n',
        "from pathlib import Path\n",
        "import largesse\n",
        "here = Path(__file__).parent",
        f"network = {call('read_network', f'here / {workspace!r}', weighted=weighted)}",
        *_rule_lines(solution.allocation.network),
    ]
    if course:
        settings = asdict(course.parameters), asdict(conditions.constraints)
        lines += [
            solving_line(conditions.recipients, course.method, *settings, solution.coefficients),
            'print("C* =", best.critical_ratio)',
            "print(best.standing)",
        ]
    else:
        loading = call("load_allocation", "network", f"here / {donations!r}")
        scoring = call("threshold_of", "network", "allocation", **estimating(solution.coefficients))
        lines += [f"allocation = {loading}", f"print({scoring})"]
    return "\n".join([*lines, f"# Expected: C* = {solution.critical_ratio:.9g}\n"])


def reading_options(origin: Mapping[str, Any]) -> dict[str, Any]:
    """How its file was read. What was selected of that is the network's to say."""
    options = origin.get("options")
    selecting = {field.name for field in fields(Selection)}
    return (
        {k: v for k, v in options.items() if k not in selecting}
        if isinstance(options, dict)
        else {}
    )


def script_on_rows(dataset: Dataset, function: str, keywords: dict[str, Any]) -> str:
    """A call of a function that needs the rows which a network was selected from."""
    origin, rule = _origin(dataset), dataset.network.update_rule
    keywords = keywords | ({} if rule.is_default else {"update": rule.name})
    if (options := _file_options(dataset)) is not None:
        source = repr(origin.get("filename"))
    elif origin.get("kind") == "sample":
        source, options = call("sample_graph", repr(origin.get("name"))), _selection(dataset)
    elif dataset.source:
        source, options = _WORKSPACE, {"weighted": True} if dataset.network.weighted else {}
        return f"import largesse\n\nprint({call(function, source, **keywords, **options)}){_SAVED}"
    else:
        return script(dataset, f"print({call(function, 'network', **keywords)})")
    return f"import largesse\n\nprint({call(function, source, **keywords, **options)})"


def _origin(dataset: Dataset) -> dict[str, Any]:
    """None of it serves where no call could make the network again."""
    return {} if dataset.origin.get("several_node_tables") else dataset.origin


def _selection(dataset: Dataset) -> dict[str, Any]:
    selection, table = dataset.network.selection.keywords(), dataset.origin.get("nodes")
    if isinstance(table, str):
        return {"nodes": table} | selection
    if selection.get("group") == "group":
        # Groups from a drawing or from an earlier release, which no file of the user's holds.
        del selection["group"]
    return selection


def _file_options(dataset: Dataset) -> dict[str, Any] | None:
    """None if it is not from a file."""
    origin = _origin(dataset)
    if origin.get("kind") != "file" or not isinstance(origin.get("options"), dict):
        return None
    options = {key: value for key, value in reading_options(origin).items() if key != "weighted"}
    return options | ({"weighted": True} if dataset.network.weighted else {}) | _selection(dataset)


def _network_source(dataset: Dataset) -> str:
    network, origin, selection = dataset.network, _origin(dataset), _selection(dataset)
    kind, name = origin.get("kind"), repr(origin.get("name"))
    if (options := _file_options(dataset)) is not None:
        return call("read_network", repr(origin.get("filename")), **options)
    if kind == "sample":
        return call("sample_network", name, **selection)
    if kind == "generator" and isinstance(origin.get("values"), dict):
        source = call("generate_network", name, **origin["values"])
        return call("as_network", source, **selection) if selection else source
    if not network.is_simple or network.groups:
        group = {"group": network.selection.group} if network.groups else {}
        return call("read_network", _WORKSPACE, weighted=network.weighted, **group) + _SAVED
    if network.tie_count <= _MOST_INLINE_PAIRS and not network.weighted:
        return call("as_network", repr(list(network.to_networkx().edges)))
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
    """A list `allocations`. If `current` is given, the first is not determined by its name."""
    exported = call("load_allocation", "network", "'donations.csv'")
    sources = {name: call("named_allocation", "network", repr(name)) for name in NAMED_ALLOCATIONS}
    sources["optimal"] = call("solve", "network") + ".allocation"
    own = f"{exported},  # from Share, Donations (CSV)"
    items = [f"{sources[name]}," if name in sources else own for name in names]
    if current:
        items[0] = own
    return ["allocations = [", *(f"    {item}" for item in items), "]"]
