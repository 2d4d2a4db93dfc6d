"""Real networks, one click each."""

from dash import ALL, Input, Output, callback, ctx, html

from largesse.components.cards import aside
from largesse.components.job_panel import JobPanel, Request
from largesse.components.state import CURRENT_STATE, Values, arrive
from largesse.components.uploads import Upload
from largesse.compute.inputs.catalog import SAMPLES, sample_network
from largesse.compute.reading.dataset import Dataset
from largesse.server.http.visitors import visitor_data
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current, rule_in
from largesse.server.tasks import sample_download

OFFICE = JobPanel("office", at_once_below=0.5)
OFFICE_FILE = Upload("office-file")
_OFFICE_WORDS = "The paper's example: 92 office workers who met face to face. Downloaded once."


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
    fetch = sample_button(
        OFFICE.button_id, sample_download.TITLE, _OFFICE_WORDS, sample_download.CREDIT
    )
    advice = aside(
        html.A("Download it yourself", href=sample_download.ADDRESS), ", then upload it here."
    )
    fallback = [advice, OFFICE_FILE.layout("Choose the downloaded file", compact=True)]
    by_hand = html.Div(fallback, id="office-by-hand", hidden=True)
    return html.Div([fetch, OFFICE.layout(), by_hand, *buttons], className="stack")


@OFFICE.starts(Input(OFFICE.button_id, "n_clicks"), OFFICE_FILE.received)
def fetch_office(_: int, file: dict[str, str] | None) -> Request:
    if file and ctx.triggered_id != OFFICE.button_id:
        return "read", {"upload": file["id"], "filename": file["name"], "options": {}}
    return "office", {"options": {}}


@OFFICE.draws([Output("office-by-hand", "hidden")])
def offer_upload(run: Run | None) -> list[bool]:
    return [not run or run.status != "failed"]


@callback(Input({"sample": ALL}, "n_clicks"), CURRENT_STATE, prevent_initial_call=True)
def choose(clicks: list[int | None], current: Current) -> None:
    if any(clicks):
        name = ctx.triggered_id["sample"]
        dataset = Dataset(sample_network(name), {"kind": "sample", "name": name})
        arrive(visitor_data().select(dataset.under(rule_in(current["network"]))))
