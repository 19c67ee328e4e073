"""Real surveys placed among those simulated under the sidebar's scenario."""

from typing import Any

import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource, NumeralTickFormatter

from omp.advice.exhibits import check_exhibits
from omp.advice.survey_check import PUBLISHED_HEADER, SERIES, SurveyCheck, Surveys, check_surveys
from omp.advice.tables import read_surveys
from omp.analysis.compare import described
from omp.base.errors import InputError
from omp.base.progress import Progress

from ... import theme
from ...state.store import Store
from .page import FULL, AdvicePage, figures_html, heading, number_row, text_pane

_NOVEMBER_2018 = {"sardine_west": 34.845, "sardine_south": 55.922}  # the short-term paper's Table D1
_TYPED, _PASTED, _FILE = "Typed", "Pasted table", "File"


class _Envelope:
    """One series' simulated median and interval, with the real surveys."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._band = ColumnDataSource({"year": [], "low": [], "median": [], "high": []})
        self._real = ColumnDataSource({"year": [], "observed": [], "colour": [], "marker": []})
        plot = theme.new_figure(
            SERIES[name].label, "", SERIES[name].unit, sizing_mode="fixed", width=230, height=200, y_axis_type="log"
        )
        plot.yaxis.ticker = [step * 10**power for power in range(-2, 7) for step in (1, 3)]
        plot.yaxis.formatter = NumeralTickFormatter(format="0.[00]")
        colour = theme.ANCHOVY if "anchovy" in name else theme.SOUTH if "south" in name else theme.WEST
        plot.varea("year", "low", "high", source=self._band, color=colour, alpha=0.2)
        plot.line("year", "median", source=self._band, color=colour, line_width=3)
        plot.scatter("year", "observed", source=self._real, color="colour", marker="marker", size=11)
        plot.xaxis.ticker = BasicTicker(min_interval=1, desired_num_ticks=3)
        self.pane = pn.Column(plot, visible=False, margin=(4, 2))

    def show(self, check: SurveyCheck) -> None:
        self.pane.visible = self._name in check.envelopes
        if self.pane.visible:
            own = [each for each in check.observations if each.series == self._name]
            self._band.data = dict(check.envelopes[self._name])
            self._real.data = {
                "year": [each.year for each in own],
                "observed": [each.observed for each in own],
                "colour": [theme.THRESHOLD if each.outside else theme.BLACK for each in own],
                "marker": ["triangle" if each.outside else "circle" for each in own],
            }


class SurveyCheckPage(AdvicePage):
    """Opens on the November 2018 survey, which led to Exceptional Circumstances."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._source = pn.widgets.RadioButtonGroup(options=[_TYPED, _PASTED, _FILE], **FULL)
        self._year, year_row = number_row("survey-year", "Year", value=2018, whole=True)
        self._fields, rows = {}, []
        for name, series in SERIES.items():
            words = f"{series.label} ({series.unit})"
            self._fields[name], row = number_row(f"survey-{name}", words, value=_NOVEMBER_2018.get(name))
            rows.append(row)
        self._pasted = pn.widgets.TextAreaInput(placeholder="year,sardine_west,sardine_south", height=200, **FULL)
        self._file = pn.widgets.FileInput(accept=".csv,.tsv,.txt,.xlsx", **FULL)
        self._file.param.watch(self._file_chosen, ["value", "filename"])
        columns = f'<p class="quiet">A column year, and any of {", ".join(SERIES)}.</p>'
        apply = pn.widgets.Button(label="Check", margin=(3, 8))  # leaving the text box is what sends it
        self._parts = {
            _TYPED: pn.Column(year_row, *rows, sizing_mode="stretch_width"),
            _PASTED: pn.Column(text_pane(columns), self._pasted, apply, sizing_mode="stretch_width"),
            _FILE: pn.Column(text_pane(columns), self._file, sizing_mode="stretch_width"),
        }
        self._interval, interval_row = number_row("interval", "Interval (%)", "The central interval.", 95)
        self._interval.step = 1
        self._table, self._published = text_pane(), text_pane()
        self._charts = [_Envelope(name) for name in SERIES]
        self.form.objects = [heading("Real surveys"), self._source, *self._parts.values(), interval_row]
        self.body.objects = [self._table, pn.FlexBox(*(chart.pane for chart in self._charts)), self._published]
        self.follow(self._source, self._year, self._pasted, self._interval, *self._fields.values())

    @pn.io.hold()
    def redraw(self) -> None:
        for name, part in self._parts.items():
            part.visible = name == self._source.value
        scenario, interval = described(self.store.run.scenario, self.store.meeting.candidates), self._interval.value
        try:
            surveys, notes = self._surveys()
        except InputError as error:
            self.refuse(str(error))
            return
        if not surveys or interval is None:
            self.refuse("Give the surveys, their year and an interval.", "")
            return

        def work(progress: Progress) -> SurveyCheck:
            check = check_surveys(scenario, surveys, interval, progress)
            check.warnings.extend(notes)
            return check

        self.calculate(work, self._show)

    def _file_chosen(self, *events: Any) -> None:
        if self._file.value is not None and self._file.filename:
            self.redraw()

    def _surveys(self) -> tuple[Surveys, list[str]]:
        if self._source.value == _PASTED and self._pasted.value:
            return read_surveys("The pasted table", self._pasted.value)
        if self._source.value == _FILE and self._file.value is not None:
            return read_surveys(self._file.filename, self._file.value)
        typed = {name: float(field.value) for name, field in self._fields.items() if field.value is not None}
        complete = self._source.value == _TYPED and typed and self._year.value is not None
        return {self._year.value: typed} if complete else {}, []

    def _show(self, check: SurveyCheck) -> None:
        outside = (bool(each.outside) for each in check.observations)
        self._table.object = figures_html(*check.table(), ("", "", "g", ".1f", ".1f", ".1f", ".1f", ""), outside)
        for chart in self._charts:
            chart.show(check)
        published = figures_html(PUBLISHED_HEADER, check.published_rows(), ("", "", *[".0f"] * 4))
        title = "<h2>Beside the intervals simulated for OMP-18 (thousand t)</h2>"
        self._published.param.update(object=title + published, visible=bool(check.published))
        self.present(check.summary(), check_exhibits(check))
