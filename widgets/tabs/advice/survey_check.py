"""Real surveys placed among those simulated under the sidebar's scenario."""

from collections.abc import Callable
from functools import partial

import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource, NumeralTickFormatter

from omp.advice.exhibits import check_exhibits
from omp.advice.survey_check import PUBLISHED_HEADER, SERIES, SurveyCheck, Surveys, check_surveys
from omp.advice.tables import read_surveys
from omp.base.limits import MAX_TEXT_BYTES
from omp.base.progress import Progress
from omp.scenario.naming import described

from ... import theme
from ...parts.file_chooser import FileChooser
from ...parts.layout import wide_column
from ...parts.markup import heading, series_colour
from ...state.store import Store
from .page import FULL, TABLE_FILES, AdvicePage, figures_html, number_row, text_pane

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
        colour = series_colour(name)
        plot.varea("year", "low", "high", source=self._band, color=colour, alpha=0.2)
        plot.line("year", "median", source=self._band, color=colour, line_width=3)
        plot.scatter("year", "observed", source=self._real, color="colour", marker="marker", size=11)
        plot.xaxis.ticker = BasicTicker(min_interval=1, desired_num_ticks=3)
        self.pane = pn.Column(plot, visible=False, margin=(4, 2))

    def show(self, check: SurveyCheck) -> None:
        self.pane.visible = self._name in check.envelopes
        if self.pane.visible:
            own = [survey for survey in check.observations if survey.series == self._name]
            self._band.data = dict(check.envelopes[self._name])
            self._real.data = {
                "year": [survey.year for survey in own],
                "observed": [survey.observed for survey in own],
                "colour": [theme.THRESHOLD if survey.outside else theme.BLACK for survey in own],
                "marker": ["triangle" if survey.outside else "circle" for survey in own],
            }


class SurveyCheckPage(AdvicePage):
    """Opens on the November 2018 survey, which led to Exceptional Circumstances."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._source = pn.widgets.RadioButtonGroup(options=[_TYPED, _PASTED, _FILE], **FULL)
        self._year = number_row("survey-year", "Year", value=2018, whole=True)
        self._fields = {}
        for name, series in SERIES.items():
            words = f"{series.label} ({series.unit})"
            self._fields[name] = number_row(f"survey-{name}", words, value=_NOVEMBER_2018.get(name))
        self._pasted = pn.widgets.TextAreaInput(
            placeholder="year,sardine_west,sardine_south", height=200, max_length=MAX_TEXT_BYTES, **FULL
        )
        self._file = FileChooser(accept=TABLE_FILES, margin=(3, 8))
        columns = f'<p class="quiet">A column year, and any of {", ".join(SERIES)}.</p>'
        apply = pn.widgets.Button(label="Check", margin=(3, 8))  # leaving the text box is what sends it
        self._parts = {
            _TYPED: wide_column(self._year, *self._fields.values()),
            _PASTED: wide_column(text_pane(columns), self._pasted, apply),
            _FILE: wide_column(text_pane(columns), self._file),
        }
        self._interval = number_row("interval", "Interval (%)", "The central interval.", step=1, value=95)
        self._table, self._published = text_pane(), text_pane()
        self._charts = [_Envelope(name) for name in SERIES]
        self.form.objects = [heading("Real surveys"), self._source, *self._parts.values(), self._interval]
        self.body.objects = [self._table, pn.FlexBox(*(chart.pane for chart in self._charts)), self._published]
        self.follow(self._source, self._year, self._pasted, self._file, self._interval, *self._fields.values())

    def work_out(self) -> None:
        for name, part in self._parts.items():
            part.visible = name == self._source.value
        scenario, interval = described(self.store.run.scenario, self.store.meeting.candidates), self._interval.read()
        read = self._reader()
        if read is None or interval is None:
            self.refuse("Give the surveys, their year and an interval.", tone="")
            return

        def work(progress: Progress) -> SurveyCheck:
            surveys, notes = read()
            check = check_surveys(scenario, surveys, interval, progress)
            check.warnings.extend(notes)
            return check

        self.calculate(work, self._show)

    def _reader(self) -> Callable[[], tuple[Surveys, list[str]]] | None:
        """What reads the surveys, with its notes, off the event loop. None if there are none yet."""
        if self._source.value == _PASTED and self._pasted.value:
            return partial(read_surveys, "The pasted table", self._pasted.value)
        if self._source.value == _FILE and self._file.value is not None:
            return partial(read_surveys, *self._file.value)
        if self._source.value != _TYPED:
            return None
        year = self._year.read()
        typed = {name: float(field.value) for name, field in self._fields.items() if field.read() is not None}
        return (lambda: ({year: typed}, [])) if typed and year is not None else None

    def _show(self, check: SurveyCheck) -> None:
        outside = (bool(survey.outside) for survey in check.observations)
        self._table.object = figures_html(*check.table(), ("", "", "g", ".1f", ".1f", ".1f", ".1f", ""), outside)
        for chart in self._charts:
            chart.show(check)
        published = figures_html(PUBLISHED_HEADER, check.published_rows(), ("", "", *[".0f"] * 4))
        title = "<h2>Beside the intervals simulated for OMP-18 (thousand t)</h2>"
        self._published.param.update(object=title + published, visible=bool(check.published))
        self.present(check.summary(), check_exhibits(check))
