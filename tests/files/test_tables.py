"""One table, saved in many ways, gives the same numbers or a message that names the cause."""

import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS
from omp.files.tables.reader import read_table
from omp.files.text import read_toml

CLEAN = "year,sardine,anchovy\n2016,258.57,1733\n2017,7.156,1943.86\n"
LOCAL = "year;sardine;anchovy\n2016;258,57;1 733\n2017;7,156;1 943,86\n"
EXPECTED = {"year": [2016, 2017], "sardine": [258.57, 7.156], "anchovy": [1733, 1943.86]}


def read(content, **options):
    options = {"required": ["year"], "optional": ["sardine", "anchovy"]} | options
    return read_table("surveys.csv", content, **options)


def lists(table):
    return {name: column.tolist() for name, column in table.numbers.items()}


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


FORMS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned with spaces": CLEAN.replace(",", "   "),
    "spaces after commas": CLEAN.replace(",", " , "),
    "decimal commas and spaces": LOCAL,
    "no-break spaces": LOCAL.replace(" ", "\u00a0"),
    "narrow spaces and tabs": LOCAL.replace(" ", "\u202f").replace(";", "\t"),
    "quoted decimal commas": 'year,sardine,anchovy\n2016,"258,57",1 733\n2017,"7,156","1943,86"\n',
    "commas in thousands": 'year,sardine,anchovy\n2016,258.57,"1,733"\n2017,7.156,"1,943.86"\n',
    "points in thousands": "year;sardine;anchovy\n2016;258,57;1.733\n2017;7,156;1.943,86\n",
    "title": "Sardine and anchovy, by year\n\n" + CLEAN,
    "padded title": "Surveys;;\nyear;;\n;;\n" + LOCAL,
    "title over spaces": "Surveys, November; final\n" + CLEAN.replace(",", " "),
    "separator hint": "sep=;\n" + LOCAL,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "letter case": CLEAN.replace("year,sardine", "YEAR, Sardine "),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "row names": '"","year","sardine","anchovy"\n"1",2016,258.57,1733\n"2",2017,7.156,1943.86\n',
    "other order": "anchovy,year,sardine\n1.733e3,2016,258.57\n1943.86,2017,7.156",
    "comments": "# made by a script\n" + CLEAN.replace("\n2017", "\n# revised\n2017"),
    "numpy's header": "# " + CLEAN.replace(",", " "),
    "rule under the header": CLEAN.replace("\n", "\n,-,---\n", 1),
    "footnote": CLEAN + "\nSource: November surveys\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert lists(read(FORMS[form])) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        *((name, "Opname – ê") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        ("cp1250", "Sieť"),
        ("cp1251", "Съёмка"),
    ],
)
def test_encodings(encoding, title, tmp_path):
    path = tmp_path / "surveys.csv"
    path.write_bytes(f"{title}\r\n{LOCAL}".replace("1 ", "1\u00a0").encode(encoding))
    assert lists(read_table(path, required=list(EXPECTED))) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_from_notepad(encoding, tmp_path):
    path = tmp_path / "a.toml"
    path.write_bytes('name = "Sê"\r\nformat =\u00a01\r\n'.encode(encoding))
    assert read_toml(path) == {"name": "Sê", "format": 1}


def test_workbook_with_a_title_a_cover_sheet_and_numbers_as_text():
    rows = [["Surveys"], [], [None, "Year", "Sardine", "Anchovy"], [None, 2016, "258,57", "1 733"], []]
    table = read(workbook(About=[["Read me"]], Data=[*rows, [None, 2017, 7.156, 1943.86]]))
    assert lists(table) == EXPECTED
    assert table.place("sardine", 1) == "surveys.csv, sheet 'Data', row 6, column 'sardine'"


def test_two_sheets_need_a_choice():
    content = workbook(Old=[["year"], [2001]], New=[["year"], [2002]])
    with pytest.raises(InputError, match="sheets 'Old' and 'New'"):
        read(content)
    assert lists(read(content, sheet="new")) == {"year": [2002]}


def test_a_formula_without_a_value_is_not_a_blank():
    with pytest.raises(InputError, match=r"row 2, column 'sardine'.*formula"):
        read(workbook(Data=[["year", "sardine"], [2016, "=1+1"]]), blanks=True)


def test_one_column_of_decimal_commas():
    assert read_table("x", "catch\n1,5\n20\n", required=["catch"])["catch"].tolist() == [1.5, 20]


