import json
from dataclasses import replace

import pytest

import omp
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.meeting import Meeting
from omp.observed.public import public_observations
from omp.observed.table import ObservationTable
from omp.reporting.figures import candidates_figure
from omp.reporting.projected import project_all

TABLE = ObservationTable.of({2021: {"sardine_west": 100, "sardine_south": 263.2}}, "ours.csv")


def test_the_table_is_saved_with_the_meeting():
    opened = parse_meeting(meeting_text(Meeting(observations=TABLE)))
    assert opened.observations.value(2021, "sardine_total") == 363.2
    assert opened.observations.source == "ours.csv"


def test_format_1_opens_with_the_public_series():
    document = json.loads(meeting_text(Meeting(observations=TABLE)))
    newer = ("observations", "terms", "own_models", "report", "hold_anchovy_risk")
    older = {name: value for name, value in document.items() if name not in newer}
    assert parse_meeting(json.dumps(older | {"format": 1})).observations == public_observations()


def test_a_damaged_table_is_named():
    document = json.loads(meeting_text(Meeting(observations=TABLE)))
    document["observations"]["rows"][0]["anchovy"] = -1
    with pytest.raises(omp.InputError, match=r"m\.json: observations, 2021, column 'anchovy': -1 must be 0 or more"):
        parse_meeting(json.dumps(document), "m.json")


def test_the_dots_on_the_fans_are_the_tables():
    meeting = replace(Meeting.of([omp.load("cmp1-40").changed({"sims": 5})]), observations=TABLE)
    figure = candidates_figure(project_all(meeting), "surveys", meeting.observations)
    assert [(list(chart.marks[-1].x), list(chart.marks[-1].y)) for chart in figure.charts] == [
        ([2021], [363.2]),
        ([2021], [100]),
    ]
    assert "ours.csv" in figure.caption
    assert "RAM Legacy" not in figure.caption
