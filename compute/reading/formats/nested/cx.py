"""Cytoscape's and NDEx's CX and CX2: a JSON list of aspects, each of which may come in pieces."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.documents import parse_json
from largesse.compute.reading.formats.declared import NAME_KEYS, WEIGHT_KEYS, Declared
from largesse.compute.reading.formats.nested.json_values import scalar, whole_text
from largesse.compute.reading.named_values import NamedValues
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_OPENING = re.compile(r'\[\s*+\{\s*+"')
_SIGNATURE = re.compile(
    r'"(CXVersion|numberVerification)"\s*+:'
    r'|\{\s*+"(metaData|attributeDeclarations|networkAttributes)"\s*+:\s*+\['
    r'|\{\s*+"nodes"\s*+:\s*+\[\s*+\{[^{}]*"@id"'
    r'|\{\s*+"edges"\s*+:\s*+\[\s*+\{(?=[^{}]*"s"\s*+:)[^{}]*"t"\s*+:'
)
_USED_KEYS = frozenset({*NAME_KEYS, *WEIGHT_KEYS})
# CX writes these on the element itself.
_SHORT_NAMES = {"node": {"n": "name", "r": "represents"}, "edge": {"i": "interaction"}}

Record = dict[str, Any]
Aspects = dict[str, list[Record]]


def _read(source: UnpackedFile) -> Ties:
    aspects = _aspects(parse_json(source.text, "CX file"))
    require_nodes(len(aspects["nodes"]))
    require_records(len(aspects["edges"]), "ties")
    _require_whole(aspects)
    graph = Declared()
    for node, fields in zip(aspects["nodes"], _attributes(aspects, "node"), strict=True):
        names = (fields.get(key) for key in ("name", "n", *NAME_KEYS))
        graph.add_node(_id(node), next((_text(name) for name in names if name is not None), None))
    edges = zip(aspects["edges"], _attributes(aspects, "edge"), strict=True)
    for number, (edge, fields) in enumerate(edges, 1):
        if edge.get("s") is None or edge.get("t") is None:
            raise ReadError(f"Edge {number:,} of the CX file lacks a source or a target.")
        key = next((key for key in WEIGHT_KEYS if fields.get(key) is not None), None)
        graph.weight_keys.add(key or "weight")
        graph.add_tie(_text(edge["s"]), _text(edge["t"]), _text(fields[key]) if key else None)
    _describe(graph.node_values, aspects, "node", list(map(_id, aspects["nodes"])))
    _describe(graph.tie_values, aspects, "edge", range(len(aspects["edges"])))
    ties = graph.to_ties(lambda edge: f"Edge {edge + 1:,}")
    if (count := len({_id(each) for each in aspects["cySubNetworks"]})) > 1:
        return ties.noting(f"Read the collection's {count:,} networks as one.")
    return ties


def _aspects(document: Any) -> Aspects:
    if not isinstance(document, list):
        raise ReadError("The CX file is not a list of aspects.")
    aspects: Aspects = defaultdict(list)
    for piece in document:
        for name, elements in _record(piece).items():
            if isinstance(elements, list):
                aspects[name] += map(_record, elements)
    return aspects


def _require_whole(aspects: Aspects) -> None:
    for status in aspects["status"]:
        if status.get("success") is False:
            reason = f": {quoted(status['error'])}" if status.get("error") else ""
            raise ReadError(f"The CX file is cut short, since its export failed{reason}.")


def _declarations(aspects: Aspects, kind: str) -> dict[str, Record]:
    declared: Record = {}
    for declarations in aspects["attributeDeclarations"]:
        declared |= _record(declarations.get(f"{kind}s"))
    return {name: _record(declaration) for name, declaration in declared.items()}


def _describe(
    values: NamedValues, aspects: Aspects, kind: str, owners: Sequence[int | str]
) -> None:
    def add(owner: int | str | None, name: str, value: Any) -> None:
        if owner is not None and (cell := scalar(value)) is not None:
            values.add(owner, whole_text(name), cell)

    declared, elements = _declarations(aspects, kind), aspects[f"{kind}s"]
    full_names = {_text(d["a"]): name for name, d in declared.items() if "a" in d}
    for name, declaration in declared.items():
        if (default := scalar(declaration.get("v"))) is not None:
            values.set_default(whole_text(name), default)
    for owner, element in zip(owners, elements, strict=True):
        for key, name in _SHORT_NAMES[kind].items():
            add(owner, name, element.get(key))
        for key, value in _record(element.get("v")).items():
            add(owner, full_names.get(key, key), value)
    if apart := aspects[f"{kind}Attributes"]:
        by_id = dict(zip(map(_id, elements), owners, strict=True))
        for attribute in apart:
            ids = attribute.get("po")
            for each in ids if isinstance(ids, list) else [ids]:
                add(by_id.get(_text(each)), str(attribute.get("n", "")), attribute.get("v"))


def _attributes(aspects: Aspects, kind: str) -> list[Record]:
    """For each node or edge, its attributes by their full names in lower case."""
    wanted = {
        key: d for key, d in _declarations(aspects, kind).items() if key.lower() in _USED_KEYS
    }
    full_names = {_text(d["a"]): key for key, d in wanted.items() if "a" in d}
    defaults = {key.lower(): d["v"] for key, d in wanted.items() if "v" in d}
    # CX lists attributes apart from their owners, and CX2 inside them.
    apart: dict[str, Record] = defaultdict(dict)
    for attribute in aspects[f"{kind}Attributes"]:
        owners = attribute.get("po")
        if (key := _text(attribute.get("n")).lower()) in _USED_KEYS:
            for owner in owners if isinstance(owners, list) else [owners]:
                apart[_text(owner)][key] = attribute.get("v")
    return [
        defaults
        | {"n": element.get("n")}
        | apart.get(_id(element), {})
        | {full_names.get(k, k).lower(): v for k, v in _record(element.get("v")).items()}
        for element in aspects[f"{kind}s"]
    ]


def _record(value: Any) -> Record:
    return value if isinstance(value, dict) else {}


def _id(element: Record) -> str:
    return _text(element.get("@id", element.get("id")))


def _text(value: Any) -> str:
    return whole_text(str(value))


def _recognizes(source: UnpackedFile) -> bool:
    return bool(_OPENING.match(source.start) and _SIGNATURE.search(source.start))


FORMAT = Format("cx", "Cytoscape CX or CX2", _read, _recognizes)
