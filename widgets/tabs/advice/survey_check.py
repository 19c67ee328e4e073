"""The table's surveys placed among those simulated under the sidebar's scenario."""

import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource, NumeralTickFormatter

from omp.advice.exhibits import check_exhibits
from omp.advice.survey_check import PUBLISHED_HEADER, SERIES, SurveyCheck, check_surveys
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.scenario.naming import described

from ... import theme
from ...parts.forms import note_html
from ...parts.markup import series_colour
from ...state.store import Store
from .page import AdvicePage, figures_html, number_row, text_pane
from .updated import model_before_update

_ABOUT = (
    "Were the surveys inside the range that the sidebar's procedure was tested on? Each of the table's surveys since "
    "the model's start is placed among those simulated for its year."
)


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
        self.pane.visible = len(check.envelopes.get(self._name, {}).get("year", ())) > 0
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
    """An updated model has seen the table, so the check runs on the one that it was updated from."""

    how_to_read = (
        "Each observed survey is set against the futures that were simulated. "
        "One far outside them may point to Exceptional Circumstances."
    )
    follows = ("meeting",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._interval = number_row("interval", "Interval (%)", "The central interval.", step=1, value=95)
        self._table, self._published = text_pane(), text_pane()
        self._charts = [_Envelope(name) for name in SERIES]
        self.form.objects = [self._interval, text_pane(note_html([_ABOUT]))]
        self.body.objects = [pn.FlexBox(*(chart.pane for chart in self._charts)), self._table, self._published]
        self.follow(self._interval)

    def work_out(self) -> None:
        current, table, interval = self.store.described(), self.store.meeting.observations, self._interval.read()
        if interval is None:
            self.refuse("Give an interval.", tone="")
            return

        def work(progress: Progress) -> SurveyCheck:
            scenario = current.changed({"model.base": model_before_update(self.store, current.model.base)})
            info, notes = scenario.model.operating().info, table.warnings
            if scenario.model.base != current.model.base:
                scenario = described(scenario, self.store.meeting.candidates)
                notes.append(f"The updated model has seen these surveys, so they are checked on '{info.name}'.")
            surveys = {year: values for year, values in table.surveys().items() if year > info.start_year}
            if not surveys:
                raise InputError(
                    f"The table has no survey after November {info.start_year}, when '{info.name}' starts."
                )
            check = check_surveys(scenario, surveys, interval, progress)
            check.warnings.extend(notes)
            return check

        self.calculate(work, self._show, (current.flat(), table, interval))

    def _show(self, check: SurveyCheck) -> None:
        outside = (bool(survey.outside) for survey in check.observations)
        self._table.object = figures_html(*check.table(), ("", "", "g", ".1f", ".1f", ".1f", ".1f", ""), outside)
        for chart in self._charts:
            chart.show(check)
        published = figures_html(PUBLISHED_HEADER, check.published_rows(), ("", "", *[".0f"] * 4))
        title = "<h2>Beside the intervals simulated for OMP-18 (thousand t)</h2>"
        self._published.param.update(object=title + published, visible=bool(check.published))
        self.present(check.summary(), check_exhibits(check))
