"""Who should give to whom so that cooperation spreads most easily on a network?

The model is that of Meng, Cornelius, Liu and Li, arXiv:2503.05074, whose equations the docstrings
cite. Importing this loads no Dash.

>>> import networkx as nx
>>> import largesse
>>> round(largesse.solve(nx.karate_club_graph()).critical_ratio, 2)
1.84
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

# A checkout has these subpackages beside this folder, and an installation has them within it.
if not Path(__file__).with_name("compute").is_dir():
    __path__.append(str(Path(__file__).parents[1]))

from largesse.released import alias_topics

alias_topics()

if TYPE_CHECKING:
    from largesse.library import *  # noqa: F403
    from largesse.library import __version__ as __version__
else:

    def __getattr__(name: str) -> object:
        """The library takes a second to load, and `largesse --help` needs none of it."""
        if name.startswith("__") and name not in ("__all__", "__version__"):
            raise AttributeError(f"module 'largesse' has no attribute {name!r}")
        if find_spec(f"largesse.{name}"):
            return import_module(f"largesse.{name}")
        library = import_module("largesse.library")
        globals().update({each: getattr(library, each) for each in [*library.__all__, "__all__"]})
        if name not in globals():
            raise AttributeError(f"module 'largesse' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
