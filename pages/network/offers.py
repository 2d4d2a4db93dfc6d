"""The readings on offer when a file draws a question, side by side."""

from dataclasses import dataclass
from typing import Any

from dash import ALL, Input, Output, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from largesse.components.cards import card
from largesse.components.controls import button
from largesse.components.network.thumbnail import thumbnail
from largesse.components.state import Values, change_setting, widget
from largesse.compute.population.selection import Selection
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.wording import counted
from largesse.server.errors import MissingError
from largesse.server.runs.records import Run, load_run
from largesse.server.tasks.reading_output import Findings, Question, StoredOffer, but_weights

# Both a store and a setting: {"run": id, "open": bool}, once the user has opened or closed them.
FOLDING = "offers-folding"
CHOSEN = Input({"offer": ALL, "of": ALL}, "n_clicks")
_MOST_ROOMY = 6


@dataclass(frozen=True)
class Asked:
    """The question behind a run: its own, or the one that it answers. `run_id` drew it."""

    run_id: str
    question: Question

    @classmethod
    def behind(cls, run: Run | None) -> "Asked | None":
        if run is None or run.restores:
            return None
        if question := Findings.of(run).question:
            return cls(run.id, question)
        if "answers" not in run.params:
            return None
        try:
            asking = load_run(run.params["answers"], run.owner)
        except MissingError:
            return None
        question = Findings.of(asking).question
        return cls(asking.id, question) if question else None


def layout(values: Values) -> list[Any]:
    return [html.Div(id="offers"), dcc.Store(id=FOLDING, data=values.get(FOLDING))]


def draw(run: Run | None, current: Dataset, folding: object) -> list[Any]:
    asked = Asked.behind(run)
    if run is None or asked is None:
        return []
    filename, offers = run.params["filename"], asked.question.offers
    unanswered = asked.run_id == run.id
    options = current.origin.get("options") if current.origin.get("filename") == filename else None
    in_use = but_weights(options) if isinstance(options, dict) and not unanswered else None
    chosen = next((offer for offer in offers if offer.options == in_use), None)
    if chosen and "where" in chosen.options:
        # The panel beside the drawing may have chosen other rows since.
        offered = Selection(where=chosen.options["where"]).where
        chosen = chosen if offered == current.network.selection.tie_conditions else None
    if folding == {"run": run.id, "open": True} or (
        unanswered and folding != {"run": run.id, "open": False}
    ):
        return [_opened(run, asked, chosen, current.network.name)]
    return [_closed(run, len(offers), chosen, unanswered=unanswered)]


def _fold_button(label: str, run: Run, *, opens: bool) -> html.Button:
    return button(label, {"fold-offers": run.id, "open": opens})


def _opened(run: Run, asked: Asked, chosen: StoredOffer | None, current: str) -> html.Div:
    filename, question = run.params["filename"], asked.question
    offers = question.offers
    title = "Which network do you mean" if len(offers) > 1 else "Is this the network you mean"
    tiles = [
        _tile({"offer": place, "of": asked.run_id}, offer, offer is chosen)
        for place, offer in enumerate(offers)
    ]
    shown = card(
        f"{title}?",
        html.P([html.Strong(filename), f": {question.text}"]),
        html.P(["Until you choose, the current network stays ", html.Strong(current), "."]),
        html.Div(tiles, className="offers many" if len(offers) > _MOST_ROOMY else "offers"),
        tools=[_fold_button("Not now", run, opens=False)],
        kind="asking",
    )
    return html.Div(shown, id=f"question-{run.id}", key=run.id, **widget("question"))


def _tile(identifier: dict[str, Any], offer: StoredOffer, chosen: bool) -> html.Button:
    words = [
        html.Span(offer.sentence),
        html.Strong(f"{counted(offer.nodes, 'node')}, {counted(offer.ties, 'tie')}"),
    ]
    if len(offer.pairs) < offer.ties:
        part = f"Only {len(offer.pairs):,} ties are drawn"
        words.append(html.Span(part, className="aside"))
    if offer.caution:
        words.append(
            html.Span("Leaves out much of the file", className="caution", title=offer.caution)
        )
    words.append(html.Span("✓ In use" if chosen else "Use this one", className="action"))
    state: dict[str, Any] = {"aria-current": str(chosen).lower()}
    parts = [thumbnail(offer.points, offer.pairs), html.Span(words, className="words")]
    return html.Button(parts, id=identifier, className="option offer", **state)


def _closed(run: Run, count: int, chosen: StoredOffer | None, *, unanswered: bool) -> html.Div:
    name = html.Strong(run.params["filename"])
    words: list[Any]
    if chosen:
        words = [html.Strong("Your choice: "), f"{chosen.sentence}."]
    elif unanswered:
        words = [name, " is not in use until you choose how to read it."]
    else:
        words = [name, f" has {counted(count, 'reading')} on offer."]
    label = "Choose another reading" if chosen and count > 1 else "Show the readings"
    parts = [html.P(words), _fold_button(label, run, opens=True)]
    return html.Div(parts, className="card asked")


@callback(
    Output(FOLDING, "data"),
    Input({"fold-offers": ALL, "open": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def fold_offers(clicks: list[int | None]) -> dict[str, Any]:
    if not any(clicks):
        raise PreventUpdate
    folding = {"run": ctx.triggered_id["fold-offers"], "open": ctx.triggered_id["open"]}
    change_setting(FOLDING, folding)
    return folding
