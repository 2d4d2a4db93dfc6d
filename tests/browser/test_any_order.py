"""Ordinary actions in a seeded random order. After each, the screen, the exports and the library
must agree, and every population must still have the result that was last made for it."""

import csv
import io
import random
from dataclasses import dataclass, field

import pytest
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do

SIZES = (20, 21, 22)


@dataclass
class User:
    """What they expect. `results` are C* and the cap that it was found under, by nodes."""

    page: object
    draws: random.Random
    nodes: int = 0
    caps: dict = field(default_factory=dict)
    results: dict = field(default_factory=dict)

    @property
    def network(self):
        return largesse.generate_network("barabasi-albert", nodes=self.nodes)

    def generate(self):
        self.nodes = self.draws.choice(SIZES)
        do.generate(self.page, self.nodes)

    def reopen(self):
        if others := sorted(self.results.keys() - {self.nodes}):
            self.nodes = self.draws.choice(others)
            do.go_to(self.page, "Network")
            self.page.locator(".recent .option", has_text=f"{self.nodes} nodes").click()
            expect(self.page.locator("#context")).to_contain_text(f"{self.nodes} nodes")

    def add_groups(self):
        rows = "".join(f"{x},{self.draws.choice('ab')}\n" for x in self.network.labels)
        do.go_to(self.page, "Network")
        do.upload(self.page, "teams.csv", f"node,team\n{rows}".encode(), "groups-file")
        expect(self.page.locator("#notices")).to_contain_text("2 groups")

    def cap(self):
        self.caps[self.nodes] = self.draws.choice([2, 3])
        do.set_limit(self.page, "Most donations received", self.caps[self.nodes])

    def optimize(self):
        cap = self.caps.get(self.nodes)
        if cap is None:
            do.choose(self.page, "Exact")
        do.optimize(self.page)
        limits = largesse.Constraints(max_received=cap)
        self.results[self.nodes] = largesse.solve(self.network, constraints=limits), cap

    def ask_the_impossible(self):
        do.set_limit(self.page, "Exact total of donations", "1,000")
        do.optimize(self.page)
        expect(self.page.locator("#optimize-job")).to_have_attribute("data-status", "failed")
        do.set_limit(self.page, "Exact total of donations", "")

    def look_around(self):
        do.go_to(self.page, self.draws.choice(["Compare", "Simulate", "Learn"]))

    def reload(self):
        self.page.reload()
        self.page.wait_for_selector("#context strong")

    def check(self):
        page = self.page
        do.go_to(page, "Optimize")
        expect(page.locator("#context")).to_contain_text(f"{self.nodes} nodes")
        title = "Limits (1)" if self.nodes in self.caps else "Limits"
        expect(page.locator("#limits-title")).to_have_text(title)
        if self.nodes not in self.results:
            return
        best, cap = self.results[self.nodes]
        expect(page.locator("#answer-figure strong")).to_have_text(f"{best.critical_ratio:.2f}")
        expect(page.locator("#answer-note")).to_contain_text(f"most {cap}" if cap else "no limits")
        text = do.shared_file(page, "Donations (CSV)")[1].decode("utf-8-sig")
        assert [tuple(row[:2]) for row in csv.reader(io.StringIO(text))][1:] == best.donations


@pytest.mark.parametrize("seed", [2])
def test_nothing_is_lost_and_all_agree_in_any_order(visit, seed):
    user = User(visit(), random.Random(seed))
    actions = [user.generate, user.optimize] * 3 + [user.reopen, user.cap] * 2
    actions += [user.add_groups, user.ask_the_impossible, user.look_around, user.reload]
    for action in [user.generate, user.optimize, *user.draws.sample(actions, len(actions))]:
        action()
        user.check()
