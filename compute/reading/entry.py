"""The way in: unwrap a file, find its format, and hand it to that format's reader."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from compute.errors import LargesseError, ReadError
from compute.network import Network
from compute.reading.archives import is_zip, unpack
from compute.reading.attempt import Attempt, shortened
from compute.reading.decoding import decode
from compute.reading.detection import detect_format
from compute.reading.finishing import show_ties, to_network
from compute.reading.gml import read_gml
from compute.reading.json_graphs import read_json
from compute.reading.matfile import is_mat_file
from compute.reading.matlab import read_matlab
from compute.reading.matrix_market import read_matrix_market
from compute.reading.own_tables import read_own_ties
from compute.reading.pajek import read_pajek
from compute.reading.records import FORMATS, Preview, Reading, ReadOptions
from compute.reading.sections import tie_section, without_brackets
from compute.reading.shapes import SHAPES, read_shaped
from compute.reading.sif import read_sif
from compute.reading.sizes import require_upload, upload_allowance
from compute.reading.spreadsheet import read_sheet
from compute.reading.table import Table, split_table
from compute.reading.ties import Ties
from compute.reading.ucinet import read_dl
from compute.reading.workspace_file import is_workspace, read_workspace_ties
from compute.reading.xml_graphs import read_xml
from compute.types import Progress, no_progress

_TEXT_READERS: dict[str, Callable[[str, Attempt], Ties]] = {
    "graphml": read_xml,
    "gexf": read_xml,
    "gml": read_gml,
    "pajek": read_pajek,
    "dl": read_dl,
    "mtx": read_matrix_market,
    "json": read_json,
    "sif": read_sif,
}
_GUESS_EVERYTHING = ReadOptions()


def read(
    data: bytes,
    filename: str = "",
    options: ReadOptions = _GUESS_EVERYTHING,
    progress: Progress = no_progress,
) -> Reading:
    """The network in a file's bytes, with a preview of how they were understood.

    >>> network = read(b"Source;Target\\nAnn;Bob\\nBob;Cy\\n", "friends.csv").network
    >>> network.name, network.labels, network.tie_count
    ('friends', ('Ann', 'Bob', 'Cy'), 2)
    """
    attempt = Attempt(options, progress)
    progress("Reading the file", 0.0)
    ties = _read_ties(data, filename, attempt)
    _mind_own_exports(attempt)
    progress("Building the network", 0.8)
    network = to_network(ties, _network_name(filename), attempt)
    progress("Building the network", 1.0)
    return Reading(network, attempt.preview)


def _mind_own_exports(attempt: Attempt) -> None:
    """Two of the tables that Largesse writes are not networks, though they could pass for one."""
    names = tuple(attempt.preview.column_names)
    if names[:1] == ("node",) and {"given", "received", "payoff"} <= set(names):
        raise ReadError(
            "This is a table of nodes, not of ties. Upload it as a node table to color by group."
        )
    if names[:3] == ("donor", "recipient", "amount"):
        attempt.note(
            "This is a table of donations, so the network has only the ties that carry one. To use "
            "them on the whole network, upload the table under “Use your own donations”."
        )


def preview(
    data: bytes, filename: str = "", options: ReadOptions = _GUESS_EVERYTHING
) -> Preview | None:
    """As much as could be understood of a file, even one that `read` refuses."""
    attempt = Attempt(options)
    with suppress(LargesseError):
        _read_ties(data, filename, attempt)
    return None if attempt.preview == Preview() else attempt.preview


def read_network(path: str | Path, *, weighted: bool = False, **options: Any) -> Network:
    """The network in the file at `path`. `options` are the fields of `ReadOptions`."""
    chosen = ReadOptions(weighted=weighted, **options)
    return read(load_file(path), Path(path).name, chosen).network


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


def read_table(data: bytes, filename: str = "", options: ReadOptions = _GUESS_EVERYTHING) -> Table:
    """Any text table or sheet as trimmed rows with their line numbers, header included."""
    attempt = Attempt(options)
    data, _ = unwrap(data, filename, attempt)
    table = (
        read_sheet(data, attempt) if is_zip(data) else split_table(decode(data, attempt), attempt)
    )
    attempt.require_part()
    return table


def unwrap(data: bytes, filename: str, attempt: Attempt) -> tuple[bytes, str]:
    """The content of a file or of its archive, and the extension that goes with it."""
    require_upload(len(data))
    data, filename = unpack(data, filename, attempt)
    if not data:
        raise ReadError("The file is empty.")
    return data, PureWindowsPath(filename).suffix.lower()


def _read_ties(data: bytes, filename: str, attempt: Attempt) -> Ties:
    data, extension = unwrap(data, filename, attempt)
    asked = attempt.options.format
    if is_zip(data):
        if asked not in (None, *SHAPES):
            raise ReadError(f"The file is a spreadsheet, not {FORMATS[str(asked)]}.")
        ties = read_shaped(read_sheet(data, attempt), extension, attempt)
    elif asked == "mat" or is_mat_file(data):
        attempt.show(format="mat")
        ties = read_matlab(data, attempt)
    elif asked in (None, "json") and is_workspace(data):
        ties = read_workspace_ties(data, attempt)
    else:
        own = read_own_ties(data, attempt)
        ties = own or _read_text(decode(data, attempt), extension, attempt)
    if not attempt.preview.rows:
        show_ties(ties, attempt)
    attempt.require_part()
    return ties


def _read_text(text: str, extension: str, attempt: Attempt) -> Ties:
    if attempt.options.format in (None, *SHAPES):
        text = tie_section(without_brackets(text), attempt)
    name = attempt.options.format or detect_format(text, extension)
    if name not in _TEXT_READERS:
        return read_shaped(split_table(text, attempt), extension, attempt)
    attempt.show(format=name)
    return _TEXT_READERS[name](text, attempt)


def _network_name(filename: str) -> str:
    # A Windows path splits at either kind of slash, whichever system the browser ran on.
    name = re.sub(r"(?i)(\.(gz|bz2|xz|zip|tar|tgz))+$", "", PureWindowsPath(filename).name[-300:])
    name = name[4:] if name.startswith("out.") and len(name) > 9 else PureWindowsPath(name).stem
    return shortened("".join(filter(str.isprintable, name)).strip(), 80) or "Network"
