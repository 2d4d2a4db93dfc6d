"""Allocations as pages name them: the current one, an optimum, or one from the literature."""

from collections.abc import Sequence

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS, Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.errors import ParameterError
from largesse.server.storage.visitor_data import Current, VisitorData


def chosen_allocation(
    visitor_data: VisitorData, current: Current, name: object, coefficients: Coefficients | None
) -> Allocation:
    if name == "current":
        return visitor_data.allocation(current)
    network = visitor_data.network(current["network"])
    if name != "optimal":
        return named_allocation(network, str(name))
    if coefficients is None:
        raise ParameterError("The optimum is not known yet. Press Optimize on the first page.")
    return find_optimum(network, coefficients, "single").allocation


def checked_names(names: object) -> Sequence[str]:
    known = ("current", "optimal", *NAMED_ALLOCATIONS)
    if not isinstance(names, list) or not names or any(name not in known for name in names):
        raise ParameterError("Choose at least one allocation from the list.")
    return [name for name in known if name in names]
