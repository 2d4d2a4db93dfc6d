"""How results show themselves at a prompt and in a notebook."""

from collections.abc import Sequence
from html import escape

from largesse.compute.support.wording import printable

Rows = Sequence[tuple[str, str]]


class Displayed:
    """A dataclass that uses this needs `repr=False`."""

    def _summary(self) -> tuple[str, Rows]:
        """A heading, and rows of a name and a value."""
        raise NotImplementedError

    def __repr__(self) -> str:
        heading, rows = self._summary()
        width = max((len(name) for name, _ in rows), default=0)
        lines = [heading, *(f"  {name:<{width}}  {value}" for name, value in rows)]
        return "\n".join(map(printable, lines))

    def _repr_html_(self) -> str:
        heading, rows = self._summary()
        left = 'style="text-align:left"'
        cells = "".join(
            f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(value)}</td></tr>"
            for name, value in rows
        )
        head = f'<thead><tr><th colspan="2" {left}>{escape(heading)}</th></tr></thead>'
        # These classes keep Jupyter from typesetting a name between dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{cells}</tbody></table>'
