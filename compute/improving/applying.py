"""A changed population as a dataset of its own, which remembers where it came from."""

from dataclasses import replace

from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.reading.dataset import Dataset

RATE_ATTRIBUTE = "update rate"


def applied(before: Dataset, network: Network) -> Dataset:
    """`network` has the nodes of `before`, which keep their positions."""
    origin = before.origin
    if origin.get("kind") != "changed":
        name = ", ".join(filter(None, [before.network.name, str(before.network.selection)]))
        origin = {"kind": "changed", "name": name, "times": 0, "private": before.is_private}
    times = origin.get("times")
    origin = origin | {"times": 1 + times if isinstance(times, int) else 1}
    network = replace(network, name=f"Change {origin['times']} of {origin.get('name')}", notes=())
    selection = Selection(group=network.selection.group)
    if network.update_rates is not None:
        # As an attribute, the rates outlast a later choice of groups, and show in exports.
        rates = {RATE_ATTRIBUTE: tuple(network.update_rates.tolist())}
        network = replace(network, attributes={**network.attributes, **rates})
        selection = replace(selection, rates=RATE_ATTRIBUTE)
    return Dataset(replace(network, selection=selection), origin, None, before.positions)
