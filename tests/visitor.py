"""A visitor without a browser: it makes the same requests that the pages do."""

import requests

from tests.serving import eventually

ACTIVE = ("created", "queued", "running")
# Settings under which RMSprop does not stop by itself.
ENDLESS = {"rmsprop-max_steps": 1_000_000, "rmsprop-patience": 1_000_000}


class Visitor:
    def __init__(self, url):
        self.url, self.http = url, requests.Session()
        self.http.trust_env = False
        self.http.headers["X-Largesse"] = "1"
        self.values = {"settings.data": {}, "runs.data": {}}
        self.get("/").raise_for_status()
        self._callbacks = self.get("/_dash-dependencies").json()

    def get(self, path):
        return self.http.get(self.url + path, timeout=60)

    def post(self, path, **content):
        return self.http.post(self.url + path, timeout=60, **content)

    def trigger(self, name, value):
        """Change the property `id.property`, run its callback, and keep what comes back."""
        self.values[name] = value
        callback = next(
            each
            for each in self._callbacks
            if name in map(_name, each["inputs"]) and not each["clientside_function"]
        )
        outputs = [
            dict(zip(("id", "property"), output.rsplit(".", 1), strict=True))
            for output in callback["output"].strip(".").split("...")
            if not callback["no_output"]
        ]
        body = {
            "output": callback["output"],
            "outputs": outputs[0] if outputs and callback["output"][0] != "." else outputs,
            "changedPropIds": [name],
            **{
                kind: [each | {"value": self.values.get(_name(each))} for each in callback[kind]]
                for kind in ("inputs", "state")
            },
        }
        response = self.post("/_dash-update-component", json=body)
        response.raise_for_status()
        answer = response.json() if response.content else {}
        changes = {
            f"{identifier}.{prop}": new
            for part in ("response", "sideUpdate")
            for identifier, props in answer.get(part, {}).items()
            for prop, new in props.items()
        }
        self.values |= changes
        return changes

    def start(self, slot, trigger=None, **settings):
        """Press a job panel's button and launch its run. Returns its state, or the refusal."""
        self.values["settings.data"] = settings
        started = self.trigger(*(trigger or (f"{slot}-start.n_clicks", 1)))["started-run.data"]
        if "refusal" in started:
            return {"status": "refused", "message": started["refusal"]}
        run = started["state"]
        self.values["runs.data"][slot] = {"id": run["id"]}
        if run["status"] == "created":
            self.trigger("launched-run.data", run["id"])
        return run

    def state(self, run):
        response = self.get(f"/api/runs/{run['id']}")
        response.raise_for_status()
        return response.json()

    def wait_for(self, run, *statuses):
        return eventually(lambda: (state := self.state(run))["status"] in statuses and state)

    def finish(self, run):
        if run["status"] in ACTIVE:
            run = self.wait_for(run, "done", "failed", "canceled")
        if run.get("selects"):
            self.values["current.data"] = run["selects"]
        return run

    def cancel(self, run):
        return self.post(f"/api/runs/{run['id']}/cancel")

    def generate(self, kind="barabasi-albert", **values):
        numbers = {f"generator-{name}": value for name, value in values.items()}
        return self.finish(self.start("generate", generator=kind, **numbers))

    def answer(self):
        """The Optimize page's sentence."""
        return self.trigger("optimize-news.data", 1)["answer.children"]


def _name(dependency):
    return f"{dependency['id']}.{dependency['property']}"
