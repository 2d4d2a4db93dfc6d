"""Cytoscape SIF: a source, a kind of relation, and any number of targets on each line."""

from largesse.compute.population.ties import Ties
from largesse.compute.reading.columns import listed_column
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.declared import Declared
from largesse.compute.reading.formats.text import endings
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.text import text_lines
from largesse.compute.support.errors import ReadError

_RELATIONS = frozenset({"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"})


def _read(source: UnpackedFile) -> Ties:
    text = source.text
    rows = text_lines(text)
    # The format's own rule: names may hold spaces once there is a tab in the file.
    separator = "\t" if any("\t" in row.strip() for row in rows) else None
    require_records(text.count(separator or " ") // 2, "ties")
    graph = Declared()
    # One string for each kind, however many ties have it.
    relations: dict[str, str] = {}
    widths = []
    interactions = []
    for line, row in enumerate(rows, 1):
        words = [word for cell in row.split(separator) if (word := cell.strip())]
        if not words or row.startswith("# "):
            continue
        widths.append(len(words))
        if len(words) == 2:
            if line == len(rows) > 1:
                raise ReadError(f"The file is cut short: line {line:,} has no target.")
            raise ReadError(f"Line {line:,} needs a source, a relation and a target.")
        if len(words) > 1 and words[1] not in relations:
            relations[words[1]] = words[1]
        graph.names.update(dict.fromkeys([words[0], *words[2:]]))
        for target in words[2:]:
            graph.add_tie(words[0], target, None, line)
            interactions.append(relations[words[1]])
    graph.columns = (listed_column("interaction", interactions),)
    return graph.to_ties().noting(*endings.last_line_notes(text, widths))


def _resembles(source: UnpackedFile) -> bool:
    lines = source.body.split("\n", 50)[:50]
    rows = [line.split("\t" if "\t" in line else None) for line in lines]
    relations = {row[1].strip() for row in rows if len(row) > 2}
    return bool(relations) and (source.extension == ".sif" or relations <= _RELATIONS)


FORMAT = Format("sif", "Cytoscape SIF", _read, resembles=_resembles)
