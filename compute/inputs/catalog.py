"""Networks that need no file: samples, most of which ship with NetworkX, and seeded generators."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from largesse.compute.inputs.containers import graph_ties
from largesse.compute.inputs.studio import studio_graph
from largesse.compute.population.building import network_from
from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Ties
from largesse.compute.reading.entry import node_file
from largesse.compute.reading.finishing import with_nodes
from largesse.compute.support.deferred import nx
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import limits
from largesse.compute.support.ranges import SEED, Range


@dataclass(frozen=True)
class Sample:
    title: str
    description: str
    citation: str
    build: Callable[[], nx.Graph]
    group: str | None = None


SAMPLES = {
    "karate": Sample(
        "Karate club",
        "Friendships among 34 members of a club about to split.",
        "Zachary 1977",
        nx.karate_club_graph,
    ),
    "florentine": Sample(
        "Florentine families",
        "Marriages among 15 families of Renaissance Florence.",
        "Breiger and Pattison 1986",
        nx.florentine_families_graph,
    ),
    "miserables": Sample(
        "Les Misérables",
        "77 characters of the novel, tied when they appear together.",
        "Knuth 1993",
        nx.les_miserables_graph,
    ),
    "southern-women": Sample(
        "Southern women",
        "18 women and the 14 social events they attended.",
        "Davis, Gardner and Gardner 1941",
        nx.davis_southern_women_graph,
    ),
    "studio": Sample(
        "Design studio",
        "18 colleagues in three teams name their advisers and friends. Ties have directions.",
        "Made up for Largesse",
        studio_graph,
        group="team",
    ),
}


def sample_network(name: str, **selection: Any) -> Network:
    """Get a network that needs no file.

    Parameters
    ----------
    name : "karate", "florentine", "miserables", "southern-women" or "studio"
        The last is made up, and has directions, two relations and teams.
    **selection
        As for `as_network`.

    Returns
    -------
    Network
        Without weights.

    Examples
    --------
    >>> sample_network("karate")
    Karate club (34 nodes, 78 ties)
    """
    ties, table = sample_ties(name), node_file(selection.pop("nodes", None))
    if not table:
        selection.setdefault("group", SAMPLES[name].group)
    ties, chosen = with_nodes(ties, Selection(**selection), table)
    return network_from(ties, SAMPLES[name].title, False, chosen)


def sample_graph(name: str) -> "nx.Graph":
    """Get a sample as it is written, with its directions and relations.

    Parameters
    ----------
    name : str
        As for `sample_network`.

    Examples
    --------
    >>> sample_graph("studio").is_directed()
    True
    """
    if name not in SAMPLES:
        raise ParameterError(f"No sample is named {name!r}: {', '.join(SAMPLES)}.")
    graph = SAMPLES[name].build()
    graph.name = SAMPLES[name].title
    return graph


def sample_ties(name: str) -> Ties:
    return graph_ties(sample_graph(name))


@dataclass(frozen=True)
class Generator:
    """`size` gives the (expected) nodes and ties, so that limits apply before any work."""

    title: str
    description: str
    parameters: tuple[str, ...]
    size: Callable[..., tuple[float, float]]
    build: Callable[..., nx.Graph]


PARAMETERS = {
    "nodes": Range("Nodes", 100, 3, whole=True),
    "links": Range("Ties per new node", 3, 1, whole=True),
    "mean_degree": Range("Mean degree", 6, 0.1),
    "degree": Range("Neighbors per node", 6, 2, whole=True),
    "rewiring": Range("Rewiring chance", 0.1, 0, 1),
    "rows": Range("Rows", 10, 1, whole=True),
    "columns": Range("Columns", 10, 1, whole=True),
    "groups": Range("Communities", 4, 2, 1000, whole=True),
    "mixing": Range("Share of ties between communities", 0.1, 0, 1),
    "seed": SEED,
}


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise ParameterError(message)


def _watts_strogatz(nodes: int, degree: int, rewiring: float, seed: int) -> "nx.Graph":
    _require(degree % 2 == 0, "Watts–Strogatz needs an even number of neighbors per node.")
    return nx.watts_strogatz_graph(nodes, degree, rewiring, seed=seed)


def _regular(nodes: int, degree: int, seed: int) -> "nx.Graph":
    _require(nodes * degree % 2 == 0, "Nodes times neighbors must be even: each tie has two ends.")
    # Random pairing all but never completes a dense graph, so draw its sparse complement.
    if degree > nodes // 2:
        return nx.complement(nx.random_regular_graph(nodes - 1 - degree, nodes, seed=seed))
    return nx.random_regular_graph(degree, nodes, seed=seed)


def _communities(
    nodes: int, groups: int, mean_degree: float, mixing: float, seed: int
) -> "nx.Graph":
    _require(nodes >= 2 * groups, "Each community needs at least 2 nodes.")
    size = nodes / groups
    inside, between = mean_degree * (1 - mixing) / (size - 1), mean_degree * mixing / (nodes - size)
    _require(max(inside, between) <= 1, "The communities are too small for that mean degree.")
    sizes = [len(part) for part in np.array_split(np.arange(nodes), groups)]
    return nx.random_partition_graph(sizes, inside, between, seed=seed)


GENERATORS = {
    "barabasi-albert": Generator(
        "Barabási–Albert",
        "Scale-free: newcomers attach to the well connected, so a few hubs emerge.",
        ("nodes", "links", "seed"),
        lambda nodes, links, **_: (nodes, (nodes - links) * links),
        lambda nodes, links, seed: nx.barabasi_albert_graph(nodes, links, seed=seed),
    ),
    "erdos-renyi": Generator(
        "Erdős–Rényi",
        "Every pair of nodes is tied with the same chance.",
        ("nodes", "mean_degree", "seed"),
        lambda nodes, mean_degree, **_: (nodes, nodes * mean_degree / 2),
        lambda nodes, mean_degree, seed: nx.fast_gnp_random_graph(
            nodes, mean_degree / (nodes - 1), seed=seed
        ),
    ),
    "watts-strogatz": Generator(
        "Watts–Strogatz",
        "A small world: a ring of close neighbors with a few shortcuts.",
        ("nodes", "degree", "rewiring", "seed"),
        lambda nodes, degree, **_: (nodes, nodes * degree / 2),
        _watts_strogatz,
    ),
    "regular": Generator(
        "Random regular",
        "Random ties, but everyone has the same number of neighbors.",
        ("nodes", "degree", "seed"),
        lambda nodes, degree, **_: (nodes, nodes * degree / 2),
        _regular,
    ),
    "lattice": Generator(
        "Lattice",
        "A square grid with open borders.",
        ("rows", "columns"),
        lambda rows, columns: (rows * columns, 2 * rows * columns - rows - columns),
        lambda rows, columns: nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns)),
    ),
    "ring": Generator(
        "Ring",
        "Everyone has one neighbor on each side.",
        ("nodes",),
        lambda nodes: (nodes, nodes),
        lambda nodes: nx.cycle_graph(nodes),
    ),
    "star": Generator(
        "Star",
        "One center tied to all the others.",
        ("nodes",),
        lambda nodes: (nodes, nodes - 1),
        lambda nodes: nx.star_graph(nodes - 1),
    ),
    "complete": Generator(
        "Complete",
        "Everyone is tied to everyone.",
        ("nodes",),
        lambda nodes: (nodes, nodes * (nodes - 1) / 2),
        lambda nodes: nx.complete_graph(nodes),
    ),
    "communities": Generator(
        "Communities",
        "Close-knit groups of equal size with a few ties between them.",
        ("nodes", "groups", "mean_degree", "mixing", "seed"),
        lambda nodes, mean_degree, **_: (nodes, nodes * mean_degree / 2),
        _communities,
    ),
}


def checked_parameters(kind: str, given: Mapping[str, object]) -> dict[str, float]:
    """A generator's parameters with defaults filled in, within their ranges and the limits."""
    if kind not in GENERATORS:
        raise ParameterError(f"No generator is named {kind!r}: {', '.join(GENERATORS)}.")
    generator = GENERATORS[kind]
    for name in given.keys() - set(generator.parameters):
        raise ParameterError(f"{generator.title} has no parameter {name!r}.")
    values = {
        name: PARAMETERS[name].check(given.get(name, PARAMETERS[name].default))
        for name in generator.parameters
    }
    nodes, ties = generator.size(**values)
    for name in values.keys() & {"links", "degree", "mean_degree"}:
        message = f"{PARAMETERS[name].label} can be at most {nodes - 1:,}, one less than the nodes."
        _require(values[name] <= nodes - 1, message)
    limits().require("max_nodes", nodes, f"That network would have {nodes:,} nodes")
    limits().require("max_edges", ties, f"That network would have about {ties:,.0f} ties")
    return values


def generate_network(kind: str, **parameters: float) -> Network:
    """Generate a network. The same parameters and seed give the same network.

    Parameters
    ----------
    kind : str
        One of the kinds below.
    **parameters
        All kinds but "lattice" (`rows=10`, `columns=10`) take `nodes=100`, which is all that
        "ring", "star" and "complete" take. The others are random, and take `seed=1` too:
        "barabasi-albert" (`links=3`), "erdos-renyi" (`mean_degree=6`), "regular" (`degree=6`),
        "watts-strogatz" (`degree=6`, `rewiring=0.1`) and "communities" (`groups=4`,
        `mean_degree=6`, `mixing=0.1`).

    Returns
    -------
    Network
        The largest component.

    Examples
    --------
    >>> generate_network("barabasi-albert", nodes=20, links=3, seed=7).tie_count
    51
    """
    values = checked_parameters(kind, parameters)
    generator = GENERATORS[kind]
    name = generator.title + (f", seed {values['seed']}" if "seed" in values else "")
    with _without_collection():
        return network_from(graph_ties(generator.build(**values)), name)


@contextmanager
def _without_collection() -> Iterator[None]:
    """The collector would search a growing graph's millions of dicts again and again."""
    # If it is off, another thread may be about to turn it on for good.
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
