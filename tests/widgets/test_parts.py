import panel as pn
import pytest

from omp.base.errors import InputError
from widgets.parts.number_field import NumberField
from widgets.parts.table import Cell, Html, Row, table_html


def text_of(field):
    return field.select(pn.widgets.TextInput)[0]


@pytest.mark.parametrize(
    ("typed", "number"),
    [("363,2", 363.2), ("0,167", 0.167), ("1.234", 1.234), ("1 234,5", 1234.5), ("−2", -2), ("1e3", 1000), (" ", None)],
)
def test_a_field_reads_numbers_as_people_write_them(typed, number):
    field = NumberField(value=7)
    text_of(field).value = typed
    assert field.read() == number


@pytest.mark.parametrize("before", [7, None])
@pytest.mark.parametrize(
    ("typed", "whole", "reason"),
    [
        ("1,234", False, r"^'1,234' could be 1.234 or 1234\. Write 1,2340 for the first or 1234"),
        ("12 t", False, "such as 363,2"),
        ("nan", False, "not a number"),
        ("inf", False, "not a number"),
        ("2,5", True, "not a whole number"),
    ],
)
def test_a_refused_field_is_neither_its_old_value_nor_empty(before, typed, whole, reason):
    field, seen = NumberField(value=before, whole=whole), []
    field.on_change(lambda *events: seen.append((field.value, bool(field.refusal))))
    text_of(field).value = typed
    with pytest.raises(InputError, match=reason):
        field.read()
    assert text_of(field).value == typed
    text_of(field).value = ""
    text_of(field).value = "7"
    assert seen == [(None, True), (None, False), (7, False)]


@pytest.mark.parametrize(("value", "shown"), [(0.1 + 0.2, "0.3"), (None, "")])
def test_a_value_from_the_program_replaces_refused_text(value, shown):
    field = NumberField()
    text_of(field).value = "x"
    field.value = value
    assert (field.read(), text_of(field).value) == (value, shown)


def test_a_table_escapes_all_but_html():
    rows = [["<g>"], Row([Html("<b>1</b>"), Cell("<i>", "number", title='"')], data_name="<")]
    assert table_html(["<", "b"], rows, row_headers=True) == (
        '<table><thead><tr><th scope="col">&lt;</th><th scope="col">b</th></tr></thead><tbody>'
        '<tr class="group"><th colspan="2">&lt;g&gt;</th></tr><tr data-name="&lt;"><th scope="row"><b>1</b></th>'
        '<td class="number" title="&quot;">&lt;i&gt;</td></tr></tbody></table>'
    )
