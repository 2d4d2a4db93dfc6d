"""The small networks of the lessons and the challenge. Each pair of letters is a tie."""

from dataclasses import dataclass
from functools import cache

import networkx as nx

from largesse.compute.inputs.catalog import sample_network
from largesse.compute.inputs.conversion import as_network
from largesse.compute.reading.dataset import Dataset

FRIENDS = "AB AC AD BC DE EF CF"
VILLAGE = "AE AH BD BE BJ CF DH DI DJ EI FH GH"
THREE_HUBS = "AB AC AF AG AH AJ AK AL AM BC BG BH BK CD CE CF CI CJ DE LM"


@dataclass(frozen=True)
class Level:
    """Without `ties`, it is played on the Florentine families."""

    title: str
    advice: str
    ties: str | None

    @property
    def dataset(self) -> Dataset:
        if self.ties:
            return lettered(self.ties, self.title)
        return Dataset(sample_network("florentine"), {"kind": "sample", "name": "florentine"})


LEVELS = {
    "1": Level("Two hubs", "Only two people here have a choice.", "AB AC AD DE DF"),
    "2": Level(
        "A small circle",
        "Look at how many neighbors each person has.",
        "AH AI BD CF DH EG EI FG GH GI HJ IJ",
    ),
    "3": Level(
        "Rival leaders",
        "Some people are neither hubs nor leaves.",
        "AB AC AD AE AF AG AI BD BE BF BH BI BJ BK BL DG DL GH HJ HK",
    ),
    "4": Level(
        "A crowd",
        "Where does a leaf end and a hub begin?",
        "AB AC AD AF AG AH AI AK AL AM AQ AR AS BD BE BF BG BL BM BN CJ CT DE DI DJ DO DP EN GH "
        "GO GS IQ JK JP JR NT",
    ),
    "5": Level("Florence", "Here the degree rule is not the best. Can you beat it?", None),
}


@cache
def lettered(ties: str, name: str) -> Dataset:
    graph: nx.Graph = nx.Graph([tuple(pair) for pair in ties.split()], name=name)
    return Dataset(as_network(graph), {"kind": "drawing"})
