"""A teacher and pupils who speak to a room as their browsers would."""

import csv
import hashlib
import io
import itertools

import largesse
from largesse.compute.reading.dataset import Dataset
from largesse.server.http.visitors import COOKIE
from largesse.server.storage.visitor_data import VisitorData
from tests.dash_client import DashClient, json_of


class Member(DashClient):
    """`state` is the last that the room told them."""

    def __init__(self, url):
        super().__init__(url)
        self.code, self.state = None, None

    def tell(self, path, **fields):
        return self.post(f"/api/rooms/{path}", json=fields)

    def keep(self, response):
        assert response.ok, response.text
        self.state = json_of(response) or self.state
        self.code = self.state["code"]
        return self.state

    def look(self):
        since = self.state["revision"] if self.state else ""
        return self.keep(self.get(f"/api/rooms/{self.code}/{self.PART}?since={since}"))

    @property
    def activity(self):
        return self.look()["activity"]

    @property
    def scene(self):
        return json_of(self.get(f"/api/rooms/{self.code}/scene?turn={self.activity['turn']}"))


class Teacher(Member):
    PART = "projector"

    def open(self):
        self.keep(self.tell("open"))
        return self

    def command(self, name, /, **fields):
        turn = (self.state["activity"] or {}).get("turn")
        return self.tell(f"{self.code}/commands/{name}", **{"turn": turn} | fields)

    def do(self, name, /, **fields):
        return self.keep(self.command(name, **fields))["activity"]

    def begin(self, kind, subject, **fields):
        return self.do("begin", kind=kind, subject=subject, **fields)

    def begin_on(self, kind, graph):
        """On a network of their own. The store must be this process's."""
        owner = hashlib.sha256(self.http.cookies[COOKIE][:32].encode()).hexdigest()[:24]
        network = VisitorData(owner).save_dataset(Dataset(largesse.as_network(graph)))
        return self.command("begin", kind=kind, subject="own", network=network)

    def results(self):
        table = self.get(f"/api/rooms/{self.code}/results.csv").content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(table)))

    def admit(self, *names):
        return [Phone(self.url).join(self.code, name) for name in names]


class Phone(Member):
    PART = "seat"

    def __init__(self, url):
        super().__init__(url)
        self.serials = itertools.count(1)

    def join(self, code, name):
        self.keep(self.tell("join", code=code, name=name))
        return self

    def send_tap(self, value, **fields):
        tap = {"turn": self.state["activity"]["turn"], "serial": next(self.serials), "value": value}
        return self.tell(f"{self.code}/taps", **tap | fields)

    def tap(self, value):
        self.look()
        return self.keep(self.send_tap(value))["activity"]


def refusal(response):
    return response.status_code, response.json()["message"]
