"""A simulated browser tab. It makes the requests of Dash's renderer and of assets/shell/jobs.js."""

import json
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import requests

from benchmarks.support.line import Line
from tests.dash_client import DashClient, Json, json_of, outputs_of
from tests.visitor import ACTIVE

# What a lost connection or a restarting server looks like.
OUTAGE = (requests.ConnectionError, requests.exceptions.ChunkedEncodingError)
# The grid's come only once it is scrolled to.
_LATE_SCRIPTS = ("dash/dcc/async-graph.js", "plotly/package_data/plotly.min.js")
_FIRST_ROWS = {"startRow": 0, "endRow": 100, "sortModel": [], "filterModel": {}}
_PATIENCE = 240


@dataclass
class Traffic:
    """The seconds of every request, and those that got an error or no answer."""

    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)


class Pupil(DashClient):
    def __init__(self, url: str, traffic: Traffic) -> None:
        super().__init__(url)
        self.traffic, self._line = traffic, Line(url)
        self._shell: set[str] = set()
        self._page: set[str] = set()

    def send(self, method: str, path: str, **content: Any) -> requests.Response:
        began = time.monotonic()
        try:
            response = self._line.ask(method, path, **content)
        except requests.RequestException as error:
            self.traffic.unanswered.append(f"{path}: {error!r}")
            raise
        self.traffic.seconds.append(time.monotonic() - began)
        if not response.ok:
            self.traffic.errors.append(f"{path}: {response.status_code}")
        response.raise_for_status()
        return response

    def arrive(self, link: str | None = None, *, scripts: bool = False) -> None:
        """Open the first page. Without `scripts`, the browser has them cached."""
        index = self.get("/").content.decode()
        if scripts:
            # What the page names comes with it.
            missing = [name for name in _LATE_SCRIPTS if f"{name.split('.')[0]}." not in index]
            late = [f"/_dash-component-suites/{name}" for name in missing]
            for path in re.findall(r'(?:src|href)="(/[^"]+)"', index) + late:
                self.get(path, stream=True)
        self._shell = self._mount(json_of(self.get("/_dash-layout")))
        self.load_callbacks()
        self.values["url.pathname"] = "/"
        self.change("restored.data", {"link": link})
        for slot in ("link", "optimize"):
            if run := self.values["runs.data"].get(slot):
                self.follow(slot, self._state(run["id"]))

    def go_to(self, path: str) -> None:
        self.change("url.pathname", path)

    def generate(self, nodes: int, seed: int) -> Json:
        self.values["settings.data"] |= {"generator-nodes": nodes, "generator-seed": seed}
        return self.start("generate")

    def upload(self, name: str, data: bytes) -> Json:
        file = json_of(self.post("/api/uploads", data=data)) | {"name": name}
        return self.start("read", "network-file-received.data", file)

    def link(self) -> str:
        self.change("copy-link.n_clicks", 1)
        return str(self.values["made-link.data"]["fragment"])

    def start(self, slot: str, button: str = "", value: Any = 1) -> Json:
        """Press a button, and watch the run to its end. Returns its last state."""
        self.values.pop("started-run.data", None)
        self.change(button or f"{slot}-start.n_clicks", value)
        started = self.values["started-run.data"]
        if "refusal" in started:
            return {"status": "refused", "message": started["refusal"]}
        self.values["runs.data"][slot] = {"id": started["state"]["id"]}
        return self.follow(slot, started["state"])

    def follow(self, slot: str, state: Json) -> Json:
        began, launched, asked, handles = time.monotonic(), -_PATIENCE, 0.0, {}
        while (now := time.monotonic()) < began + _PATIENCE:
            pause = 1.0
            with suppress(*OUTAGE):
                if state["status"] == "created" and now - launched > 4:
                    launched = asked = now
                    self.values["launched-run.data"] = state["id"]
                    handles = self._launch({})
                elif handles and now - asked > 2:
                    asked = now
                    self._launch(handles)
                if state["status"] in ACTIVE:
                    state = self._state(state["id"])
                self._draw(slot, state, just_begun=now - launched < 0.9)
                if state["status"] not in ACTIVE:
                    self._adopt(slot, state)
                    return state
                pause = 1.0 if (state["place"] or 0) > 4 else 0.08 if now - launched < 1.5 else 0.3
            time.sleep(pause)
        return {"status": "hung", "message": ""}

    def _state(self, run: str) -> Json:
        return json_of(self.get(f"/api/runs/{run}"))

    def _launch(self, handles: Json) -> Json:
        (callback,) = self.listening("launched-run.data")
        answer = self.ask(callback, ["launched-run.data"], handles)
        return {name: answer[name] for name in ("cacheKey", "job") if name in answer}

    def _draw(self, slot: str, state: Json, *, just_begun: bool) -> None:
        drawn = (self.values.get(f"{slot}-drawn.data") or {}).get("token")
        waits = just_begun and state["status"] in ACTIVE and not state["revision"]
        if state["token"] != drawn and not waits:
            self.change(f"{slot}-news.data", time.monotonic())

    def _adopt(self, slot: str, state: Json) -> None:
        run = self.values["runs.data"][slot]
        if state["selects"] and not run.get("adopted"):
            self.change("current.data", state["selects"])
            run["adopted"] = True
        if state["restores"]:
            self.values["runs.data"] |= state["restores"]["runs"]

    def change(self, name: str, value: Any) -> None:
        """Set the property `id.property`, and run the callbacks that follow from it."""
        self.values[name] = value
        self._run(self.listening(name), [name])

    def listening(self, name: str) -> list[Json]:
        return list(filter(self._is_shown, super().listening(name)))

    def _is_shown(self, callback: Json) -> bool:
        names = (name for name in _components(callback) if "ALL" not in name)
        return all(name in self._shell or name in self._page for name in names)

    def _run(self, callbacks: list[Json], changed: list[str]) -> None:
        for callback in callbacks:
            changes = self.call(callback, changed)
            if "ready.data" in changes:
                self._run(self.listening("current.data"), ["current.data"])
                self.go_to("/")
            if "page.children" in changes:
                self._open(changes["page.children"])

    def _open(self, layout: Json) -> None:
        self._page = self._mount(layout)
        self.values["donations-grid.getRowsRequest"] = _FIRST_ROWS
        first = [
            callback
            for callback in filter(self._is_shown, self.callbacks)
            if not callback["prevent_initial_call"] and _components(callback) & self._page
        ]
        self._run(first, [])

    def _mount(self, part: Any) -> set[str]:
        """Take the properties of a layout's components, and return their ids."""
        if isinstance(part, list):
            return set().union(*map(self._mount, part))
        if not isinstance(part, dict) or "props" not in part:
            return set()
        inside = self._mount(part["props"].get("children"))
        if not (name := part["props"].get("id")):
            return inside
        if isinstance(name, dict):
            name = json.dumps(name, sort_keys=True, separators=(",", ":"))
        self.values |= {f"{name}.{k}": v for k, v in part["props"].items() if k != "children"}
        return inside | {name}


def insisting(action: Callable[[], Any], tries: int = 40) -> Any:
    """Do it again while the server cannot be reached, as a person would."""
    for _ in range(tries - 1):
        with suppress(*OUTAGE):
            return action()
        time.sleep(2)
    return action()


def _components(callback: Json) -> set[str]:
    return {each["id"] for each in callback["inputs"] + outputs_of(callback)}
