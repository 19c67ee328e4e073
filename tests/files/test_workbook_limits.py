"""Limits apply before a file expands, formatting isn't data, and what is hidden is noted."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from omp.base.errors import InputError
from omp.files.tables.reader import read_table

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    for row in (["year", "catch"], [2016, 5], [2017, 6]):
        book.active.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def edited(book, part, old, new):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as whole, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in whole.namelist():
            copy.writestr(name, whole.read(name).replace(old, new, 1) if name == part else whole.read(name))
        if part not in whole.namelist():
            copy.writestr(part, new)
    return content.getvalue()


def read(content, **options):
    return read_table("t.xlsx", content, required=["year", "catch"], **options)


@pytest.mark.parametrize(
    ("part", "old", "new", "message"),
    [
        (SHEET, b"</row>", b"<c><v>1</v></c>" * 20_000 + b"</row>", "row 1: has more than the limit of 16,384 cells"),
        (SHEET, b"</row>", b"<c><v>1</v></c>" * 500_000 + b"</row>", "unpacked: 8 MB is more than the limit"),
        (SHEET, b'<row r="3"', b'<row r="2000000000"', "2,000,000,000 rows"),
        (SHEET, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "XML entities"),
        ("xl/strings.xml", b"", b"<sst><si><t>" + b"a" * 1_000_000 + b"</t></si></sst>", "characters in a cell"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 310_000 + b"</cellXfs>", "styles"),
    ],
    ids=["wide row", "enormous row", "far row", "entities", "long text", "many styles"],
)
def test_a_workbook_is_measured_before_it_is_loaded(book, part, old, new, message, monkeypatch):
    content = edited(book, part, old, new)
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(InputError, match=message):
        read(content)


def test_text_with_one_enormous_row():
    with pytest.raises(InputError, match="row 2: has more than the limit of 100,000 cells"):
        read("year,catch\n" + "1," * 200_000)


def test_formatted_empty_cells_do_not_count(book):
    for row in (*range(1, 2500), 1_048_576):
        book.active.cell(row, 16_384).font = Font(bold=True)
    table = read(saved(book))
    assert (table["catch"].tolist(), table.notes) == ([5, 6], [])


def test_what_is_hidden_is_noted(book):
    for row in (3, 9):
        book.active.row_dimensions[row].hidden = True
    book.active.column_dimensions["B"].hidden = True
    old = book.create_sheet("Old")
    old.append(["year", "catch"])
    old.sheet_state = "hidden"
    table = read(saved(book))
    assert table["catch"].tolist() == [5, 6]
    assert table.notes == [
        "t.xlsx: hidden rows are read like the rest: 3. Delete any that shouldn't be.",
        "t.xlsx: hidden columns are read like the rest: B.",
        "t.xlsx: hidden sheets are not read: 'Old'.",
    ]
    with pytest.raises(InputError, match="'old' is hidden"):
        read(saved(book), sheet="old")
