"""Results from files, for scripts."""

from pathlib import Path

import networkx as nx

from compute.allocation import Allocation
from compute.cleaning import as_network
from compute.limits import own_files
from compute.network import Network
from compute.reading import load_file
from compute.reading.attachments import read_allocation


@own_files()
def load_allocation(graph: Network | nx.Graph, path: str | Path) -> Allocation:
    """The donations in a file that Largesse exported, or in any table of donors and recipients."""
    return read_allocation(load_file(path), Path(path).name, as_network(graph))[0]
