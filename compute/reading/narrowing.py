"""The readings that are left where a selection answers the question between them."""

from collections.abc import Sequence
from dataclasses import replace

from largesse.compute.population.conditions import Condition, column_named, parts_of
from largesse.compute.population.ties import Column
from largesse.compute.reading.options import ReadOptions
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.frames import header_and_body
from largesse.compute.reading.tables.reading import TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.reading.tables.tie_columns import table_columns
from largesse.compute.reading.tables.weighing import contenders


def narrowed(table: Table, candidates: list[Candidate], options: ReadOptions) -> list[Candidate]:
    """The best first, as they came."""
    best = candidates[0].reading
    split = [Condition(options.split_by, "=", "")] if options.split_by else []
    for_both, for_any = (
        [*split, *(way for text in texts for way in parts_of(text))]
        for texts in (options.where, options.tie_conditions)
    )
    if not for_any or best.shape not in ("edges", "pairs", "adjacency"):
        return candidates
    header, body = header_and_body(table, best)
    columns = table_columns(header, body, body.width)
    asked = [each for each in for_any if each.column.casefold() == "question"]
    if asked and not column_named("question", columns):
        return _with_all_questions(candidates, header, asked)
    named = _places(for_any, columns)
    # One class has no id twice.
    singles = [each for each in for_both if each.sign == "="]
    alone = {at for at in named if sum(at in _places([x], columns) for x in singles) == 1}
    plain = [each for each in candidates if alone.isdisjoint(each.reading.columns("prefix"))]
    candidates = _with_named_answers(
        plain or candidates, named, _places(for_both, columns), options
    )
    # Their notes say that every row counts.
    return [replace(x, notes=()) if named and x.reading.shape == "edges" else x for x in candidates]


def _places(conditions: Sequence[Condition], columns: Sequence[Column]) -> set[int]:
    found = (column_named(condition.column, columns) for condition in conditions)
    return {column.number - 1 for column in found if column and column.number}


def _same_frame(one: TableReading, other: TableReading, *roles: str) -> bool:
    same_rows = (one.span, one.header, one.fill_down) == (other.span, other.header, other.fill_down)
    return same_rows and all(one.columns(role) == other.columns(role) for role in roles)


def _has_same_ends(one: TableReading, other: TableReading) -> bool:
    """The codes of an edge list are among its names, and those of all pairs among the answers."""
    codes = {each.no_one if each.shape == "edges" else frozenset() for each in (one, other)}
    return len(codes) == 1 and _same_frame(one, other, "source", "target", "prefix")


def _with_all_questions(
    candidates: list[Candidate], header: Row, asked: Sequence[Condition]
) -> list[Candidate]:
    """A survey is read with as many of its questions as the conditions may pick from."""
    best = candidates[0].reading

    def targets(candidate: Candidate) -> list[int]:
        return candidate.reading.columns("target", "list")

    taken = {header[index].casefold() for index in targets(candidates[0]) if index < len(header)}
    needs_more = any(each.sign == "=" and each.value.casefold() not in taken for each in asked)
    surveys = [
        each
        for each in (candidates if needs_more else contenders(candidates))
        if each.reading.shape == "adjacency" and _same_frame(each.reading, best, "source")
    ]
    widest = max((len(targets(each)) for each in surveys), default=0)
    return [each for each in surveys if len(targets(each)) == widest] or candidates


def _with_named_answers(
    candidates: list[Candidate], named: set[int], for_both: set[int], options: ReadOptions
) -> list[Candidate]:
    """Where the question is which column says that a row is a tie, the conditions name it."""
    best = candidates[0]

    def deciding(candidate: Candidate) -> set[int]:
        reading = candidate.reading
        return set(reading.columns("tie") or reading.columns("weight"))

    alike = [each for each in candidates if _has_same_ends(each.reading, best.reading)]
    answers = named & set().union(*map(deciding, alike))
    rivals = [each for each in contenders(candidates) if each in alike]
    if not answers or (len(rivals) == 1 and answers <= deciding(best)):
        return candidates
    # The conditions take the place of any doubtful codes.
    alike.sort(key=lambda each: len(each.reading.no_one))
    own = [each for each in alike if deciding(each) == answers]
    every_row = [each for each in rivals if not deciding(each)]
    if answers & for_both and (own or every_row):
        settled = (own + every_row if options.weighted else every_row + own)[0]
    else:
        answers = answers.union(*map(deciding, rivals))
        first = next(each for each in alike if deciding(each) & named)
        roles = tuple("tie" if i in answers else x for i, x in enumerate(first.reading.roles))
        settled = first.plus({}, roles=roles)
    return [replace(settled, points=best.points), *(x for x in candidates if x not in alike)]
