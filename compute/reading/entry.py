"""The way in. Bytes flow one way: unpacked, decoded, read by format, weighed, and cleaned."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Ties
from largesse.compute.reading import previews
from largesse.compute.reading.choosing import ReadingChooser
from largesse.compute.reading.finishing import NodeFile, to_network, with_extras, with_nodes
from largesse.compute.reading.formats.own_tables import own_table_notes
from largesse.compute.reading.hostility import require_choice, with_hostile_columns_marked
from largesse.compute.reading.opening import open_table, stages
from largesse.compute.reading.options import GUESS_EVERYTHING, ReadOptions
from largesse.compute.reading.results import Offer, Preview, Reading
from largesse.compute.reading.sizes import require_upload, upload_allowance
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.two_mode import has_two_kinds, projected
from largesse.compute.support.errors import (
    AmbiguousError,
    LargesseError,
    LimitError,
    ParameterError,
    ReadError,
)
from largesse.compute.support.limits import own_files
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import quoted, shortened

_MOST_OTHER_PARTS = 5


def read(
    data: bytes,
    filename: str = "",
    options: ReadOptions = GUESS_EVERYTHING,
    progress: Progress = no_progress,
    nodes: NodeFile | None = None,
) -> Reading:
    """The network in a file's bytes, with a preview of how they were understood.

    Raises `AmbiguousError`, with offers, where the file leaves room for different networks.

    >>> network = read(b"Source;Target\\nAnn;Bob\\nBob;Cy\\n", "friends.csv").network
    >>> network.name, network.labels, network.tie_count
    ('friends', ('Ann', 'Bob', 'Cy'), 2)
    """
    progress("Reading the file", 0.0)
    shown = Preview()
    try:
        for step in _steps(data, filename, options, progress, nodes):
            if isinstance(step, Reading):
                progress("Building the network", 1.0)
                return step
            shown = step
    except (LimitError, ParameterError):
        raise
    except LargesseError as error:
        offers = list(_other_parts(data, filename, options, shown))
        if not offers:
            raise
        own = error.offers if isinstance(error, AmbiguousError) else []
        raise AmbiguousError(f"In {quoted(shown.part)}: {error}", [*own, *offers]) from error
    raise AssertionError("The last step is a reading.")


def preview(
    data: bytes, filename: str = "", options: ReadOptions = GUESS_EVERYTHING
) -> Preview | None:
    """As much as could be understood of a file, even one that `read` refuses."""
    shown = Preview()
    with suppress(LargesseError):
        for step in _steps(data, filename, options):
            shown = step.preview if isinstance(step, Reading) else step
            if shown.roles:
                break
    return None if shown == Preview() else shown


def read_network(path: str | Path, *, weighted: bool = False, **options: Any) -> Network:
    """Read a network from a file in any of the supported formats.

    Parameters
    ----------
    path : str or Path
    weighted : bool
        Use the file's weights.
    **options
        How to read it, such as `format`, `columns` or `part`: the fields of `ReadOptions`.
        And what counts of it, such as `where`, `copying` or `nodes`: see `as_network`.

    Returns
    -------
    Network
        Its `notes` say how the file was read, and what was left out.

    Raises
    ------
    AmbiguousError
        If the file can be read in several ways. Each of its `offers` is a set of `options`.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "ties.csv").write_text("source,target\\nAnn,Bob\\nBob,Cy\\n")
    ...     read_network(Path(folder, "ties.csv")).labels
    ('Ann', 'Bob', 'Cy')
    """
    nodes = node_file(options.pop("nodes", None))
    selection = Selection.taken_from(options).keywords()
    return read_file(path, ReadOptions(weighted=weighted, **options, **selection), nodes).network


@own_files()
def read_file(path: str | Path, options: ReadOptions, nodes: NodeFile | None = None) -> Reading:
    return read(load_file(path), Path(path).name, options, nodes=nodes)


def node_file(table: Any) -> NodeFile | None:
    """From a path or a pandas table, whose index counts as a column unless it only numbers rows."""
    if table is None:
        return None
    if isinstance(table, str | os.PathLike):
        return NodeFile(load_file(os.fspath(table)), Path(table).name)
    if not hasattr(table, "to_csv"):
        raise ParameterError(
            f"A node table is a path or a pandas table, not a {type(table).__name__}."
        )
    only_numbers_rows = not table.index.name and table.index.tolist() == list(range(len(table)))
    # Without a heading, the index is taken for the nodes only if no column names any.
    text = table.to_csv(index_label="" if only_numbers_rows else table.index.name or "node")
    return NodeFile(text.encode(), "nodes.csv")


@own_files()
def load_file(path: str | Path) -> bytes:
    """The bytes of a file that is within the upload limit."""
    path = Path(path)
    try:
        if path.is_dir():
            raise ReadError(f"{path} is a folder, not a file.")
        require_upload(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe reports no size, so the reading is bounded too.
            return file.read(upload_allowance() + 1)
    except FileNotFoundError as error:
        raise ReadError(f"There is no file {path}.") from error
    except OSError as error:
        raise ReadError(f"{path} could not be opened: {error.strerror}.") from error


def read_table(data: bytes, filename: str = "", options: ReadOptions = GUESS_EVERYTHING) -> Table:
    """Any text table or sheet as trimmed rows with their line numbers, header included."""
    return open_table(data, filename, options)


def _steps(
    data: bytes,
    filename: str,
    options: ReadOptions,
    progress: Progress = no_progress,
    nodes: NodeFile | None = None,
) -> Iterator[Preview | Reading]:
    """Ever fuller previews, and then the reading."""
    for opened in stages(data, filename, options, progress):
        yield opened.preview
    content, name = opened.content, _network_name(filename)
    if isinstance(content, Table):
        yield previews.of_table(opened.preview, content)
        notes = (*opened.notes, *own_table_notes(content))
        question = ReadingChooser(content, options, name, notes, nodes)
        candidates = question.candidates()
        yield (shown := previews.of_table(opened.preview, content, candidates[0].reading))
        progress("Building the network", 0.7)
        outcome = question.settle(candidates)
        ties, kept, network = outcome.ties, outcome.kept, outcome.network
    else:
        assert isinstance(content, Ties)
        options = replace(options, **{**content.extras.settings, **options.selection.keywords()})
        ties = with_hostile_columns_marked(replace(content, notes=(*opened.notes, *content.notes)))
        shown = previews.of_ties(opened.preview, ties)
        yield replace(shown, has_weights=ties.weights is not None)
        progress("Building the network", 0.8)
        kept = projected(ties, options.project) if options.project else ties
        kept, selection = with_nodes(kept, options.selection, nodes)
        require_choice(kept, name, options, selection)
        network = to_network(kept, name, options.weighted, selection)
    shown = replace(shown, has_weights=ties.weights is not None, two_kinds=has_two_kinds(ties))
    yield with_extras(kept, network, shown)


def _other_parts(
    data: bytes, filename: str, options: ReadOptions, shown: Preview
) -> Iterator[Offer]:
    """The parts that hold a network, when the likeliest did not clearly give one."""
    others = [] if options.part else [part for part in shown.parts if part != shown.part]
    for part in others[:_MOST_OTHER_PARTS]:
        chosen = replace(options, part=part)
        with suppress(LargesseError):
            network = read(data, filename, chosen).network
            yield Offer(chosen.keywords(), f"The part {quoted(part)}", network)


def _network_name(filename: str) -> str:
    # A Windows path splits at either kind of slash, whichever system the browser ran on.
    name = re.sub(r"(?i)(\.(gz|bz2|xz|zip|tar|tgz))+$", "", PureWindowsPath(filename).name[-300:])
    name = name[4:] if name.startswith("out.") and len(name) > 9 else PureWindowsPath(name).stem
    return shortened("".join(filter(str.isprintable, name)).strip(), 80) or "Network"
