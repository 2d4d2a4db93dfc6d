"""Cytoscape SIF: a source, a kind of relation, and any number of targets on each line."""

from compute.errors import ReadError
from compute.reading.attempt import Attempt, listed
from compute.reading.declared import Declared
from compute.reading.sizes import require_records
from compute.reading.table import text_lines
from compute.reading.ties import Ties


def read_sif(text: str, attempt: Attempt) -> Ties:
    rows = text_lines(text)
    # The format's own rule: names may hold spaces once there is a tab in the file.
    separator = "\t" if any("\t" in row.strip() for row in rows) else None
    require_records(text.count(separator or " ") // 2, "ties")
    graph = Declared()
    relations: set[str] = set()
    for line, row in enumerate(rows, 1):
        words = [word for cell in row.split(separator) if (word := cell.strip())]
        if not words or row.startswith("# "):
            continue
        if len(words) == 2:
            raise ReadError(f"Line {line:,} needs a source, a relation and a target.")
        relations.update(words[1:2])
        graph.names.update(dict.fromkeys([words[0], *words[2:]]))
        for target in words[2:]:
            graph.add_tie(words[0], target, None, line)
    if len(relations) > 1:
        attempt.note(f"Took all kinds of relation as ties: {listed(sorted(relations))}.")
    return graph.to_ties(attempt)
