"""Networks in JSON: node-link, Cytoscape, lists of pairs, and nodes mapped to their neighbors."""

import json
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from largesse.compute.population.ties import Column, Ties
from largesse.compute.reading.content import Format, UnpackedFile, opens_with
from largesse.compute.reading.formats.declared import (
    NAME_KEYS,
    WEIGHT_KEYS,
    Declared,
)
from largesse.compute.reading.formats.nested.json_matrices import as_matrix
from largesse.compute.reading.formats.nested.json_values import as_text, scalar, whole_text
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.reading.tables.headings import named_ends
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import listed, quoted

_WRAPPERS = ("elements", "graph", "graphs", "network", "data")
_LINK_KEYS = ("links", "edges", "ties")
_FIELD_HOLDERS = ("data", "attributes", "metadata")
_ID_KEYS = ("id", "key")
_ELEMENT_STATE = frozenset(
    {"group", "classes", "removed", "selectable", "locked", "grabbed", "grabbable", "pannable"}
)

Record = dict[str, Any]


def _read(source: UnpackedFile) -> Ties:
    document = _parse(source.text)
    if isinstance(document, list) and (ties := as_matrix(document)):
        return ties
    notes: list[str] = []
    graph = Declared()
    nodes, links = _find_lists(document, graph, notes)
    require_nodes(len(nodes))
    require_records(len(links), "ties")
    _add_links(graph, links)
    _add_nodes(graph, nodes, notes)
    return graph.to_ties(lambda link: f"Link {link + 1:,}").noting(*notes)


def _parse(text: str) -> Any:
    require_records((text.count("{") + text.count("[")) // 2, "JSON objects")
    if text.lstrip().startswith("//"):
        text = re.sub(r"(?m)^[ \t]*//.*", "", text)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and error.lineno == 2 and text.startswith("{"):
            # JSON Lines. The commas leave every line's number as it was.
            return _parse("[" + re.sub(r"\}[ \t]*+\n(?=\s*+\{)", "},\n", text) + "]")
        unclosed = error.msg != "Extra data" and not re.search(r"[\]}]", text[error.pos :])
        if unclosed or error.msg.startswith("Unterminated"):
            raise ReadError(f"The JSON is cut short at line {error.lineno:,}.") from error
        place = f"Line {error.lineno:,}, column {error.colno:,}"
        raise ReadError(f"{place} is not valid JSON: {error.msg}.") from error
    except RecursionError as error:
        raise ReadError("The JSON is nested too deeply to be a network.") from error
    except ValueError as error:
        raise ReadError("The JSON holds a number with thousands of digits.") from error


def _lowered(record: Record) -> Record:
    return {key.strip().lower(): value for key, value in record.items()}


def _flattened(record: Record) -> Record:
    """Cytoscape keeps an element's fields under "data", and Graphology under "attributes"."""
    for key in _FIELD_HOLDERS:
        if isinstance(record.get(key), dict):
            return {**record[key], **record}
    return record


def _find_lists(document: Any, graph: Declared, notes: list[str]) -> tuple[list[Any], list[Any]]:
    """The nodes and the links. What is said of their direction goes to `graph`."""
    for _ in _WRAPPERS:
        if isinstance(document, list):
            if not (document and isinstance(document[0], dict) and "nodes" in document[0]):
                return _split_elements(document)
            if len(document) > 1:
                notes.append(f"The file holds {len(document):,} graphs; read the first.")
            document = document[0]
        if not isinstance(document, dict):
            break
        fields = _lowered(document)
        graph.directed |= fields.get("directed") is True
        options = fields.get("options")  # Graphology's.
        graph.mutual |= isinstance(options, dict) and options.get("type") == "undirected"
        graph.mutual = not graph.directed and (graph.mutual or fields.get("directed") is False)
        nodes = _node_list(fields.get("nodes") or fields.get("vertices"))
        if isinstance(fields.get("adjacency"), list):
            links = _adjacency_links(nodes, fields["adjacency"])
            return nodes, links if graph.directed else _each_tie_once(links, graph)
        lists = [fields[key] for key in _LINK_KEYS if isinstance(fields.get(key), list)]
        if lists:
            return nodes, max(lists, key=len)
        inner = next((fields[key] for key in _WRAPPERS if fields.get(key)), None)
        if inner is None:
            if links := _links_by_column(document):
                return [], links
            if not nodes and document and all(map(_is_neighbor_list, document.values())):
                notes.append("Read each key as a node, and its value as that node's neighbors.")
                return [], _each_tie_once(_neighbor_links(document), graph)
            break
        document = inner
    keys = f" Its keys are {listed(list(document))}." if isinstance(document, dict) else ""
    raise ReadError(f'The JSON has no list of "links" or "edges".{keys if document else ""}')


def _links_by_column(document: Record) -> list[Any]:
    """pandas and R write a table as one list or mapping for each column."""
    ends = named_ends(list(document))
    # Nodes that are called i and j, or u and v, have lists of neighbors instead.
    if ends is None or len(list(document)[ends[0]]) == 1:
        return []
    columns = [list(c.values()) if isinstance(c, dict) else c for c in document.values()]
    if not all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns):
        raise ReadError("The JSON's columns are not lists of one length.")
    return [dict(zip(document, row, strict=True)) for row in zip(*columns, strict=True)]


