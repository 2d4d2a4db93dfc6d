"""Module paths of earlier releases keep working, by lending names from where they are now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Each `compute.x` is `largesse.compute.x`, unless x is here. Then it has the names of that module,
# if there is one, and of these; the first to have a name lends it.
_MOVED = {
    "about": ["support.about"],
    "allocation": ["scoring.allocation", "inputs.allocations"],
    "catalog": ["inputs.catalog"],
    "cleaning": ["population.merging", "population.building", "inputs.conversion"],
    "coefficients": ["scoring.coefficients", "solving.coefficients"],
    "constraints": ["optimization.constraints"],
    "dataset": ["reading.dataset"],
    "degree_scatter": ["drawing.degree_scatter"],
    "display": ["support.display"],
    "errors": ["support.errors"],
    "explanations": ["text.explanations"],
    "feasible": ["optimization.feasible"],
    "layout": ["drawing.layout"],
    "limits": ["support.limits"],
    "links": ["sharing.links"],
    "loading": ["inputs.allocations"],
    "moved": [],
    "network": ["population.network"],
    "optimization": [],
    "optimization.tradeoffs": ["experiments.tradeoffs"],
    "optimum": ["optimization.optimum"],
    "ranges": ["support.ranges"],
    "rmsprop": ["optimization.rmsprop"],
    "scenes": ["drawing.scenes"],
    "simulation.curves": ["simulation.fixation"],
    "sketch": ["drawing.sketch"],
    "sharing.workspace": ["reading.formats.saved_population"],
    "solution": ["solving.solution"],
    "solving": ["solving.solve", "solving.search", "solving.coefficients"],
    "threads": ["support.threads"],
    "threshold": ["scoring.threshold"],
    "tradeoffs": ["experiments.tradeoffs"],
    "transport": ["optimization.transport"],
    "types": ["support.types"],
    "uncertainty": ["scoring.uncertainty"],
    "updating": ["population.updating"],
    "verdicts": ["text.verdicts", "scoring.allocation"],
    "wording": ["support.wording"],
    "workspace": ["sharing.workspace", "reading.formats.saved_population"],
    "reading": [],
    "reading.adjacency": ["reading.tables.proposals.lists"],
    "reading.attachments.from_paths": ["inputs.allocations"],
    "reading.attachments.node_names": ["reading.node_names"],
    "reading.attempt": ["support.wording", "reading.tables.reading"],
    "reading.blocks": ["reading.formats.text.blocks"],
    "reading.coverage": ["population.remarks"],
    "reading.declared": ["reading.formats.declared"],
    "reading.detection": ["reading.opening"],
    "reading.dialects": ["reading.tables.dialects"],
    "reading.donations": ["reading.attachments.donations"],
    "reading.edge_list": ["reading.tables.applying"],
    "reading.formats.workspace_file": ["reading.formats.saved_population"],
    "reading.gml": ["reading.formats.text.gml"],
    "reading.headings": ["reading.tables.headings"],
    "reading.json_graphs": ["reading.formats.nested.json_graphs"],
    "reading.margins": ["reading.tables.headings", "reading.tables.frames"],
    "reading.matfile": ["reading.formats.binary.matfile"],
    "reading.matlab": ["reading.formats.binary.matlab"],
    "reading.matrix": ["reading.tables.applying_grids"],
    "reading.matrix_market": ["reading.formats.text.matrix_market"],
    "reading.own_tables": ["reading.formats.own_tables"],
    "reading.pajek": ["reading.formats.text.pajek"],
    "reading.records": ["reading"],
    "reading.roles": ["reading.tables.applying", "reading.tables.proposals.ties"],
    "reading.sections": ["reading.formats.text.sections", "reading.formats.text.literals"],
    "reading.shapes": ["reading.tables.reading"],
    "reading.sif": ["reading.formats.text.sif"],
    "reading.splitting": ["reading.tables.splitting", "reading.tables.table"],
    "reading.spreadsheet": ["reading.formats.binary.spreadsheet"],
    "reading.table": ["reading.tables.table", "reading.tables.text"],
    "reading.ties": ["reading.weights", "population.ties"],
    "reading.ucinet": ["reading.formats.text.ucinet"],
    "reading.workspace_file": [
        "reading.formats.workspace_file",
        "reading.formats.saved_population",
    ],
    "reading.xml_graphs": ["reading.formats.nested.xml_graphs"],
}
_RENAMED = {
    "compute.coalescence.residual": {"Solution": "SolvedTimes"},
    "compute.estimation.stopping": {"Choice": "ChosenDonations"},
    "compute.reading.choosing": {"Question": "ReadingChooser"},
    "compute.reading.content": {"Source": "UnpackedFile"},
    "compute.reading.tables.evidence": {"Column": "SampledColumn"},
    "compute.solution": {"Course": "Convergence"},
    "compute.solving": {"Course": "Convergence"},
}
# Modules that `largesse` itself had, with the names that they exported.
_LIBRARY = {
    "largesse.allocations": ["inputs.allocations"],
    "largesse.analysis": ["solving.solve", "simulation.fixation", "experiments.robustness"],
    "largesse.coefficients": ["solving.coefficients", "coalescence.solve"],
    "largesse.containers": ["inputs.containers"],
    "largesse.inputs": ["inputs.conversion"],
}
_HOME = "largesse.compute"


class _Lender(ModuleType):
    """A module with no names of its own."""

    def __init__(self, name: str, homes: Sequence[str]) -> None:
        super().__init__(name)
        modules = list(map(import_module, homes))
        self.__spec__ = ModuleSpec(name, None, is_package=True)
        vars(self).update(
            _homes=modules, __path__=[], __doc__=modules[0].__doc__ if homes else None
        )

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            exported = vars(self._homes[0]).get("__all__") if self._homes else None
            return exported or [each for each in dir(self) if not each.startswith("_")]
        today = _RENAMED.get(self.__name__, {}).get(name, name)
        for home in self._homes:
            value = vars(home).get(today, self)
            is_submodule = (
                isinstance(value, ModuleType) and value.__name__ == f"{home.__name__}.{today}"
            )
            if value is not self and (not is_submodule or today in vars(home).get("__all__", ())):
                return value
        if not name.startswith("__") and find_spec(f"{self.__name__}.{name}"):
            return import_module(f"{self.__name__}.{name}")
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> set[str]:
        names = {name for home in self._homes for name in vars(home)}
        return names | _RENAMED.get(self.__name__, {}).keys()


class _Aliases:
    """An import finder. Where one module has all the old names, it gives that very module."""

    def __init__(self) -> None:
        self.prefixes: dict[str, str] = {}
        self.lenders: dict[str, list[str]] = {}

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in self.lenders or self._today(name) else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        homes = [*filter(None, [self._today(name)]), *self.lenders.get(name, [])]
        # An empty entry marks a module that lost submodules.
        if len(homes) == 1 and self.lenders.get(name) != [] and name not in _RENAMED:
            sys.modules[name] = import_module(homes[0])
        else:
            sys.modules[name] = _Lender(name, homes)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def _today(self, name: str) -> str | None:
        for old, new in self.prefixes.items():
            if f"{name}.".startswith(f"{old}."):
                try:
                    spec = find_spec(new + name.removeprefix(old))
                except ModuleNotFoundError:
                    return None
                # A folder that holds only old bytecode is found too, but without an origin.
                return spec.name if spec and spec.origin else None
        return None


_aliases = _Aliases()


def alias_topics() -> None:
    """Let `import largesse.simulation` find `largesse.compute.simulation`, and so on."""
    for topic in ("experiments", "simulation", "experiments.tradeoffs"):
        _aliases.prefixes[f"largesse.{topic.rpartition('.')[2]}"] = f"{_HOME}.{topic}"
    _aliases.lenders |= {old: _at_home(homes) for old, homes in _LIBRARY.items()}
    sys.meta_path.insert(0, _aliases)


def alias_compute() -> None:
    """Make `compute` the library. Until this is called, a user's own `compute` is left alone."""
    _aliases.prefixes["compute"] = _HOME
    _aliases.lenders |= {f"compute.{old}": _at_home(homes) for old, homes in _MOVED.items()}
    sys.modules["compute"] = _Lender("compute", ["largesse.library"])


def _at_home(homes: Sequence[str]) -> list[str]:
    return [f"{_HOME}.{home}" for home in homes]
