"""Module paths of earlier releases keep working, by lending names from where they are now."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Each old module, and the modules that hold its names now; the first to have a name lends it.
# The old one may be gone, or may still exist, as a module or a package, without some names.
MOVED = {
    "constraints": ["optimization.constraints"],
    "degree_scatter": ["drawing.degree_scatter"],
    "explanations": ["text.explanations"],
    "feasible": ["optimization.feasible"],
    "layout": ["drawing.layout"],
    "links": ["sharing.links"],
    "loading": ["reading.attachments.from_paths"],
    "optimum": ["optimization.optimum"],
    "rmsprop": ["optimization.rmsprop"],
    "scenes": ["drawing.scenes"],
    "sketch": ["drawing.sketch"],
    "tradeoffs": ["optimization.tradeoffs"],
    "transport": ["optimization.transport"],
    "verdicts": ["text.verdicts", "allocation"],
    "workspace": ["sharing.workspace"],
    "reading.adjacency": ["reading.tables.proposals.lists"],
    "reading.attempt": ["wording", "reading.tables.reading"],
    "reading.blocks": ["reading.formats.text.blocks"],
    "reading.declared": ["reading.formats.declared"],
    "reading.detection": ["reading.opening"],
    "reading.dialects": ["reading.tables.dialects"],
    "reading.donations": ["reading.attachments.donations"],
    "reading.edge_list": ["reading.tables.applying"],
    "reading.gml": ["reading.formats.text.gml"],
    "reading.headings": ["reading.tables.headings"],
    "reading.json_graphs": ["reading.formats.nested.json_graphs"],
    "reading.margins": ["reading.tables.headings", "reading.tables.frames"],
    "reading.matfile": ["reading.formats.binary.matfile"],
    "reading.matlab": ["reading.formats.binary.matlab"],
    "reading.matrix": ["reading.tables.applying_grids"],
    "reading.matrix_market": ["reading.formats.text.matrix_market"],
    "reading.node_names": ["reading.attachments.node_names"],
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
    "reading.ties": ["reading.weights"],
    "reading.ucinet": ["reading.formats.text.ucinet"],
    "reading.workspace_file": ["reading.formats.workspace_file"],
    "reading.xml_graphs": ["reading.formats.nested.xml_graphs"],
}


class MovedModules:
    """An import finder for the modules of `package` that `table` names, and for their parents."""

    def __init__(self, package: str, table: dict[str, list[str]]) -> None:
        self.homes = {
            f"{package}.{old}": [f"{package}.{new}" for new in homes]
            for old, homes in table.items()
        }
        self.parents = {
            old.rsplit(".", up)[0] for old in self.homes for up in range(1, old.count(".") + 1)
        }
        self.watched = self.parents | self.homes.keys()

    def install(self) -> None:
        sys.meta_path.insert(0, self)
        for name in self.watched & sys.modules.keys():
            self.exec_module(sys.modules[name])

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self.watched:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder that holds only old bytecode is found too, but without an origin.
        if spec is None or spec.origin is None:
            loader: Any = self
            return ModuleSpec(name, loader, is_package=name in self.parents)
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _LendingLoader(name, spec.origin, self)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).setdefault("__getattr__", partial(self._lend, module))
        if module.__name__ in self.homes:
            vars(module).setdefault("__dir__", partial(self._names, module))

    def _names(self, module: ModuleType) -> set[str]:
        homes = map(import_module, self.homes[module.__name__])
        return {name for each in (module, *homes) for name in vars(each)}

    def _lend(self, module: ModuleType, name: str) -> Any:
        old = module.__name__
        if not name.startswith("__") or name == "__all__":
            homes = [vars(import_module(home)) for home in self.homes.get(old, ())]
            if name == "__all__" and homes:
                return sorted(each for each in self._names(module) if each[0] != "_")
            for home in homes:
                if name in home:
                    return home[name]
        if f"{old}.{name}" in self.watched:
            return import_module(f"{old}.{name}")
        raise AttributeError(f"module {old!r} has no attribute {name!r}")


class _LendingLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, finder: MovedModules) -> None:
        super().__init__(name, path)
        self.finder = finder

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        self.finder.exec_module(module)
