"""A question's answer as text and as files."""

from collections.abc import Callable, Iterator
from unicodedata import east_asian_width

from largesse.components.network.colorings import Coloring, by_marking, by_payoff
from largesse.components.network.drawing import Drawing
from largesse.components.network.picture import network_figure
from largesse.components.network.scene_data import scene_data
from largesse.components.publishing.bundle import figure_files, zipped
from largesse.components.publishing.sizes import pixels
from largesse.compute.exports.tables import columns_csv
from largesse.compute.population.remarks import caution_of
from largesse.compute.support.wording import printable
from largesse.plots.figures import Figure, stamped
from largesse.questions.finding import Drawn, Finding, Table
from largesse.questions.question import Facts, Question

# Lays out the network that some donations are drawn on.
Drawer = Callable[[Drawn], Drawing]

DRAWING = "network"
UNFINISHED = "Until it stopped: "


def coloring_for(drawn: Drawn, drawing: Drawing) -> Coloring:
    if drawn.marking:
        return by_marking(drawing, drawn.marking)
    return by_payoff(drawing, drawn.allocation)


def plots_of(question: Question, finding: Finding) -> dict[str, Figure]:
    if not question.follows_rule:
        return finding.figures
    return {name: stamped(each, question.host.rule) for name, each in finding.figures.items()}


def picture_for(drawn: Drawn, draw: Drawer, width: float) -> Figure:
    drawing = draw(drawn)
    scene = scene_data(drawing, coloring_for(drawn, drawing), drawn.allocation, drawn.marks)
    return network_figure(scene, width)


def answer_lines(finding: Finding, finished: bool) -> list[str]:
    lines = [("" if finished else UNFINISHED) + finding.sentence]
    lines += [f"Caution: {each}" for each in finding.cautions]
    for table in finding.tables:
        lines += ["", *filter(None, [table.title]), *_table_lines(table)]
    return list(map(printable, lines + (["", *finding.remarks] if finding.remarks else [])))


def cell_text(cell: str) -> str:
    aside = getattr(cell, "aside", "")
    return printable(f"{cell} ({aside})" if aside else cell)


def _table_lines(table: Table) -> Iterator[str]:
    def width(text: str) -> int:
        return len(text) + sum(east_asian_width(letter) in "WF" for letter in text)

    rows = [list(map(cell_text, row)) for row in (table.head, *table.rows)]
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        padded = (x + " " * (room - width(x)) for x, room in zip(row, widths, strict=True))
        yield f"  {'   '.join(padded)}".rstrip()


def answer_zip(
    question: Question, facts: Facts, finished: bool, draw: Drawer, width_mm: float
) -> bytes:
    """Its words, its tables, and its figures with their data."""
    finding, lines = question.finding(facts, finished), [question.asks, ""]
    if network := question.host.population:
        about = network.description, str(network.selection), caution_of(network, advice=False)
        lines += [*map(printable, filter(None, about)), ""]
    files = {"answer.txt": "\n".join([*lines, *answer_lines(finding, finished), ""]).encode()}
    files |= {f"{name}.csv": columns_csv(each) for name, each in question.data(facts).items()}
    figures = plots_of(question, finding)
    if finding.drawn:
        figures = figures | {DRAWING: picture_for(finding.drawn, draw, pixels(width_mm))}
    return zipped(files | figure_files(figures, width_mm))
