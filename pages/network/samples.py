"""Real networks, one click each."""

from dash import ALL, Input, callback, ctx, html

from components.state import Values, make_current
from compute.catalog import SAMPLES, sample_network
from compute.dataset import Dataset
from server.visitors import shelf


def sample_button(
    identifier: str | dict[str, str], title: str, description: str, credit: str
) -> html.Button:
    words = [html.Strong(title), html.Span(description), html.Span(credit, className="aside")]
    return html.Button(words, id=identifier, className="option")


def layout(values: Values) -> html.Div:
    buttons = [
        sample_button({"sample": name}, sample.title, sample.description, sample.citation)
        for name, sample in SAMPLES.items()
    ]
    return html.Div(buttons, className="stack")


@callback(Input({"sample": ALL}, "n_clicks"), prevent_initial_call=True)
def choose(clicks: list[int | None]) -> None:
    if any(clicks):
        name = ctx.triggered_id["sample"]
        dataset = Dataset(sample_network(name), {"kind": "sample", "name": name})
        make_current(shelf().select(dataset))
