"""The numbers on a file's ties. Readers note their faults, which count only with weights on."""

from collections.abc import Callable, Sequence

import numpy as np

from largesse.compute.population.ties import Weights
from largesse.compute.reading.cells import MISSING, to_numbers
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted, quoted

# Names the place of a pair in the file, given its position among the pairs: "Line 7".
Place = Callable[[int], str]


def on_lines(lines: Sequence[int] | Ints) -> Place:
    return lambda pair: f"Line {lines[pair]:,}"


def checked_weights(values: Floats, place: Place, cells: Sequence[str] | None = None) -> Weights:
    bad = np.flatnonzero(~np.isfinite(values) | (values < 0))
    if not len(bad):
        return Weights(values)
    pair = int(bad[0])
    cell = f"{values[pair]:g}" if cells is None else cells[pair]
    fault = "is negative" if values[pair] < 0 else "is not a number"
    if cell in MISSING and not cell.endswith(("!", "?")):
        fault = "is missing"
    shown = f" {quoted(cell)}" if cell else ""
    return Weights(values, fault=f"{place(pair)}: the weight{shown} {fault}.")


def weights_in(cells: Sequence[str], place: Place, *, semicolons: bool = False) -> Weights:
    values, notes = to_numbers(cells, semicolons=semicolons)
    return checked_weights(values, place, cells).noting(*notes)


def optional_weights(cells: Sequence[str | None], place: Place) -> Weights | None:
    """Weights in a format where a tie may leave its weight out, which then is 1."""
    absent = cells.count(None)
    if absent == len(cells):
        return None
    weights = weights_in(["1" if cell is None else cell for cell in cells], place)
    if absent:
        return weights.noting(f"Gave weight 1 to {counted(absent, 'tie')} without a weight.")
    return weights
