"""The node that someone means by a typed name."""

import re

from largesse.compute.population.network import Network
from largesse.compute.support.errors import NetworkError


def best_match(network: Network, typed: str) -> int:
    """The whole name in any case, else a whole word of one, the start of a word, or any part."""
    if typed in network.positions_by_label:
        return network.positions_by_label[typed]
    wanted = typed.casefold()
    names = {at: name for at, x in enumerate(network.labels) if wanted in (name := x.casefold())}
    for shape in (r"\A{}\Z", r"(?<!\w){}(?!\w)", r"(?<!\w){}", "{}"):
        pattern = re.compile(shape.format(re.escape(wanted)))
        for node, name in names.items():
            if pattern.search(name):
                return node
    raise NetworkError(f"No node has “{typed[:80]}” in its name.")
