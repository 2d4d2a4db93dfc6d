"""A reading in words: as an offer to choose, and as the notes of a network."""

from collections.abc import Sequence

from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.applying import konect_kind
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.frames import header_and_body, skipped_notes
from largesse.compute.reading.tables.reading import GRIDS, Fixed, TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.support.wording import counted, listed, quoted

_SMALL_MATRIX = 5


def _titles(header: Row, columns: Sequence[int], word: str = "and") -> str:
    """`"Like 1" and "Like 2"`, `"Like 1" to "Like 5"`, or `columns 2 to 6`."""
    headed = all(index < len(header) and header[index] for index in columns)
    names = [quoted(header[index]) if headed else str(index + 1) for index in columns]
    alike = not headed or len(names) > 6 or len({headings.stem(header[i]) for i in columns}) == 1
    if len(names) > 3 and alike and columns[-1] - columns[0] == len(columns) - 1:
        text = f"{names[0]} to {names[-1]}"
    elif len(names) > 6:
        text = f"{', '.join(names[:3])} {word} {len(names) - 3:,} more"
    else:
        text = f" {word} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return text if headed else f"{'columns' if len(names) > 1 else 'column'} {text}"


def offer_sentence(
    table: Table, reading: TableReading, project: str | None, rivals: Sequence[TableReading]
) -> str:
    """What the reading takes a tie to be, with whatever else sets it apart from its rivals."""
    header, body = header_and_body(table, reading)
    clauses = [_what_ties(header, reading, project)]
    if len({rival.span for rival in rivals}) > 1:
        clauses.append(f"from lines {reading.span[0]:,} to {body.lines[-1]:,}")
    if len({rival.header for rival in rivals if rival.span == reading.span}) > 1:
        clauses.append("below a header" if reading.header else "with no header")
    if prefixes := reading.columns("prefix"):
        clauses.append(f"with ids that start again in each of {_titles(header, prefixes)}")
    elif any("prefix" in rival.roles for rival in rivals):
        clauses.append("with equal ids as one node throughout")
    answers = reading.shape in (*GRIDS, "pairs")
    alike = [rival for rival in rivals if rival.roles == reading.roles]
    if reading.no_one:
        clauses.append(f"with {listed(sorted(reading.no_one))} as no {'tie' if answers else 'one'}")
    if kept := sorted({code for rival in alike for code in rival.no_one} - reading.no_one):
        clauses.append(f"with {listed(kept)} as a {'tie' if answers else 'node'}")
    if reading.fill_down:
        clauses.append("where an empty source repeats the one above")
    elif any(rival.fill_down for rival in alike):
        clauses.append("skipping rows without a source")
    return ", ".join(clauses)


def _what_ties(header: Row, reading: TableReading, project: str | None) -> str:
    if members := reading.columns("members"):
        return f"Each row ties every two of those in {_titles(header, members)}"
    targets = reading.columns("target", "list")
    source = _titles(header, reading.columns("source") or [0])
    if reading.shape == "two-mode":
        return {
            None: "Rows and columns are both nodes, and each mark ties a row to its column",
            "source": "Only the rows are nodes, tied when they have a mark in the same column",
            "target": "Only the columns are nodes, tied when the same row marks both",
        }[project]
    if project:
        ends = [source, _titles(header, targets)][:: 1 if project == "source" else -1]
        return f"Only the entries of {ends[0]} are nodes, tied when they share one of {ends[1]}"
    if reading.shape == "matrix":
        rows = _titles(header, reading.columns("label") or reading.columns("source") or [0])
        if not header or "source" not in reading.roles:
            return f"A matrix of {counted(len(targets), 'column')}"
        return f"A matrix with {rows} down the side and {_titles(header, targets)} across the top"
    if reading.shape == "columns":
        return "Each column ties the name at its top to those below it"
    if reading.shape == "lines":
        return "Line i lists the neighbors of node i"
    if reading.shape == "adjacency":
        return f"Each row ties {source} to everyone in {_titles(header, targets)}"
    pair = f"{source} to {_titles(header, targets)}"
    if answers := reading.columns("tie"):
        which = ("any of " if len(answers) > 1 else "") + _titles(header, answers)
        return f"A row ties {pair} only if {which} says so"
    if weight := reading.columns("weight"):
        return f"Each row ties {pair}, unless its weight in {_titles(header, weight)} is 0"
    return f"Each row ties {pair}"


