"""Wrappings, encodings, limits and previews: what every format shares."""

import bz2
import dataclasses
import gzip
import json
import lzma
import pickle

import numpy as np
import pytest

from largesse.compute.reading import ReadOptions, preview, read, read_network
from largesse.compute.support.errors import LimitError, ParameterError, ReadError
from tests.reading.helpers import (
    mat_file,
    network,
    notes,
    pairs,
    reading,
    tarred,
    ties_of,
    weighted_pairs,
    weights_of,
    workbook,
    zipped,
)

TEXT = "José,Zoë\nZoë,Müller\n"
TIES = pairs("José-Zoë, Zoë-Müller")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    found = network(TEXT.encode(encoding))
    assert ties_of(found) == TIES
    assert bool(found.notes) == (encoding == "cp1252")


def test_other_code_pages_are_detected_or_chosen():
    text = "Александр,Наталья\nНаталья,Владимир\nВладимир,Екатерина\nЕкатерина,Александр"
    assert "Наталья" in network(text.encode("cp1251")).labels
    assert ties_of(network(TEXT.encode("cp850"), encoding="cp850")) == TIES


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files(compress):
    found = network(compress(TEXT.encode()), "friends.csv.gz")
    assert (found.name, ties_of(found)) == ("friends", TIES)


def test_clutter_in_an_archive_is_ignored():
    data = zipped({"__MACOSX/._a.csv": b"\0\5", "README.txt": "hello " * 99, "d/a.csv": TEXT})
    assert (ties_of(network(data)), notes(data)) == (TIES, "")


def test_one_of_several_members_is_chosen_and_said():
    data = zipped({"nodes.csv": "1,2\n2,3\n" * 9, "edges.csv": TEXT})
    assert ties_of(network(data)) == TIES
    assert '"edges.csv"' in notes(data)
    assert ties_of(network(data, part="nodes.csv")) == pairs("1-2, 2-3")


def test_a_tar_archive_as_konect_ships_it():
    data = bz2.compress(tarred({"d/README.d": "x y\n" * 50, "d/out.d": "% sym\n1 2\n2 3"}))
    found = network(data, "d.tar.bz2")
    assert (found.name, ties_of(found)) == ("d", pairs("1-2, 2-3"))


@pytest.mark.parametrize("layout", ["lines", "lists", "mappings"])
def test_json_as_pandas_writes_it(layout):
    text = {
        "lines": '{"from":"a","to":"b","weight":2}\n{"from":"b","to":"c","weight":3}\n',
        "lists": '{"from":["a","b"],"to":["b","c"],"weight":[2,3]}',
        "mappings": '{"from":{"0":"a","1":"b"},"to":{"0":"b","1":"c"},"weight":{"0":2,"1":3}}',
    }[layout]
    assert weights_of(network(text, weighted=True)) == weighted_pairs("a-b 2, b-c 3")


def test_workbooks():
    rows = [
        ["Our survey"],
        [],
        [None, "From", "To", "Weight"],
        [None, 1, 2.0, 0.5],
        [None, 2, "3 ", 4],
    ]
    data = workbook(About=[["Collected in May"]], Data=rows)
    found = reading(data, weighted=True)
    assert weights_of(found.network) == weighted_pairs("1-2 0.5, 2-3 4")
    assert (found.preview.parts, found.preview.part) == (("About", "Data"), "Data")
    assert network(zipped({"book.xlsx": data})).tie_count == 2
    assert network(workbook(Unsplit=[["a;b"], ["b;c"]])).tie_count == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)), "not text"),
        (pickle.dumps([(1, 2)]), "pickle"),
        (TEXT.encode() * 3 + b"Ren\xe9,Al", "Line 7 is not valid utf-8"),
        (gzip.compress(TEXT.encode())[:-9], "cut short"),
        (zipped({"a.csv": TEXT})[:-30], "cut short"),
        (tarred({"a.csv": TEXT})[:520], "cut short"),
        (zipped({"README": "hello"}), "no network"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
        (zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "entities"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        ("<graphml>" + "<a>" * 999, "nested"),
        ("graph [" + " a [" * 999, "nest"),
        ("[" * 200_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_unreadable_files(content, cause):
    with pytest.raises(ReadError, match=cause):
        network(content)


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(bytes(2_000_000)),
        lambda: zipped({"a.csv": bytes(2_000_000)}),
        lambda: zipped({"xl/workbook.xml": bytes(2_000_000)}),
        lambda: mat_file({"A": np.zeros((500, 500))}, do_compression=True),
    ],
)
def test_unpacking_stops_at_the_limit(make, monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_UNPACKED_MB", "1")
    with pytest.raises(LimitError, match="LARGESSE_MAX_UNPACKED_MB"):
        network(make())


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 99999999999\n*Edges\n1 2",
        "dl n=99999999999\ndata:\n0",
        "%%MatrixMarket matrix array real general\n99999999999 99999999999\n0",
    ],
)
def test_absurd_declared_sizes(text):
    with pytest.raises(LimitError, match="LARGESSE_MAX_NODES"):
        network(text)


def test_paths(tmp_path, monkeypatch):
    path = tmp_path / "out.friends"
    path.write_bytes(TEXT.encode())
    assert read_network(path, header=False).name == "friends"
    with pytest.raises(ReadError, match="folder"):
        read_network(tmp_path)
    with pytest.raises(ReadError, match="no file"):
        read_network(tmp_path / "absent.csv")
    monkeypatch.setenv("LARGESSE_MAX_UPLOAD_MB", "0.00001")
    with pytest.raises(LimitError, match="LARGESSE_MAX_UPLOAD_MB"):
        read_network(path)


@pytest.mark.parametrize(
    "options",
    [{"format": "csv"}, {"separator": ":"}, {"columns": ("source",)}, {"encoding": "zlib"}],
)
def test_bad_options(options):
    with pytest.raises(ParameterError):
        network(TEXT, **options)


def test_a_refused_file_still_has_a_preview():
    data = b"from;to;weight\n" + b"a;b;-1\n" * 50
    shown = preview(data, "x.csv", ReadOptions(weighted=True))
    assert (shown.format, shown.separator, shown.header) == ("edges", "semicolon", True)
    assert shown.roles == ("source", "target", "weight")
    assert shown.rows == (("a", "b", "-1"),) * 8
    assert json.dumps(dataclasses.asdict(shown))
    assert preview(b"") is None


def test_progress_rises_to_one():
    fractions = []
    read(b"a,b\nb,c\n" * 25_000, progress=lambda _, fraction: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert len(fractions) > 3
    assert fractions[-1] == 1
