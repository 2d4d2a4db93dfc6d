"""A table is weighed on a sample of its rows, yet its reading must not depend on its size."""

import random

import pytest

from tests.reading.helpers import reading

SHAPES = {
    "list": ("name,friends", lambda own, others: [f"{own},{'; '.join(others)}"]),
    "quoted list": (
        "Timestamp,Who,Knows",
        lambda own, others: [f'2025-03-01,{own},"{", ".join(others)}"'],
    ),
    "choices": ("id,friend1,friend2,friend3", lambda own, others: [",".join([own, *others])]),
    "worded choices": ("who,a,b,c", lambda own, others: [",".join([own, *others])]),
    "padded choices": (
        "id,friend1,friend2,friend3",
        lambda own, others: [",".join([own, *others, "none", "none"][:4])],
    ),
    "neighbors": ("", lambda own, others: [" ".join([own, *others])]),
    "edges": ("", lambda own, others: [f"{own} {other}" for other in others]),
    "weights": ("", lambda own, others: [f"{own} {x} {i + 1}" for i, x in enumerate(others)]),
    "kinds": (
        "",
        lambda own, others: [f"{own} {'kin' if i else 'work'} {x}" for i, x in enumerate(others)],
    ),
    "layers": (
        "",
        lambda own, others: [f"{own} {i + 1} {x} {i + 1} 0.5" for i, x in enumerate(others)],
    ),
    "pairs in a cell": ("dyad,season", lambda own, others: [f"{own}-{x},dry" for x in others]),
}


def check(shape, size, spelling):
    rng, (header, rows_of) = random.Random(size), SHAPES[shape]
    lines, expected = [header] if header else [], set()
    for node in range(1, size + 1):
        others = {rng.randrange(1, size + 1) for _ in range(rng.randint(1, 3))} - {node}
        own, *names = map(spelling.format, [node, *(others or [node % size + 1])])
        lines += rows_of(own, names)
        expected |= {(own, name) for name in names}
    ties = reading("\n".join(lines)).ties
    ends = ([ties.labels[node] for node in end.tolist()] for end in (ties.sources, ties.targets))
    assert set(zip(*ends, strict=True)) == expected


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spelling", ["P{}", "{}"])
@pytest.mark.parametrize("size", [1000, 10_000])
def test_a_shape_is_read_alike_at_every_size(shape, spelling, size):
    check(shape, size, spelling)


def test_a_survey_of_a_town():
    check("list", 100_000, "P{}")
