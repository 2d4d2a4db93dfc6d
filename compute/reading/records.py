"""What callers hand to the readers and get back from them."""

from collections.abc import Collection
from dataclasses import dataclass

from compute.errors import ParameterError
from compute.network import Network

FORMATS = {
    "edges": "Edge or contact list",
    "matrix": "Adjacency matrix",
    "adjacency": "Adjacency or nomination list",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
    "dl": "UCINET DL",
    "mtx": "Matrix Market",
    "mat": "MATLAB",
    "json": "Node-link or Cytoscape JSON",
    "sif": "Cytoscape SIF",
}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}
ROLES = ("source", "target", "weight", "time", "ignored")


@dataclass(frozen=True)
class ReadOptions:
    """Each field overrides a guess; `None` leaves it to the reader.

    `columns` gives a role to each column of an edge list, from the left; columns past its end are
    ignored. `part` names an archive member, a sheet, a MATLAB variable or a DL matrix.
    """

    weighted: bool = False
    format: str | None = None
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    part: str | None = None

    def __post_init__(self) -> None:
        _require_choice("format", self.format, FORMATS)
        _require_choice("separator", self.separator, SEPARATORS)
        if self.columns is None:
            return
        roles = tuple(self.columns)  # JSON brings a list.
        object.__setattr__(self, "columns", roles)
        for role in roles:
            _require_choice("column role", role, ROLES)
        if roles.count("source") != 1 or roles.count("target") != 1 or roles.count("weight") > 1:
            raise ParameterError("The columns need one source, one target and at most one weight.")


@dataclass(frozen=True)
class Preview:
    """The start of a file as the reader understood it. `rows` excludes the header."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    column_names: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    parts: tuple[str, ...] = ()
    part: str | None = None
    has_weights: bool = False


@dataclass(frozen=True)
class Reading:
    network: Network
    preview: Preview


def _require_choice(what: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise ParameterError(f"The {what} must be one of {', '.join(choices)}, not {value!r}.")
