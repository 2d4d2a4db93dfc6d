"""Modules that load on first use. Numba and NetworkX take longer to import than most solves."""

from importlib import import_module
from typing import TYPE_CHECKING, Any


class Deferred:
    """Stands for a module. Unlike `importlib.util.LazyLoader`, it is safe among threads."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self._name), name)


if TYPE_CHECKING:
    import networkx as nx
    from scipy import special
else:
    nx, special = Deferred("networkx"), Deferred("scipy.special")

__all__ = ["Deferred", "nx", "special"]
