"""Turns what a plot or a network view shows into a file. assets/shell/exports.js asks for it."""

import json
from typing import Any

from dash import Input, Output, callback, dcc, html
from werkzeug.utils import secure_filename

from largesse.components.controls import Number
from largesse.components.network.picture import network_figure
from largesse.components.notices import notify
from largesse.components.publishing.figure_data import figure_csv
from largesse.components.publishing.sizes import WIDTH, pixels
from largesse.components.state import Values

# assets/shell/exports.js has a field for it in every menu.
WIDTH_SETTING = Number("figure-width", WIDTH, optional=f"{WIDTH.default:g}")


def figure_width(values: Values) -> float:
    return float(WIDTH_SETTING.read(values) or WIDTH.default)


def layout() -> html.Div:
    default: dict[str, Any] = {"data-default": f"{WIDTH.default:g}"}
    parts = [dcc.Store(id="figure-request"), dcc.Download(id="figure-file")]
    return html.Div(parts, id="figure-saving", **default)


@callback(Output("figure-file", "data"), Input("figure-request", "data"), prevent_initial_call=True)
def save_figure(text: str) -> Any:
    # Matplotlib takes half a second and 30 MB, which most servers never need.
    from largesse.components.publishing.printing import missing_letters, printed

    request = json.loads(text)
    kind, width = request["kind"], figure_width({WIDTH_SETTING.name: request["width"]})
    figure = request.get("figure") or network_figure(request["scene"], pixels(width))
    if kind == "png" and (note := missing_letters(figure)):
        notify(note)
    data = figure_csv(figure) if kind == "csv" else printed(figure, kind, width)
    return dcc.send_bytes(data, secure_filename(f"{request['name']}.{kind}"))
