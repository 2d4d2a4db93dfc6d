"""The answer to a declared question, as the library and the command give it."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from largesse.components.network.drawing import Drawing, drawing_for
from largesse.components.publishing import answers
from largesse.components.publishing.sizes import WIDTH, pixels
from largesse.compute.exports.tables import Columns, columns_csv, data_frame
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import joined, printable
from largesse.figures import in_plotly
from largesse.plots.figures import Figure
from largesse.questions.finding import Drawn, Finding
from largesse.questions.question import Facts, Question

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly import graph_objects as go

_NODE_COLUMNS = {"node", "other_node", "donor", "recipient", "best_recipient", "second_best"}
_PIXELS = 800


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """Each key of `to_dict` is an attribute too, such as `critical_ratio`, `ratios` or `rows`.

    Its tables and figures go by name. The main table is "rows", and the main figure the first.
    """

    question: Question
    facts: Facts
    finished: bool = True

    @cached_property
    def finding(self) -> Finding:
        return self.question.finding(self.facts, self.finished)

    @property
    def sentence(self) -> str:
        return self.finding.sentence

    @property
    def notes(self) -> tuple[str, ...]:
        """What became of the input, and what qualifies the answer."""
        network = self.question.host.population
        return *(network.notes if network else ()), *self.finding.cautions

    @cached_property
    def tables(self) -> dict[str, Columns]:
        return self.question.data(self.facts)

    @property
    def figures(self) -> list[str]:
        return [*self.finding.figures, *([answers.DRAWING] if self.finding.drawn else [])]

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`. Each table is a list with a dict for each row."""
        records = {
            name: [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
            for name, table in self.tables.items()
        }
        said = {"question": self.question.name, "answer": self.sentence, "finished": self.finished}
        said |= {"cautions": self.finding.cautions, "remarks": self.finding.remarks}
        return said | records | self.question.values(self.facts)

    def __getattr__(self, name: str) -> Any:
        is_own = name.startswith("_") or hasattr(Answer, name) or name in Answer.__annotations__
        if is_own or name not in (values := self.to_dict()):
            raise AttributeError(f"This answer has no {name!r}. to_dict() gives all that it has.")
        return values[name]

    def to_pandas(self, table: str = "rows", *, own_nodes: bool = True) -> "DataFrame":
        """Nodes are the objects that the network was made from, or else their labels."""
        columns, network = dict(self._table(table)), self.question.host.population
        if own_nodes and network:
            own = dict(zip(network.labels, network.nodes, strict=True))
            for name in _NODE_COLUMNS & columns.keys():
                columns[name] = [own.get(str(label), label) for label in columns[name]]
        return data_frame(columns)

    def save_csv(self, path: str | PathLike[str], table: str = "rows") -> None:
        Path(path).write_bytes(columns_csv(self._table(table)))

    def plot(self, figure: str | None = None) -> "go.Figure":
        return in_plotly(self._figure(figure, _PIXELS))

    def save_figure(
        self,
        path: str | PathLike[str],
        figure: str | None = None,
        *,
        width_mm: float = WIDTH.default,
    ) -> None:
        """For a paper: as SVG, or as PNG at 300 dpi, by the ending of `path`."""
        # Matplotlib takes half a second to load.
        from largesse.components.publishing.printing import printed

        kind = figure_format(path)
        Path(path).write_bytes(printed(self._figure(figure, pixels(width_mm)), kind, width_mm))

    def save_bundle(self, path: str | PathLike[str], *, width_mm: float = WIDTH.default) -> None:
        """A zip file of its words, all tables, and all figures with their data."""
        known = self.question, self.facts, self.finished
        Path(path).write_bytes(answers.answer_zip(*known, _drawing, width_mm))

    def _table(self, name: str) -> Columns:
        if name not in self.tables:
            raise ParameterError(f"No table is named {name!r}: there are {_names(self.tables)}.")
        return self.tables[name]

    def _figure(self, name: str | None, width: float) -> Figure:
        if not self.figures:
            raise ParameterError(f"There is nothing to plot. {self.sentence}")
        if (name := name or self.figures[0]) not in self.figures:
            raise ParameterError(f"No figure is named {name!r}: there are {_names(self.figures)}.")
        if name == answers.DRAWING and self.finding.drawn:
            return answers.picture_for(self.finding.drawn, _drawing, width)
        return answers.plots_of(self.question, self.finding)[name]

    def __repr__(self) -> str:
        notes = [f"Note: {printable(x)}" for x in self.notes if x not in self.finding.cautions]
        return "\n".join([*answers.answer_lines(self.finding, self.finished), *notes])

    def _repr_html_(self) -> str:
        def cells(tag: str, row: Any) -> str:
            return "".join(f"<{tag}>{escape(answers.cell_text(x))}</{tag}>" for x in row)

        opening = answers.answer_lines(self.finding, self.finished)[0]
        parts = [f"<p><b>{escape(opening)}</b></p>"]
        for table in self.finding.tables:
            rows = [cells("th", table.head), *(cells("td", row) for row in table.rows)]
            parts.append(f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>")
        parts += [f"<p>{escape(each)}</p>" for each in (*self.finding.remarks, *self.notes)]
        # These classes keep Jupyter from typesetting a name between dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def figure_format(path: str | PathLike[str]) -> Any:
    if (kind := Path(path).suffix.lower().removeprefix(".")) not in ("svg", "png"):
        raise ParameterError(f"A figure's file ends in .svg or .png, and {path} does not.")
    return kind


def _names(names: Any) -> str:
    return joined([repr(name) for name in names])


def _drawing(drawn: Drawn) -> Drawing:
    return drawing_for(Dataset(drawn.allocation.network), drawn.allocation.edges)