def explanation(table: Table, candidate: Candidate, fixed: Fixed) -> list[str]:
    """How the table was read. What is obvious, or what the user said, goes without saying."""
    reading = candidate.reading
    header, body = header_and_body(table, reading)
    notes = skipped_notes(table, reading.span)
    named = headings.named_ends(header) == (reading.column("source"), reading.column("target"))
    if reading.shape in GRIDS:
        size = len(reading.columns("target"))
        plain = not header and reading.shape == "matrix" and fixed.shape is None
        notes += (
            [f"Read the table as a {size} by {size} adjacency matrix."]
            if plain and size <= _SMALL_MATRIX
            else []
        )
        if (
            header
            and "source" in reading.roles
            and reading.roles.count("target") < len(reading.roles) - 1
        ):
            notes.append(f"{_what_ties(header, reading, None)}.")
    elif reading.shape in ("adjacency", "lines", "columns"):
        notes += _list_notes(header, reading)
    elif "members" in reading.roles:
        notes.append(f"{_what_ties(header, reading, None)}.")
        notes += [f"Took {_titles(header, [i])} as weight." for i in reading.columns("weight")]
    else:
        if reading.header and fixed.header is None and not named:
            line = table.between(*reading.span).lines[0]
            notes.append(f"Took line {line:,} as a header: {listed(header)}.")
        obvious = (
            len(reading.roles) == 2 or konect_kind(body) or (named and _is_marked(header, reading))
        )
        if not obvious and (fixed.roles is None or "tie" in reading.roles):
            notes.append(_roles_note(header, reading))
    if reading.no_one:
        meaning = "no tie" if reading.shape in (*GRIDS, "pairs") else "no one"
        codes = sorted(reading.no_one)
        notes.append(f"Took {'0' if codes == ['0'] else listed(codes)} as {meaning}.")
    if prefixes := reading.columns("prefix"):
        notes.append(f"Told equal ids apart by {_titles(header, prefixes)}.")
    if reading.fill_down:
        notes.append("Took an empty source as the one above it.")
    return [*notes, *candidate.notes]


def _is_marked(header: Row, reading: TableReading) -> bool:
    """Whether the headings alone say which column decides on ties and weights."""
    deciding = reading.columns("weight", "tie")
    return all(i < len(header) and headings.weight_column(header, [i]) == i for i in deciding)


def _roles_note(header: Row, reading: TableReading) -> str:
    roles = reading.roles
    if not header:
        shown = ", ".join(roles[:8]) + (" and so on" if len(roles) > 8 else "")
        return f"Judging by the data, took the columns as: {shown}."
    words = {"tie": "saying whether there is a tie"}
    used = [
        f"{_titles(header, reading.columns(role))} as {words.get(role, role)}"
        for role in dict.fromkeys(roles)
        if role != "ignored"
    ]
    return f"Took {', '.join(used[:-1])} and {used[-1]}."


def _list_notes(header: Row, reading: TableReading) -> list[str]:
    if reading.shape == "lines":
        return ["Read line i as the neighbors of node i."]
    if not header and "ignored" not in reading.roles:
        return ["Read each row as a node followed by its neighbors."]
    notes = [f"{_what_ties(header, reading, None)}."]
    if ignored := [header[i] for i in reading.columns("ignored") if i < len(header) and header[i]]:
        notes.append(f"Ignored {counted(len(ignored), 'other column')}: {listed(ignored)}.")
    return notes
