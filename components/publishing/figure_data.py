"""The numbers behind a figure, as a table."""

import html
from collections.abc import Sequence
from typing import Any

from largesse.compute.exports.tables import to_csv
from largesse.plots.figures import Figure, Trace


def figure_csv(figure: Figure) -> bytes:
    tables = [
        _columns(trace, figure["layout"])
        for trace in figure["data"]
        if trace.get("meta") != "decoration"
    ]
    header = list(dict.fromkeys(name for table in tables for name in table))
    rows = [
        [_cell(table[name][row]) if name in table else None for name in header]
        for table in tables
        for row in range(len(table["series"]))
    ]
    return to_csv(header, rows)


def _columns(trace: Trace, layout: Figure) -> dict[str, Sequence[Any]]:
    x, y = (layout[name]["title"]["text"] for name in ("xaxis", "yaxis"))
    marker = trace.get("marker", {})
    columns = {
        "series": [trace["name"]] * len(trace["x"]),
        # Step 0 has no place on a logarithmic axis, so such a curve carries its true steps.
        x: trace["customdata"] if trace.get("meta") == "grows" else trace["x"],
        y: trace["y"],
        "label": trace.get("text"),
        "standard error": trace.get("error_y", {}).get("array"),
    }
    if trace.get("meta") == "row":
        del columns[y]
    if trace.get("meta") == "grid":
        # Its axes only count the cells, so each cell carries its two names and its value.
        columns[x], columns[y], columns["amount"] = zip(*trace["customdata"], strict=True)
    if "colorbar" in marker:
        columns[marker["colorbar"]["title"]["text"]] = marker["color"]
    return {name: values for name, values in columns.items() if values is not None}


def _cell(value: object) -> object:
    return html.unescape(value) if isinstance(value, str) else value