def _split_elements(elements: list[Any]) -> tuple[list[Any], list[Any]]:
    """Cytoscape.js may mix nodes and edges in one list."""
    nodes: list[Any] = []
    links: list[Any] = []
    for element in elements:
        data = element.get("data") if isinstance(element, dict) else None
        is_node = isinstance(data, dict) and not ("source" in data or "target" in data)
        (nodes if is_node else links).append(element)
    return nodes, links


def _node_list(nodes: Any) -> list[Any]:
    if isinstance(nodes, dict):
        return [
            {**(node if isinstance(node, dict) else {"label": node}), "id": key}
            for key, node in nodes.items()
        ]
    return nodes if isinstance(nodes, list) else []


def _node_record(node: Any) -> Record:
    return _lowered(_flattened(node)) if isinstance(node, dict) else {"id": node}


def _is_neighbor_list(value: Any) -> bool:
    if isinstance(value, list):
        return not any(isinstance(item, dict) for item in value)
    return isinstance(value, dict)


def _neighbor_links(neighbors: Record) -> list[Any]:
    links = []
    for node, named in neighbors.items():
        for other in named:
            detail = named[other] if isinstance(named, dict) else {}
            fields = detail if isinstance(detail, dict) else {"weight": detail}
            links.append({**fields, "source": node, "target": other})
    return links


def _adjacency_links(nodes: list[Any], adjacency: list[Any]) -> list[Any]:
    """NetworkX's adjacency_data: a list of neighbors for each node, in the nodes' order."""
    if len(nodes) != len(adjacency) or not all(isinstance(row, list) for row in adjacency):
        raise ReadError('The JSON\'s "adjacency" needs one list for each node.')
    return [
        {**_neighbor_fields(other), "source": head, "target": _node_record(other).get("id")}
        for head, row in zip((_node_record(n).get("id") for n in nodes), adjacency, strict=True)
        for other in row
    ]


def _neighbor_fields(neighbor: Any) -> Record:
    """Names stay as they are written, except those that decide which ties there are."""
    fields = _flattened(neighbor) if isinstance(neighbor, dict) else {}
    return {
        plain if plain == "weight" else key: value
        for key, value in fields.items()
        if (plain := key.strip().lower()) not in ("id", "source", "target")
    }


def _each_tie_once(links: list[Record], graph: Declared) -> list[Record]:
    """Where both ends list every tie alike, keeping both would double its weight."""
    keys = [(as_text(x["source"]), as_text(x["target"]), as_text(x.get("weight"))) for x in links]
    if set(keys) != {(target, source, weight) for source, target, weight in keys}:
        return links
    graph.mutual = True
    return [link for link, key in zip(links, keys, strict=True) if key[0] <= key[1]]


def _add_links(graph: Declared, links: Sequence[Any]) -> None:
    # Links nearly always share their keys, so each set of keys is worked out only once.
    layouts: dict[tuple[str, ...], tuple[str, str, str | None]] = {}
    described: dict[str, None] = {}
    for number, written in enumerate(links, 1):
        link = _pair_record(written) if isinstance(written, list) else written
        if not isinstance(link, dict):
            raise ReadError(
                f"Link {number:,} is {quoted(as_text(link))}, not a source and a target."
            )
        if not link.keys().isdisjoint(_FIELD_HOLDERS):
            link = _flattened(link)
        keys = tuple(link)
        if keys not in layouts:
            layouts[keys] = _link_layout(keys, number)
            graph.weight_keys.add((layouts[keys][2] or "weight").strip().lower())
            for key, value in _own_fields(written).items():
                if key not in layouts[keys][:2] and not isinstance(value, list | dict):
                    described[key] = None
        source, target, weight = layouts[keys]
        if link[source] is None or link[target] is None:
            raise ReadError(f"Link {number:,} has null for its source or its target.")
        value = None if weight is None or link[weight] is None else as_text(link[weight])
        graph.add_tie(_end(link[source]), _end(link[target]), value)
    names = [key for key in described if graph.tie_values.admits(key)]
    graph.columns = tuple(Column(whole_text(k), partial(_link_values, links, k)) for k in names)
    for key, both_ways in (("directed", "false"), ("undirected", "true")):
        if key in described:
            says = _link_values(links, key)
            graph.contrary = [
                row
                for row, said in enumerate(says)
                if said is not None and (said == both_ways) != graph.mutual
            ]


