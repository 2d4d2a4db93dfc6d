"""One file's row in the table of `largesse batch`."""

import math
from pathlib import Path
from typing import Any

import largesse
from largesse.commands.output import offer_line
from largesse.compute.coalescence import fits_exactly, memory_needed
from largesse.compute.estimation import effort
from largesse.compute.reading import ReadOptions, caution_of
from largesse.compute.reading.entry import read_file
from largesse.compute.reading.finishing import NodeFile
from largesse.compute.support.errors import AmbiguousError, LargesseError
from largesse.compute.support.wording import printable

COLUMNS = (
    *("file", "nodes", "edges", "critical_ratio", "verdict", "exact"),
    *("interval_low", "interval_high", "donations", "optimal_ratio"),
    *largesse.NAMED_ALLOCATIONS,
    *("update", "certificate", "caution", "notes", "error"),
)
# Reading takes up to this many bytes of memory for each byte of a file.
_READING_GROWTH = 30

Row = dict[str, Any]


def row_for(
    file: Path,
    memory: float = math.inf,
    *,
    reading: ReadOptions,
    nodes: NodeFile | None = None,
    request: dict[str, Any],
    update: str,
) -> Row | None:
    """None if it needs more `memory` than that. A fault is the row's `error`."""
    row: Row = {"file": str(file), "update": update}
    try:
        if file.is_file() and _READING_GROWTH * file.stat().st_size > memory:
            return None
        network = read_file(file, reading, nodes).network.under(update)
        is_exact = fits_exactly(network) and not request["estimate"]
        if (memory_needed if is_exact else effort.memory_needed)(network) > memory:
            return None
        row |= {"nodes": network.node_count, "edges": network.tie_count}
        row |= {"caution": caution_of(network), "notes": " ".join(network.notes)}
        return row | _results(largesse.solve(network, **request))
    except AmbiguousError as error:
        offers = [offer_line(offer).strip() for offer in error.offers]
        return row | {"error": " | ".join([printable(str(error)), *offers])}
    except LargesseError as error:
        return row | {"error": printable(str(error))}
    except MemoryError:
        return row | {"error": "This machine ran out of memory."}
    # One file must not cost the rest of a long batch.
    except Exception as error:
        return row | {"error": printable(f"This is a fault in Largesse: {error!r}")}


def _results(solution: largesse.Solution) -> Row:
    optimum, (low, high) = solution.optimum, solution.interval or (None, None)
    return {name: each.critical_ratio for name, each in solution.baselines.items()} | {
        "critical_ratio": solution.critical_ratio,
        "verdict": solution.verdict,
        "exact": not solution.threshold.estimated,
        "interval_low": low,
        "interval_high": high,
        "donations": len(solution.allocation.edges),
        "optimal_ratio": optimum.threshold.critical_ratio if optimum else None,
        "certificate": solution.standing if optimum else None,
        "notes": " ".join(solution.notes),
    }
