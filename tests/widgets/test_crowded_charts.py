"""Small charts and wide tables say what they show, and leave out what would crowd them."""

from bokeh.models import AllLabels, NoOverlap

import omp
from omp.analysis.compare import compare
from omp.analysis.score_exhibits import models_exhibit
from omp.analysis.scorecard import score
from omp.meeting.meeting import Meeting
from widgets.parts.charts import draw_chart
from widgets.tabs.decide.board import low_chart
from widgets.tabs.decide.full_table import comparison_html

SCENARIO = omp.load("cmp1-40").changed({"sims": 20})


def test_a_chart_by_model_has_a_title_and_thins_its_numbers_but_never_its_names():
    card = score(Meeting(SCENARIO).pin("Only", SCENARIO))
    (chart,) = models_exhibit(card, card.objectives[0].name).figure().charts
    plot = draw_chart(low_chart(chart))
    assert plot.title.text == "The figure under each model"
    assert isinstance(plot.xaxis[0].major_label_policy, NoOverlap)
    assert isinstance(plot.yaxis[0].major_label_policy, AllLabels)


def test_the_full_table_says_in_words_that_nothing_differs():
    html = comparison_html(compare([SCENARIO, SCENARIO.changed({"name": "Twin"})]), ["#000", "#111"])
    assert ">the same<" in html
    assert "Δ +0.0000" not in html