def test_blanks_and_text():
    content = "name,year,sardine,anchovy\n=A,2016,,NA\n7,2017,-,5\n"
    table = read(content, text=["name"], blanks=["sardine", "anchovy"])
    assert table.text == {"name": ["=A", "7"]}
    np.testing.assert_array_equal(table["anchovy"], [np.nan, 5])
    with pytest.raises(InputError, match="row 2, column 'anchovy': needs a number"):
        read(content, text=["name"], blanks=["sardine"])


def test_a_label_may_start_with_a_hash():
    table = read("name,year\nbase,2016\n# a comment\n#2,2017\n", text=["name"])
    assert table.text == {"name": ["base", "#2"]}


def test_an_unrelated_column_is_noted():
    assert read("year,vessel\n2016,Africana\n").notes == ["surveys.csv: columns not used: 'vessel'."]


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.733), (".", 1733)])
def test_the_caller_can_settle_the_decimal_mark(decimal, value):
    assert read("year;anchovy\n2016;1,733\n", decimal=decimal)["anchovy"].tolist() == [value]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year;anchovy\n2016;1,733\n", "row 2, column 'anchovy': '1,733' could be 1.733 or 1733"),
        ('year,anchovy\n2016,"1,733"\n', "could be 1.733 or 1733"),
        ("year;anchovy\n2016;1.733\n", "could be 1.733 or 1733"),
        ("year;sardine;anchovy\n2016;258,57;1.733\n", "could be 1.733 or 1733"),
        ("year,anchovy\n2016,258,57\n", "row 2: has 3 cells, but there are 2 columns"),
        ("year,sardine,anchovy\n2016,258,57,\n", "row 2: has 4 cells"),
        ("year sardine anchovy\n2016 5 6\n2017 7\n", "row 3: has 2 cells"),
        ("year,anchovy\n\n2016,12 34\n", "row 3, column 'anchovy': '12 34' is not a number"),
        ("year,anchovy\n2016,1_000\n", "not a number"),
        ("year,anchovy\n2016,inf\n", "not a number"),
        ("year,anchovy\n2016,1e999\n", "not a number"),
        ("year,anchovy\n2016,5\n#REF!,6\n", "not a number"),
        ("year,anchovy\n2016,5\nTotal,5\n", "row 3, column 'year'"),
        ("year,anchovey\n2016,5\n", "'anchovey' is unknown. Did you mean 'anchovy'"),
        ("year,anchovy (million tonnes)\n2016,5\n", "Did you mean 'anchovy'"),
        ("year,anchovy,anchovy\n2016,5,6\n", "columns 2 and 3"),
        ("year,anchovy,Anchovy\n2016,5,6\n", "both 'anchovy' and 'Anchovy'"),
        ("year,anchovy\n2015,5\n\n" + CLEAN, "row 1: starts one table, and another follows"),
        ("anchovy\n5\n", "no column 'year'"),
        ("year,anchovy\n", "no rows"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r\0\0\0\0", "is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=f"^surveys.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(("years", "message"), [("2016\n2016", "row 3.*twice"), ("16.5", "not a year")])
def test_years(years, message):
    with pytest.raises(InputError, match=message):
        read(f"year\n{years}\n").years()


def test_limits():
    with pytest.raises(InputError, match=r"rows in surveys\.csv is more than the limit"):
        read("year\n" + "2016\n" * (2 * MAX_DRAWS))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "x")
        archive.infolist()[0].file_size = 2_000_000_000
    with pytest.raises(InputError, match="unpacked: 2,000 MB"):
        read(packed.getvalue())


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.integers(-(10**8), 10**8), st.integers(0, 4)), min_size=1, max_size=4),
    st.sampled_from([(".", ""), (".", ","), (".", " "), (",", ""), (",", " ")]),
    st.sampled_from(",;\t"),
)
def test_a_consistent_file_is_read_right_or_called_ambiguous(numbers, marks, separator):
    written = [f"{digits / 10**places:,.{places}f}" for digits, places in numbers]
    cells = [text.translate(str.maketrans({".": marks[0], ",": marks[1]})) for text in written]
    content = f"year{separator}anchovy\n" + "".join(f'2016{separator}"{cell}"\n' for cell in cells)
    try:
        values = read(content)["anchovy"].tolist()
    except InputError as error:
        assert "could be" in str(error)
    else:
        assert values == [digits / 10**places for digits, places in numbers]


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text('12,.;\t \n"#e-a', max_size=30), st.sampled_from(["", "year,anchovy\n", "year anchovy\n"]))
def test_any_text_gives_a_table_or_a_message(body, header):
    try:
        table = read(header + body, blanks=True)
    except InputError as error:
        assert str(error).startswith("surveys.csv")
    else:
        assert len(table["year"]) == len(table) > 0
