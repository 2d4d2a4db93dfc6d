"""What the words in a header row say about their columns."""

import re
from collections.abc import Sequence
from itertools import combinations

# Pairs of headings for the two ends of a tie, the surest first.
_ENDS = [
    tuple(pair.split("/"))
    for pair in re.findall(
        r"\S+",
        """source/target from/to ego/alter src/dst src/dest src/tgt src/trg source/destination
        origin/destination sender/receiver sender/recipient donor/recipient giver/receiver
        actor/receiver actor/recipient actor/partner nominator/nominee caller/callee
        follower/followee parent/child tail/head i/j u/v von/nach quelle/ziel origen/destino
        source/cible""",
    )
]
_FILLER = re.compile(r"^(node|id)(?=...)|(node)?(id|name|label)$|node$")
_WEIGHT = re.compile(
    r"weights?|w|wt|values?|counts?|strength|n|freq|frequency|duration|intensity|ties?|score"
    r"|gewicht|poids|peso"
)
_TIME = re.compile(
    r"t|ts|(start|end|unix|contact)?(date|time|datetime)(stamp|step)?|day|year|onset|start"
)
_INDEX = re.compile(r"|unnamed\d+|(edge|row)?(id|index|idx|no|nr|key|number)|row")
_NOMINATION = re.compile(r"nomin|^nom$|friend|choice|neighbo|alter|contact|partner|target")
_RANK = re.compile(r"best|first|second|third|fourth|fifth|sixth|\d\d?(st|nd|rd|th)")
_MOST_COLUMNS = 60


def plain(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading[:100].casefold())


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if the header uses well-known words for them."""
    words = [plain(heading) for heading in header[:_MOST_COLUMNS]]
    for spelled in (words, [_FILLER.sub("", word) for word in words]):
        for source, target in _ENDS:
            if source in spelled and target in spelled:
                return spelled.index(source), spelled.index(target)
    return None


def names_both_ends(row: Sequence[str]) -> bool:
    return named_ends(row) is not None


def paired_headings(header: Sequence[str]) -> list[tuple[int, int]]:
    """Columns headed like "person 1" and "person 2", or "gene A" and "gene B"."""
    words = [plain(heading) for heading in header[:_MOST_COLUMNS]]
    return [
        (left, right)
        for (left, one), (right, other) in combinations(enumerate(words), 2)
        if one[:-1] == other[:-1] != ""
        and (one == other or one[-1] + other[-1] in ("12", "ab", "ij", "xy"))
    ]


def weight_column(header: Sequence[str], free: Sequence[int]) -> int | None:
    """The column among `free` whose heading best suggests a weight."""
    words = {column: plain(header[column]) for column in free}
    for pattern in ("weights?", ".*weight.*", _WEIGHT):
        for column, word in words.items():
            if re.fullmatch(pattern, word) and "unweighted" not in word:
                return column
    return None


def is_time(heading: str) -> bool:
    return _TIME.fullmatch(plain(heading)) is not None


def is_index(heading: str) -> bool:
    return _INDEX.fullmatch(plain(heading)) is not None


def is_familiar(heading: str) -> bool:
    word = plain(heading)
    return len(word) > 2 and bool(_WEIGHT.fullmatch(word) or _TIME.fullmatch(word))


def nomination_columns(header: Sequence[str]) -> list[int]:
    """Columns headed like "friend 1" or "second choice", beside a column for who names them."""
    families: dict[str, list[int]] = {}
    for column, heading in enumerate(header):
        word = plain(heading)
        if (stem := _RANK.sub("", word.rstrip("0123456789"))) != word and _NOMINATION.search(stem):
            families.setdefault(stem, []).append(column)
    columns = max(families.values(), key=len, default=[])
    # Two such columns on their own, or after a time, are the two ends of a tie.
    others = [header[index] for index in set(range(len(header))).difference(columns)]
    has_head = any(word and not is_time(word) and not is_familiar(word) for word in others)
    return columns if len(columns) > 1 and has_head else []
