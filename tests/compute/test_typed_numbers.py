"""Numbers as people type them."""

import random

import pytest

from largesse import ParameterError
from largesse.compute.support.ranges import SEED, Range

COUNT, AMOUNT = Range("Nodes", 1, 0, whole=True), Range("Benefit", 1, -1e9)


@pytest.mark.parametrize(
    "text",
    ["50000", "50,000", "50.000", "50 000", "50\u202f000", "50'000", "5e4", "0,5E5", "\uff150000"],
)
def test_a_count_is_read_however_it_is_written(text):
    assert COUNT.typed(f" {text} ") == 50_000


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e3", 1000),
        ("1e-6", 1e-6),
        ("1,500e−6", 1.5e-6),
        ("0,010", 0.01),
        (",5", 0.5),
        ("5.", 5),
        ("1.837", 1.837),
        ("1,00,000", 1e5),
        ("1.000.000", 1e6),
        ("−2,25", -2.25),
        ("1234,567", 1234.567),
    ],
)
def test_amounts(text, number):
    assert AMOUNT.typed(text) == number


@pytest.mark.parametrize(("text", "both"), [("1,500", "1.5 or 1500"), ("2.000", "2 or 2000")])
def test_where_it_could_mean_two_things_it_says_so(text, both):
    with pytest.raises(ParameterError, match=f"Benefit.*could mean {both}"):
        AMOUNT.typed(text)


@pytest.mark.parametrize(
    "text", ["1,2,3", "1.2.3", "12 34", "ten", "5%", "1e", "nan", "1e999", "2,5"]
)
def test_what_is_no_count_is_refused(text):
    with pytest.raises(ParameterError, match="Nodes must be a whole number"):
        COUNT.typed(text)


def test_any_number_comes_back_from_any_style_or_is_asked_about():
    draws = random.Random(1)
    for _ in range(2000):
        number = round(10 ** draws.uniform(-2, 8), places := draws.choice([0, 1, 2, 4]))
        group, mark = draws.choice([",.", ".,", " ,", " .", "'."])
        text = f"{number:,.{places}f}".translate(str.maketrans(",.", group + mark))
        if not places:
            assert COUNT.typed(text) == number, text
        elif number:
            assert AMOUNT.typed(text) == number, text


def test_a_long_seed_keeps_its_digits_and_scripts_keep_their_point():
    assert SEED.typed("12,345,678,901,234,567,890,123") == 12345678901234567890123
    assert (AMOUNT.check("2.000"), COUNT.check("20,000")) == (2, 20_000)
