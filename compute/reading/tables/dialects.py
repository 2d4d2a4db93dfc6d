"""Line styles that are rewritten as plain rows before a table is split."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from largesse.compute.reading.named_values import MOST_NAMES
from largesse.compute.reading.tables.splitting import SEPARATORS, guess_separator, split_words
from largesse.compute.support.errors import ReadError

_ATTRIBUTES = re.compile(r"[\s,;|]\{(\}|['\"].*\})\s*$")
_WEIGHT = re.compile(r"""['"]weight['"]:\s*(?:np\.\w+\()?['"]?([^,'"})]*)""", re.IGNORECASE)
_KEY = re.compile(r"'(\w[\w .-]{0,99}+)': ")
_VALUE = r"""(?:np\.\w+\()?(?:'([^']*+)'|"([^"]*+)"|(?!None\b)([\w.+-]++))"""
_AFTER_HEAD = re.compile(r":(?:\s|$)|\s(?:[-–—]|->|→)\s")
_NUMBERING = re.compile(r"^\s*\d+[.)]\s+(?=\D)")
_ARROW = re.compile(r"<?-{1,3}>|[→↔]|\s[-–—]\s|(?<!-)--(?!-)")
_NUMBER_PAIR = re.compile(r"\s*(\d+)[-–:](\d+)\s*")


def has_attribute_dicts(sample: Sequence[str]) -> bool:
    """NetworkX ends each line of an edge list with the likes of {'weight': 3}."""
    ending = [line for line in sample if line.rstrip().endswith("}")]
    return bool(ending) and all(_ATTRIBUTES.match(line, line.find("{") - 1) for line in ending)


def without_attribute_dicts(lines: Sequence[str], sample: Sequence[str]) -> list[str]:
    """Tab-separated source, target and, if any line has one, weight."""
    separator = guess_separator([line.partition("{")[0] for line in sample])
    weighted = any(_WEIGHT.search(line) for line in lines)
    rewritten = []
    head = None
    for number, line in enumerate(lines, 1):
        ends, brace, attributes = line.partition("{")
        if separator == "space":
            names = list(split_words(ends))
        else:
            names = [name for name in ends.split(SEPARATORS[separator]) if name.strip()]
        if brace and len(names) == 1 and head is not None:
            names.insert(0, head)
        elif not brace and len(names) == 2:
            # The multiline adjacency list: "node degree", then a line for each neighbor.
            head, names = names[0], []
        if names and len(names) != 2:
            raise ReadError(
                f"Line {number:,} should have 2 names before its attributes, not {len(names)}. "
                "If names hold spaces, write the file with commas between them."
            )
        if names and weighted:
            weight = _WEIGHT.search(attributes)
            names.append(weight[1] if weight else "1")
        rewritten.append("\t".join(names))
    return rewritten


def attribute_columns(text: str) -> dict[str, Callable[[], dict[int, str]]]:
    """What is in the dicts, by name and then by line."""
    names = islice(dict.fromkeys(_KEY.findall(text)), MOST_NAMES)
    return {name: partial(_attribute_by_line, text, name) for name in names}


def _attribute_by_line(text: str, name: str) -> dict[int, str]:
    pattern = re.compile(f"'{re.escape(name)}': {_VALUE}")
    found = enumerate(map(pattern.search, text.split("\n")), 1)
    return {line: "".join(value.groups("")) for line, value in found if value}


def has_heads(sample: Sequence[str]) -> bool:
    """Typed lists often read "Ann: Bob, Cy" or "1. Ann - Bob, Cy"."""
    marks = [_AFTER_HEAD.search(line, 1, 200) for line in sample]
    found = [
        mark for mark in marks if mark and not re.search('[,;:\t"]', mark.string[: mark.start()])
    ]
    if len(found) <= 0.7 * len(sample):
        return False
    if all(mark[0][0] == ":" for mark in found):
        return True
    # A dash can also be part of each name, so those after it must be heads as well.
    heads = {_head(mark.string) for mark in found}
    lists = [re.split("[,;]", mark.string[mark.end() :]) for mark in found]
    names = [name.strip() for each in lists for name in each]
    return len(names) > len(lists) and sum(name in heads for name in names) > len(names) / 2


def _head(line: str) -> str:
    return _NUMBERING.sub("", _AFTER_HEAD.split(line, maxsplit=1)[0]).strip()


def without_heads(lines: Sequence[str], sample: Sequence[str]) -> list[str]:
    listed = any(re.search("[,;]", line) for line in sample)
    spaced_names = any(" " in _head(line) for line in sample)
    between = re.compile("[,;]" if listed or spaced_names else r"\s+")
    rests = ("".join(_AFTER_HEAD.split(line, maxsplit=1)[1:]).strip() for line in lines)
    return [
        "\t".join([_head(line), *between.split(rest)])
        for line, rest in zip(lines, rests, strict=True)
    ]


def has_arrows(sample: Sequence[str]) -> bool:
    """Typed ties often read "Ann -> Bob", "Ann -- Bob" or "1-2"."""
    if any(re.search("[,;|\t]", line) for line in sample):
        return False
    # A dash also marks the diagonal of a matrix, but never in the middle of every row.
    return all(_ARROW.search(line.strip(), 1) or _NUMBER_PAIR.fullmatch(line) for line in sample)


def without_arrows(lines: Sequence[str]) -> list[str]:
    return [
        "\t".join(pair.groups() if (pair := _NUMBER_PAIR.fullmatch(line)) else _ARROW.split(line))
        for line in lines
    ]
