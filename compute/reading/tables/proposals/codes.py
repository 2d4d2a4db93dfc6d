"""Codes and words that stand for no one among names, or for no tie among answers."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, filterfalse

from largesse.compute.reading.cells import (
    MISSING,
    is_number,
    is_value,
    is_whole,
    is_zero,
    to_numbers,
)
from largesse.compute.reading.tables.names import Roster

_NO_ONE = re.compile(
    r"none|no[- ]?one( else)?|no ?body( else)?|nil|null|n/?\.?a\.?|not applicable|no answer|blank"
    r"|no (friends?|choice|response|tie|relation(ship)?|contact)|missing|unknown|refused|skip(ped)?"
    r"|absent(e|ee)?|away|sick|ill|(i )?(do ?n.?t|do not) know( them| him| her)?|idk|dk|never"
    r"|not (present|sure|at all|(a |my )?friends?)|stranger|[-–—_/?.*]+"
    r"|niemand(en)?|kein(e[rns]?)?|keine angabe|k\.? ?a\.?|fehlt|abwesend|krank|weiß nicht|nie"
    r"|personne|aucune?|jamais|nadie|ningun[oa]|ausente|nunca|nessun[oa]|assente|ninguém|nenhuma?"
    r"|geen|afwezig|nikt|brak|ingen|yok|hiç ?kimse|kimse|hiçbiri|никто|なし|無し|いない|欠席"
    r"|无|没有"
)
_UNKNOWN = re.compile(
    r"(?i)un(k|kn|kw|known|id|ident(ified)?|recogni[sz]ed|marked|tagged|banded|ringed)\.?"
    r"([ _-]?(id|individual|person|partner|animal|(sub)?adult|juv(enile)?|infant|(fe)?male)){0,2}"
    r"([ _-]a?[fmj])?|not (identified|recogni[sz]ed|known|seen|visible)|no[ _]?id|\?{2,}"
    r"|unbekannt|inconnue?|desconocid[oa]|desconhecid[oa]|sconosciut[oa]|onbekend|不明|未知"
)
_PLACEHOLDER = re.compile(r"(?i)x{1,3}|u|uid|others?")
_CODE = re.compile(r"9+|9+[78]|8{2,}|7{2,}|6{2,}")

Choices = list[frozenset[str]]


def is_no_one(word: str) -> bool:
    """Two letters with a capital, as in "Na", are a name."""
    return _NO_ONE.fullmatch(word.casefold()) is not None and word not in ("Na", "Nil", "Ka", "Nie")


def unknowns(named: Sequence[Sequence[str]]) -> frozenset[str]:
    """Names that may stand for anyone who was not recognized, at either end of a tie."""
    names = set().union(*named)
    found = set(filter(_UNKNOWN.fullmatch, filterfalse(str.isdecimal, names)))
    # Among genes or airports, a rare UNK is one of them.
    if found and sum(map(str.isupper, names)) > 0.9 * len(names):
        times = Counter(chain.from_iterable(named))
        found = {x for x in found if len(x) > 4 or times[x] >= max(0.005 * times.total(), 2)}
    return frozenset(found | _placeholder(named, names))


def _placeholder(named: Sequence[Sequence[str]], names: set[str]) -> set[str]:
    """An "X" or "other" that comes more often than any name, and is not one letter among many."""
    if not any(map(_PLACEHOLDER.fullmatch, filterfalse(str.isdecimal, names))):
        return set()
    name, times = Counter(filter(None, chain.from_iterable(named))).most_common(1)[0]
    is_apart = len(name) > 3 or sum(x.isalpha() and len(x) == len(name) for x in names) < 3
    stands_out = times > 3 and len(names) > 9 and is_apart
    return {name} if stands_out and _PLACEHOLDER.fullmatch(name) else set()


def no_one_choices(heads: Sequence[str], named: Sequence[Sequence[str]], lists: bool) -> Choices:
    """What may mean no one among the names that each head gives. Two choices are a doubt.

    `lists` says that a row has a place for each of several names, which a code can fill.
    """
    people = {head.removesuffix(".0") for head in heads}
    times = Counter(name for names in named for name in names)
    strangers = [name for name in times if name.removesuffix(".0") not in people]
    if lists:
        roster = Roster(people)
        strangers = [name for name in strangers if not roster.resolve(name)]
    sure = {name for name in strangers if is_no_one(name) or (lists and _is_mark(name))}
    if not strangers:
        return [frozenset()]
    ids = [int(name) for name in people if name.isdecimal() and len(name) < 19]
    numbered = len(ids) > 0.9 * len(people)
    most_named = max((n for name, n in times.items() if name in people), default=0)
    unlike = _unlike_names(strangers, people) if lists else set()
    unsure: set[str] = set()
    for name in sorted(set(strangers) - sure, key=lambda name: (-times[name], name))[:20]:
        coded = numbered and _is_code(name, ids, times.keys() - {name})
        if (coded and name.startswith("-")) or (name in unlike and _comes_last(name, named)):
            sure.add(name)
        elif coded or times[name] > 1:
            verdict = _fills_gaps(name, heads, named, coded, lists, times[name] > most_named)
            (sure if verdict else unsure if verdict is None else set()).add(name)
    return [frozenset(sure | unsure), frozenset(sure)] if unsure else [frozenset(sure)]


def _unlike_names(strangers: Sequence[str], people: set[str]) -> set[str]:
    """The few words among numbered people, or in lower case among capitalized ones."""
    if len(people) < 8:
        return set()
    if all(map(str.isdecimal, people)):
        unlike = {name for name in strangers if not any(map(str.isdecimal, name))}
    else:
        capitals = all(name[:1].isupper() for name in people if name)
        unlike = {name for name in strangers if capitals and name.islower()}
    return unlike if len(unlike) <= 4 else set()


def _comes_last(name: str, named: Sequence[Sequence[str]]) -> bool:
    return all(set(names[names.index(name) :]) == {name} for names in named if name in names)


def _is_mark(name: str) -> bool:
    return name.lower() in ("x", "xx", "xxx") or (not is_number(name) and is_zero(name))


def _is_code(name: str, ids: Sequence[int], others: Collection[str]) -> bool:
    if not is_whole(name):
        return False
    value = int(float(name))
    if value <= 0:
        return value < min(ids) and sum(other.startswith("-") for other in others) < 3
    near = sum(o.isdecimal() and 0.7 * value < float(o) and not _CODE.fullmatch(o) for o in others)
    return bool(_CODE.fullmatch(str(value))) and value > 1.3 * max(ids) and not near


def _fills_gaps(
    name: str,
    heads: Sequence[str],
    named: Sequence[Sequence[str]],
    coded: bool,
    lists: bool,
    most_named: bool,
) -> bool | None:
    """Whether a name without a row of its own is a filler, or `None` if that is open."""
    zero = is_zero(name)
    by_head: dict[str, list[str]] = {}
    for head, names in zip(heads, named, strict=True):
        by_head.setdefault(head, []).extend(names)
    groups = named if lists else list(by_head.values())
    with_it = [names for names in groups if name in names]
    twice = sum(names.count(name) > 1 for names in with_it)
    others_twice = sum(len(set(ns) - {name}) < len(ns) - ns.count(name) for ns in groups)
    # No one names a person twice, while a code fills every empty place.
    filler = twice >= (1 if coded and not zero else 2) and twice > 2 * others_twice
    if not lists:
        # Ties may well repeat, and 0 is often a node.
        if coded and filler and not zero:
            return True
        return None if coded and (filler or not zero) else False
    if filler and any(set(names) - {name} for names in groups):
        return True
    last = _comes_last(name, with_it)
    alone = all(len(names) == 1 for names in with_it)
    if coded:
        return True if zero and (last or len(set(map(len, groups))) == 1) else None
    padded = len(set(map(len, groups))) == 1 and len(groups[0]) > 1
    singles = sum(len(names) == 1 for names in groups) / len(groups)
    return (
        None
        if (last and padded and most_named) or (alone and singles ** len(with_it) < 0.01)
        else False
    )


def no_tie_choices(said: Counter[str], weighted: bool) -> Choices:
    """What may mean no tie among the answers for all pairs. Several choices are a doubt."""
    words = {cell for cell in said if cell not in MISSING and not is_value(cell)}
    sure = frozenset(filter(is_no_one, words))
    rest = Counter({c: n for c, n in said.items() if c not in MISSING | sure and not is_zero(c)})
    tied = rest.total() / max(said.total(), 1)
    numbers = sorted(filter(is_number, rest))
    values = dict(zip(numbers, to_numbers(numbers)[0].tolist(), strict=True))
    if codes := _odd_codes(values):
        return [sure | codes, sure]
    if tied < 0.9 or len(rest) < 2 or said.total() < 15:
        return _worded_choices(rest, sure) if not values and tied > 0.6 else [sure]
    commonest, times = rest.most_common(1)[0]
    if not values:
        clear = len(rest) == 2 and times > 0.65 * rest.total()
        return [sure | {commonest}] if clear else _worded_choices(rest, sure)
    if weighted or len(rest) > 7 or (len(rest) > 2 and times < 0.6 * rest.total()):
        return [sure]
    return [
        *dict.fromkeys([sure | {commonest}, sure | {min(values, key=values.__getitem__)}, sure])
    ]


def _worded_choices(rest: Counter[str], sure: frozenset[str]) -> Choices:
    """A scale in words: the rarer answers are likely the closer ties."""
    if not 1 < len(rest) <= 7:
        return [sure]
    ordered = [word for word, _ in rest.most_common()]
    choices = [sure.union(ordered[:count]) for count in range(1, min(len(ordered), 4))]
    return [*choices, *([sure | {ordered[1]}] if len(ordered) == 2 else []), sure]


def _odd_codes(values: dict[str, float]) -> frozenset[str]:
    """Numbers such as 9 or -1 among 0 and 1, or 99 among ranks."""
    odd = {
        c for c, v in values.items() if v < 0 or v == 10 or _CODE.fullmatch(c.removesuffix(".0"))
    }
    usual = [value for cell, value in values.items() if cell not in odd and value != 11]
    if not usual or len(odd) > 3 or not all(float(v).is_integer() for v in values.values()):
        return frozenset()
    top = max(usual)
    return frozenset(c for c in odd if top == 1 or (top <= 10 and not 0 < values[c] < 60))