def _pair_record(link: list[Any]) -> Any:
    if len(link) not in (2, 3):
        return link
    detail = link[2] if len(link) == 3 else {}
    fields = detail if isinstance(detail, dict) else {"weight": detail}
    return {**fields, "source": link[0], "target": link[1]}


def _own_fields(element: Any) -> Record:
    """Without the state that Cytoscape.js keeps beside an element's data."""
    if isinstance(element, list):
        element = _pair_record(element)
    if isinstance(element.get("data"), dict):
        element = {key: value for key, value in element.items() if key not in _ELEMENT_STATE}
    return _flattened(element)


def _link_values(links: Sequence[Any], key: str) -> list[object]:
    return [scalar(_own_fields(link).get(key)) for link in links]


def _link_layout(keys: Sequence[str], number: int) -> tuple[str, str, str | None]:
    ends = named_ends(keys)
    if ends is None:
        raise ReadError(f"Link {number:,} lacks a source or a target: it has {listed(keys)}.")
    spelled = {key.strip().lower(): key for key in keys}
    weight = next((key for key in WEIGHT_KEYS if key in spelled), None)
    return keys[ends[0]], keys[ends[1]], spelled[weight] if weight else None


def _end(value: Any) -> str:
    # D3 replaces the ends of links by the nodes themselves, and people save that.
    if isinstance(value, dict):
        value = _first(_node_record(value), (*_ID_KEYS, *NAME_KEYS, "index")) or value
    return as_text(value)


def _first(record: Record, keys: Sequence[str]) -> str | None:
    return next((as_text(record[key]) for key in keys if record.get(key) is not None), None)


def _add_nodes(graph: Declared, written: list[Any], notes: list[str]) -> None:
    """Key the nodes by whatever the links use: ids, names or positions in the list."""
    nodes = list(map(_node_record, written))
    ids = [_first(node, _ID_KEYS) for node in nodes]
    names = [_first(node, NAME_KEYS) for node in nodes]
    ends = {*graph.sources, *graph.targets}
    has_ids = any(key is not None for key in ids)
    choices: dict[str, Sequence[str | None]] = {
        "id": ids,
        "index": [_first(node, ["index"]) for node in nodes],
        "position, counting from 0": [str(position) for position in range(len(nodes))],
        "name": names,
        "position, counting from 1": [str(position + 1) for position in range(len(nodes))],
    }
    matches = {way: len(ends.intersection(keys)) for way, keys in choices.items()}
    way = max(matches, key=matches.__getitem__)
    if has_ids and matches["id"] and matches[way] < len(ends):
        way = "id"
    if way.startswith("position") and matches[way] < len(ends):
        stray = min(ends.difference(choices[way]))
        raise ReadError(f"A link refers to {quoted(stray)}, which is not among the nodes.")
    if way != "id" and (has_ids or way.endswith("1")):
        notes.append(f"Matched the links to the nodes by {way}.")
    for key, node_id, name, node in zip(choices[way], ids, names, written, strict=True):
        if key is not None:
            graph.add_node(key, name or node_id)
            if isinstance(node, dict) and (len(node) > 1 or "id" not in node):
                _describe_node(graph, key, node)


def _describe_node(graph: Declared, node_id: str, node: Record) -> None:
    fields = _own_fields(node)
    skipped = ("id", "index") if "id" in fields else (*_ID_KEYS, "index")
    for name, value in fields.items():
        if name.lower() not in skipped and (cell := scalar(value)) is not None:
            graph.node_values.add(node_id, whole_text(name), cell)


def _resembles(source: UnpackedFile) -> bool:
    return source.extension in (".json", ".cyjs") and source.body.startswith(("{", "["))


_OPENING = opens_with(r"""\{\s*("[^"]*"\s*:|\}|"[^"]*$|$|'|\w+\s*:|//|/\*)|\[\s*([\[{\]]|$)""")
FORMAT = Format("json", "Node-link or Cytoscape JSON", _read, _OPENING, _resembles)
