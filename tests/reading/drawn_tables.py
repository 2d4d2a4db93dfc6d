"""A network drawn at random, and written as one of the tables that people have."""

import csv
import io
import random
from dataclasses import dataclass

import networkx as nx

_SYLLABLES = ["ka", "lo", "mi", "ren", "ta", "vo", "zu", "bé", "dor", "fi", "gus", "sel", "wy"]


@dataclass
class Drawn:
    shape: str
    text: str
    ties: set[frozenset[str]]


class Writer:
    """Headings are English, in a language that no one knows, or absent."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.language = rng.choice(["english", "unknown", "none"])
        size = rng.randint(12, 40)
        self.numbered = rng.random() < 0.4
        self.people = self._numbers(size) if self.numbered else self._names(size)
        while not nx.is_connected(graph := self._draw()):
            pass
        self.ties = {frozenset(tie) for tie in graph.edges}

    def _draw(self):
        self.chosen = {
            one: self.rng.sample([p for p in self.people if p != one], self.rng.randint(1, 4))
            for one in self.people
        }
        return nx.Graph(self.pairs())

    def _numbers(self, size):
        first = self.rng.choice([1, 1, 101])
        return [str(number) for number in range(first, first + size)]

    def _names(self, size):
        words = self.rng.choice([1, 2])
        names = {}
        while len(names) < size:
            names[" ".join(self.word().title() for _ in range(words))] = None
        return list(names)

    def word(self):
        return "".join(self.rng.choices(_SYLLABLES, k=3))

    def pairs(self):
        return [(one, other) for one, others in self.chosen.items() for other in others]

    def heading(self, english):
        return english if self.language == "english" else self.word()

    def description(self, count, *, leading=False):
        """A column that says something about each row, and nothing about whether it is a tie."""
        rng = self.rng
        kinds = {
            "Timestamp": lambda row: f"2026-03-02 09:{row % 60:02}:00",
            "Email": lambda row: "anonymous",
            "Remark": lambda row: rng.choice(["", "", "checked twice", "came in late"]),
            "Layer": lambda row: rng.choice(["school", "home"]),
        }
        if not leading:
            kinds |= {
                "Wave": lambda row: rng.randrange(3),
                "Year": lambda row: rng.randint(2019, 2026),
                "Reciprocated?": lambda row: rng.choice(["Yes", "No"]),
                "same_class": lambda row: rng.choice(["TRUE", "FALSE"]),
                "indoors": lambda row: rng.randrange(2),
            }
        name = rng.choice(list(kinds))
        return self.heading(name), [kinds[name](row) for row in range(count)]

    def described(self, header, rows, *, needs_header=False):
        width = len(header)
        rows = [[*row, *[""] * (width - len(row))] for row in rows]
        for _ in range(self.rng.randrange(3)):
            leading = self.rng.random() < 0.4
            name, cells = self.description(len(rows), leading=leading)
            at = 0 if leading else len(header)
            for row, cell in zip([header, *rows], [name, *cells], strict=True):
                row.insert(at, cell)
        return rows if self.language == "none" and not needs_header else [header, *rows]

    def edges(self):
        pairs = self.pairs()
        if self.rng.random() < 0.5:
            self.rng.shuffle(pairs)
        return self.described([self.heading("source"), self.heading("target")], pairs)

    def merged_cells(self):
        rows = [
            [one if not place else "", other]
            for one, others in self.chosen.items()
            for place, other in enumerate(others)
        ]
        return self.described([self.heading("Pupil"), self.heading("Friend")], rows)

    def _choices(self, english, count):
        stem = self.heading(english)
        return [f"{stem} {place}" for place in range(1, count + 1)]

    def nominations(self):
        gaps = ["", "", "NA", "none"] + ["0", "-1", "999"] * self.numbered
        gap = self.rng.choice(gaps)
        rows = [[one, *others, *[gap] * (4 - len(others))] for one, others in self.chosen.items()]
        return self.described([self.heading("Name"), *self._choices("Friend", 4)], rows)

    def likes_and_dislikes(self):
        rows = [
            [one, *others, *[""] * (4 - len(others)), self._someone_else(one)]
            for one, others in self.chosen.items()
        ]
        header = [self.heading("Name"), *self._choices("Like", 4), *self._choices("Dislike", 1)]
        return self.described(header, rows, needs_header=True)

    def _someone_else(self, one):
        return self.rng.choice([p for p in self.people if p not in (one, *self.chosen[one])])

    def several_rows_each(self):
        rows = [
            [one, *part]
            for one, others in self.chosen.items()
            for part in (others[:2], others[2:])
            if part
        ]
        return self.described([self.heading("Name"), *self._choices("Friend", 2)], rows)

    def choices_in_a_cell(self):
        mark, end = self.rng.choice([(";", ";"), (", ", ""), ("; ", ""), ("\n", "")])
        rows = [[one, mark.join(others) + end] for one, others in self.chosen.items()]
        self.rng.shuffle(rows)
        return self.described([self.heading("Your name"), self.heading("Your friends")], rows)

    def _marks(self):
        return self.rng.choice([("1", "0"), ("x", ""), ("Yes", "No"), ("1", ""), ("TRUE", "FALSE")])

    def grid(self):
        yes, no = self._marks()
        question = self.heading("Who is your friend?")
        rows = [
            [one, *(yes if other in others else no for other in self.people)]
            for one, others in self.chosen.items()
        ]
        self.rng.shuffle(rows)
        header = [self.heading("Your name"), *(f"{question} [{p}]" for p in self.people)]
        return self.described(header, rows, needs_header=True)

    def sociomatrix(self):
        rows = [
            [one, *(others.index(p) + 1 if p in others else "" for p in self.people)]
            for one, others in self.chosen.items()
        ]
        header = [self.rng.choice(["", self.heading("Name")]), *self.people]
        if not self.numbered and self.rng.random() < 0.5:
            header = [self.heading("No."), self.heading("Name"), *range(1, len(rows) + 1)]
            rows = [[number, *row] for number, row in enumerate(rows, 1)]
        caption = [[self.heading("Chooser"), self.heading("Chosen")]] * self.rng.randrange(2)
        return [*caption, header, *rows]

    def all_pairs(self):
        yes, no = self._marks()
        others = self.rng.randrange(3)
        rows = [
            [one, other, yes if other in self.chosen[one] else no]
            + [yes if self.rng.random() < 0.1 else no for _ in range(others)]
            for one in self.people
            for other in self.people
            if one != other
        ]
        names = ["ego", "alter", "friend", "advice", "work"][: 3 + others]
        return self.described(list(map(self.heading, names)), rows)

    def nodes_above_ties(self):
        nodes = [[one, self.rng.choice("ABC"), self.rng.randint(500, 900)] for one in self.people]
        header = [self.heading(name) for name in ("id", "group", "x")]
        return [header, *nodes, [], *self.edges()]

    def lines(self):
        numbers = {one: str(number) for number, one in enumerate(self.people, 1)}
        self.ties = {frozenset(map(numbers.get, tie)) for tie in self.ties}
        graph = nx.Graph(self.pairs())
        neighbors = graph if self.rng.random() < 0.5 else self.chosen
        return [[numbers[other] for other in neighbors[one]] for one in self.people]


SHAPES = [
    *("edges", "edges", "merged_cells", "nominations", "likes_and_dislikes", "several_rows_each"),
    *("choices_in_a_cell", "grid", "sociomatrix", "all_pairs", "nodes_above_ties", "lines"),
]


def _as_csv(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def drawn_table(seed):
    writer = Writer(seed)
    shape = SHAPES[seed % len(SHAPES)]
    rows = getattr(writer, shape)()
    text = _as_csv(rows, delimiter := writer.rng.choice(",,;\t"))
    if writer.rng.random() < 0.15 and delimiter != "\t" and text.count("\n") == len(rows):
        # What saving a table that was pasted into one column gives.
        text = "".join('"' + line.replace('"', '""') + '"\n' for line in text.splitlines())
    return Drawn(shape, text, writer.ties)
