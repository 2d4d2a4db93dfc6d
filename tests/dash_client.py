"""The HTTP protocol of Dash's renderer, for the tests' visitors and the benchmarks' pupils."""

from typing import Any

import orjson
import requests

Json = dict[str, Any]


class DashClient:
    """One cookie jar, and the `values` of a page's properties by `id.property`."""

    def __init__(self, url: str) -> None:
        self.url, self.http = url, requests.Session()
        self.http.trust_env = False
        self.http.headers["X-Largesse"] = "1"
        self.values: Json = {}
        self.callbacks: list[Json] = []

    def send(self, method: str, path: str, **content: Any) -> requests.Response:
        return self.http.request(method, self.url + path, timeout=60, **content)

    def get(self, path: str, **content: Any) -> requests.Response:
        return self.send("GET", path, **content)

    def post(self, path: str, **content: Any) -> requests.Response:
        return self.send("POST", path, **content)

    def load_callbacks(self) -> None:
        listed = json_of(self.get("/_dash-dependencies"))
        self.callbacks = [each for each in listed if not each["clientside_function"]]

    def listening(self, name: str) -> list[Json]:
        return [each for each in self.callbacks if name in map(_name, each["inputs"])]

    def ask(self, callback: Json, changed: list[str], handles: Json | None = None) -> Json:
        """The server's whole answer. `handles` name a background job that is under way."""

        def filled(each: Json) -> Any:
            return [] if "ALL" in each["id"] else each | {"value": self.values.get(_name(each))}

        outputs = list(map(_as_sent, outputs_of(callback)))
        body = {
            "output": callback["output"],
            "outputs": outputs[0] if outputs and callback["output"][0] != "." else outputs,
            "changedPropIds": changed,
            **{kind: [filled(each) for each in callback[kind]] for kind in ("inputs", "state")},
        }
        return json_of(self.post("/_dash-update-component", json=body, params=handles))

    def call(self, callback: Json, changed: list[str]) -> Json:
        """Run a callback, and keep and return the properties that it sets."""
        answer = self.ask(callback, changed)
        changes = {
            f"{identifier}.{prop}": value
            for part in ("response", "sideUpdate")
            for identifier, props in answer.get(part, {}).items()
            for prop, value in props.items()
        }
        self.values |= changes
        return changes


def json_of(response: requests.Response) -> Any:
    response.raise_for_status()
    return orjson.loads(response.content) if response.content else {}


def outputs_of(callback: Json) -> list[Json]:
    names = [] if callback["no_output"] else callback["output"].strip(".").split("...")
    return [dict(zip(("id", "property"), name.rsplit(".", 1), strict=True)) for name in names]


def _as_sent(output: Json) -> Json:
    is_dict = output["id"].startswith("{") and "ALL" not in output["id"]
    return output | {"id": orjson.loads(output["id"])} if is_dict else output


def _name(dependency: Json) -> str:
    return f"{dependency['id']}.{dependency['property']}"
