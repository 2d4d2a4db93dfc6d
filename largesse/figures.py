"""The dashboard's figures for a result, and the whole result as files.

A network in any form stands for its optimum with one recipient each.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from largesse.components.network.drawing import Drawing, drawing_for
from largesse.components.network.picture import DEFAULT_COLOR, picture_coloring, picture_of
from largesse.components.publishing.bundle import bundle
from largesse.components.publishing.sizes import WIDTH
from largesse.compute.inputs.conversion import Graph
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.solving.solution import Solution
from largesse.compute.solving.solve import as_allocation, as_solution
from largesse.compute.support.ranges import Range
from largesse.plots import degrees, solutions
from largesse.plots.figures import Figure, saved_title, stamped

if TYPE_CHECKING:
    from plotly import graph_objects as go

_PIXELS = Range("The width in pixels", 800, 200, 10_000)


def plot_network(result: Graph, *, color: str = DEFAULT_COLOR, width: float = 800) -> "go.Figure":
    """Draw who gives to whom, with a legend and the names that fit, the main recipients' first.

    Parameters
    ----------
    result : Solution, Allocation or network
    color : "threshold", "payoff", "group" or the name of a node attribute
        The first colors the nodes by their degree, against the N/4ξ of Eq. 4 where that has a
        meaning. Payoffs are those at b = c. An attribute's numbers are shown in shades.
        Left out, it is "group" if the network has groups.
    width : float
        In pixels.

    Returns
    -------
    plotly.graph_objects.Figure
        Beyond 10,000 nodes or 100,000 ties it shows classes of degree.

    Examples
    --------
    >>> import largesse
    >>> plot_network(largesse.solve(largesse.sample_network("florentine"))).layout.width
    800.0
    """
    allocation = _allocation_in(result)
    color = picture_coloring(color, allocation.network)
    limits = result.conditions.constraints if isinstance(result, Solution) else None
    picture = picture_of(allocation, _drawing(allocation), color, _PIXELS.check(width), limits)
    return in_plotly(picture)


def plot_convergence(result: Graph) -> "go.Figure":
    """Plot C* at each step of the search, beside the degree rule and the optimum (Fig. 3).

    Parameters
    ----------
    result : Solution or network

    Returns
    -------
    plotly.graph_objects.Figure
        Where some step does not favor cooperation, it shows B/C = 1/C* instead.

    Examples
    --------
    >>> import largesse
    >>> found = largesse.solve(largesse.sample_network("karate"), method="rmsprop")
    >>> [trace.name for trace in plot_convergence(found).data][:2]
    ['Rounded', 'RMSprop']
    """
    solution = as_solution(result)
    return _plot(solutions.convergence_of(solution), solution)


def plot_degrees(result: Graph, *, normalized: bool = False) -> "go.Figure":
    """Plot each recipient's degree against its donor's, with the threshold N/4ξ of Eq. 4.

    Parameters
    ----------
    result : Solution, Allocation or network
    normalized : bool
        Show where the recipient's degree lies among those of the donor's neighbors.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import largesse
    >>> plot_degrees(largesse.solve(largesse.sample_network("karate"))).layout.xaxis.title.text
    "Donor's degree"
    """
    allocation = _allocation_in(result)
    return _plot(
        degrees.scatter_figure(allocation.network, allocation.amounts, normalized), allocation
    )


def plot_recipients(result: Graph) -> "go.Figure":
    """Plot how many recipients each donor has, against its degree (Fig. 6).

    Parameters
    ----------
    result : Solution, Allocation or network

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import largesse
    >>> best = largesse.solve(largesse.sample_network("karate"), "multiple")
    >>> plot_recipients(best).layout.yaxis.title.text
    'Recipients'
    """
    allocation = _allocation_in(result)
    return _plot(solutions.recipients_of(allocation), allocation)


def plot_allocations(result: Graph) -> "go.Figure":
    """Plot C* (Eq. 2) of the result beside that of each named allocation.

    Parameters
    ----------
    result : Solution, Allocation or network

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import largesse
    >>> plot_allocations(largesse.solve(largesse.sample_network("karate"))).data[0].name
    'Optimum, one each'
    """
    solution = as_solution(result)
    return _plot(solutions.ranking_of(solution), solution)


def save_bundle(
    result: Graph, path: str | Path, *, width_mm: float = WIDTH.default, color: str = DEFAULT_COLOR
) -> None:
    """Write a whole result to a zip file.

    It holds the figures as SVG and as PNG at 300 dpi, their data, the donations, the workspace,
    a script that repeats the result, and a paragraph on the methods.

    Parameters
    ----------
    result : Solution, Allocation or network
    path : str or Path
    width_mm : float
        The width of the figures.
    color : str
        What colors the nodes, as in `plot_network`.

    Examples
    --------
    >>> import tempfile, zipfile, largesse
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_bundle(largesse.solve([(0, 1), (1, 2), (2, 3)]), f"{folder}/result.zip")
    ...     zipfile.Path(f"{folder}/result.zip", "methods.txt").read_text("utf-8")[:16]
    'We used Largesse'
    """
    solution = as_solution(result)
    color = picture_coloring(color, solution.allocation.network)
    Path(path).write_bytes(bundle(solution, _drawing(solution), width_mm, color=color))


def _allocation_in(result: Graph) -> Allocation:
    return result.named_allocation if isinstance(result, Solution) else as_allocation(result)


def _drawing(result: object) -> Drawing:
    allocation = _allocation_in(result)
    return drawing_for(Dataset(allocation.network), allocation.edges)


def _plot(figure: Figure, result: object) -> "go.Figure":
    shown, rule = in_plotly(figure), _allocation_in(result).network.update_rule
    if rule.is_default:
        return shown
    title = saved_title(stamped(figure, rule))
    place = {"x": 0.01, "y": 0.99, "yanchor": "top", "font": {"size": 12}}
    return shown.update_layout(title={"text": title, **place}, margin={"t": 50})


def in_plotly(figure: Figure) -> "go.Figure":
    # Loading Plotly would slow every start of the command.
    from plotly import graph_objects as go

    on_white = {"template": "none", "paper_bgcolor": "white", "plot_bgcolor": "white"}
    return go.Figure(figure).update_layout(on_white)
