"""Workbooks. Those in files/ were written by xlwt, odfpy and pyxlsbwriter."""

import datetime
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from largesse.compute.reading import read_table
from largesse.compute.support.errors import ReadError
from tests.reading.formats.fuzzing import assert_network_or_own_error
from tests.reading.helpers import network, reading, weighted_pairs, weights_of, workbook, zipped
from tests.reading.test_properties import mutated

FILES = Path(__file__).parent / "files"
TIES = [["Source", "Target"], ["a", "b"], ["b", "c"]]
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def edited(data, edit):
    book = openpyxl.load_workbook(io.BytesIO(data))
    edit(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("name", ["class.xls", "class.ods", "class.xlsb"])
def test_each_kind_is_known_by_its_content_and_refused_when_cut_short(name):
    data = (FILES / name).read_bytes()
    expected = weighted_pairs("Ann-Bob 2, Ann-Zoë 0.5, Zoë-Dee 1")
    assert weights_of(network(data, weighted=True)) == expected
    for length in (len(data) // 3, len(data) - 600):
        with pytest.raises(ReadError, match="cut short"):
            network(data[:length])


def test_cells_become_text_on_their_own_rows():
    values = [None, 3.0, 0.25, True, False, datetime.datetime(2020, 5, 17, 8, 30), "e\u0301 "]
    table = read_table(workbook(Data=[[], [], values, [], values]))
    assert table.rows[0][-6:] == ("3", "0.25", "TRUE", "FALSE", "2020-05-17 08:30:00", "é")
    assert list(table.lines) == [3, 5]


def test_only_vertical_merges_are_filled():
    def merge(book):
        book.active.merge_cells("A2:A3")
        book.active.merge_cells("B4:C4")

    rows = [["x", "y", "z"], ["a", "b", "c"], [None, "d", "e"], ["f", "g"]]
    table = read_table(edited(workbook(Data=rows), merge))
    assert list(table.rows[2:]) == [("a", "d", "e"), ("f", "g")]


def test_hidden_sheets_come_last():
    data = workbook(Edges=TIES, Data=[*TIES, ["c", "d"]])
    data = edited(data, lambda book: setattr(book["Edges"], "sheet_state", "hidden"))
    assert reading(data).preview.part == "Data"


def test_a_far_cell_costs_only_its_own_sheet():
    data = workbook(Notes=[["x"]], Edges=TIES)
    data = edited(data, lambda book: book["Notes"].cell(1_048_576, 16_384, "far"))
    assert network(data).tie_count == 2
    with pytest.raises(ReadError, match='"Notes" spans too many cells'):
        network(data, part="Notes")


def test_a_sheet_that_is_cut_short_is_refused():
    for data, name, end in (
        (workbook(Data=[*TIES, ["c", "d"]]), "xl/worksheets/sheet1.xml", b"<row "),
        ((FILES / "class.ods").read_bytes(), "content.xml", b"<table:table-row"),
    ):
        inside = members(data)
        with pytest.raises(ReadError, match="cut short"):
            network(zipped(inside | {name: inside[name].rpartition(end)[0]}))


def test_passwords_are_named():
    xls = (FILES / "class.xls").read_bytes()
    second_record = xls.index(b"\x09\x08\x10\x00") + 20
    manifest = {"META-INF/manifest.xml": "<manifest:encryption-data/>"}
    for data in (
        COMPOUND_FILE + "EncryptedPackage\0".encode("utf-16-le"),
        xls[:second_record] + b"\x2f" + xls[second_record + 1 :],
        zipped(members((FILES / "class.ods").read_bytes()) | manifest),
    ):
        with pytest.raises(ReadError, match="password"):
            network(data)


def test_damaged_workbooks_give_a_network_or_our_own_error(capfd):
    rng = random.Random(0)
    packed = [members((FILES / name).read_bytes()) for name in ("class.ods", "class.xlsb")]
    packed.append(members(workbook(Data=TIES)))
    for _ in range(6):
        assert_network_or_own_error(mutated((FILES / "class.xls").read_bytes(), rng))
        for inside in packed:
            name = rng.choice([name for name in inside if "sheet" in name or "content" in name])
            assert_network_or_own_error(zipped(inside | {name: mutated(inside[name], rng)}))
    assert not capfd.readouterr().err
