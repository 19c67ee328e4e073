import json

import pandas as pd
import pytest

from omp import InputError
from omp.observed.public import public_observations
from omp.observed.reading import as_observations, read_observations
from omp.observed.table import ObservationTable


def pasted(text):
    return read_observations("Pasted", text)


def test_a_spreadsheets_paste_with_decimal_commas_and_blanks():
    table = pasted("Year\tSardine west\tSardine south\tAnchovy\tVessel\n2021\t\t\t900\tA\n2020\t34,8\t55,9\t\tB\n")
    assert table.given() == {2020: {"sardine_west": 34.8, "sardine_south": 55.9}, 2021: {"anchovy": 900}}
    assert table.series("sardine_total") == {2020: 90.7}
    assert table.warnings == ["Pasted: columns not used: 'Vessel'."]


def test_the_assessments_spellings():
    table = pasted("year,sardine_survey,cv,anchovy_survey,sardine_catch\n2020,300,0.2,900,40\n")
    assert table.row(2020) == {"sardine_total": 300, "anchovy": 900, "sardine_catch": 40, "sardine_total_cv": 0.2}
    both = pasted("year,sardine_survey,cv,sardine_recruits\n2020,300,0.2,9\n")
    assert both.value(2020, "sardine_total_cv") == 0.2
    assert "November survey's" in both.warnings[0]
    by_component = pasted("year,component,sardine_survey,cv,sardine_catch\n2020,West,100,.3,30\n2020,south,200,.5,10\n")
    assert by_component.row(2020) == {
        "sardine_total": 300,
        "sardine_west": 100,
        "sardine_south": 200,
        "sardine_west_cv": 0.3,
        "sardine_south_cv": 0.5,
        "sardine_catch": 40,
        "west_share": 0.75,
    }
    assert pasted("year,quarter,sardine_catch\n2020,1,3\n2020,2,4\n").row(2020) == {"sardine_catch": 7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,sardine_total,sardine_west,sardine_south\n2020,100,30,50", "2020: the sardine total is 100, but west"),
        ("year,sardine_total,sardine_west\n2020,100,130", "part of sardine_total"),
        ("year,sardine_catch,small_bycatch\n2020,10,13", "part of sardine_catch"),
        ("year,anchovy\n2020,-3", "row 2, column 'anchovy': -3 must be 0 or more"),
        ("year,west_share\n2020,64", "not a percentage"),
        ("year,anchovy,anchovy_cv\n2020,900,22", "not a percentage"),
        ("year,anchovy\n2020,3\n2020,4", "appears twice"),
        ("year,component,anchovy\n2020,west,3\n2020,west,3", "repeats row 2"),
        ("year,anchovy,anchovy_survey\n2020,3,3", "Keep one"),
        ("year,anchovy,cv\n2020,3,0.2", "which survey"),
        ("year,sardine_wset\n2020,3", "Did you mean 'sardine_west'"),
    ],
)
def test_bad_tables_get_one_message(text, message):
    with pytest.raises(InputError, match=message):
        pasted(text)


def test_wrong_units_idle_cvs_and_gaps_are_warned_of():
    tonnes, idle, gaps = pasted("year,sardine_catch,anchovy_cv\n2016,64000,\n2020,,0.2\n").warnings
    assert "Did you mean 64?" in tonnes
    assert "anchovy_cv of 2020 is not used" in idle
    assert gaps == "Pasted: has no row for 2017–2019."


def test_an_edit_makes_a_new_table():
    table = ObservationTable.of({2020: {"anchovy": 900}})
    edited = table.with_cell(2021, "sardine_total", "363,2").with_cell(2020, "anchovy", "")
    assert (table.given(), edited.given()) == ({2020: {"anchovy": 900}}, {2020: {}, 2021: {"sardine_total": 363.2}})
    assert edited.with_row(2022).last_year == 2021
    with pytest.raises(InputError, match="2020, column 'anchovy'"):
        table.with_cell(2020, "anchovy", "many")


@pytest.mark.parametrize("table", [public_observations(), ObservationTable.of({2020: {"sardine_recruits": 7.156}})])
def test_every_form_reads_back_the_same(table):
    assert ObservationTable.from_dict(json.loads(json.dumps(table.to_dict()))) == table
    assert pasted(table.to_csv()) == table
    assert as_observations(table.to_frame(["west_tac"])) == table
    assert as_observations(table.to_frame().reset_index()) == table


@pytest.mark.parametrize("rows", [3, [3], [{}], [{"year": 2020, "anchovy": "x"}], [{"year": 2020}, {"year": 2020}]])
def test_damaged_plain_data_is_refused(rows):
    with pytest.raises(InputError, match="meeting"):
        ObservationTable.from_dict({"format": 1, "rows": rows}, "meeting")


def test_the_public_series_keeps_its_gaps_and_its_credit():
    table = public_observations()
    assert pd.Series(table.series("anchovy")).loc[1984:1999].mean() == pytest.approx(1380, abs=1)  # OMP-14
    assert table.value(2016, "sardine_total") == 258.5746  # the framework paper, item viii
    assert table.value(2017, "sardine_total") is None
    assert "press-reported" in table.credit
    assert table.warnings == []
