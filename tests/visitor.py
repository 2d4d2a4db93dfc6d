"""A visitor without a browser: it makes the same requests that the pages do."""

from tests.dash_client import DashClient, json_of
from tests.serving import ENDLESS_STEPS, eventually

ACTIVE = ("created", "queued", "running")
# Settings under which RMSprop does not stop by itself.
ENDLESS = {"rmsprop-max_steps": ENDLESS_STEPS, "rmsprop-patience": ENDLESS_STEPS}


class Visitor(DashClient):
    def __init__(self, url):
        super().__init__(url)
        self.values = {"settings.data": {}, "runs.data": {}}
        self.get("/").raise_for_status()
        self.load_callbacks()

    def trigger(self, name, value):
        """Change the property `id.property`, run its callback, and keep what comes back."""
        self.values[name] = value
        return self.call(self.listening(name)[0], [name])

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
        return json_of(self.get(f"/api/runs/{run['id']}"))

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
