"""What a survey is worth: the catch lost at equal risk without it."""

from typing import Any

import panel as pn

from omp.analysis.survey_worth import survey_worth
from omp.analysis.survey_worth_exhibit import fallback_words, finding, survey_worth_exhibit
from omp.base.progress import Progress
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario

from ...parts.exhibit_pane import ExhibitPane
from ...parts.forms import offer
from ...parts.layout import filling_column, wide_row
from ...parts.picture import Picture
from ...parts.view import View
from ...state.jobs import Job
from ...state.pins import settings_of
from ...state.store import Store

_FALLBACK = "rule.missed_survey.fallback"
_HINT = (
    "Each survey is never held, held every second year, or made noisier, and the rule is retuned to the risk that it "
    "has with every survey. That takes some seconds for each weighted model."
)


class SurveyWorthPage(View):
    """Runs on request, for the sliders or a pinned candidate."""

    follows = ("meeting",)
    how_to_read = (
        "Each point is the catch given up without a survey, once β and α are retuned to equal risk. A bar that "
        "crosses zero is within Monte Carlo error."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._candidate = pn.widgets.Select(label="For", width=300, css_classes=["worth-candidate"])
        fallbacks = {"As the rule has it": "", **store.scenario.parameter(_FALLBACK).get_range()}
        self._fallback = pn.widgets.Select(label="With no November survey", options=fallbacks, width=240)
        self._button = pn.widgets.Button(label="Work it out", color="primary", align="end", on_click=self._start)
        self._job, self._pane = Job(store), ExhibitPane(store, _HINT)
        self._shown: tuple[Any, ...] = ()
        self._offer()
        for menu in (self._candidate, self._fallback):
            menu.param.watch(lambda _: self._remark(), "value")

    def _offer(self) -> None:
        offer(self._candidate, {"The current sliders": ""} | {name: name for name in self.store.meeting.names})

    def redraw(self) -> None:
        self._offer()
        self._remark()

    def _scenario(self) -> Scenario:
        meeting = self.store.meeting
        pinned = dict(zip(meeting.names, meeting.candidates, strict=True))
        scenario = pinned.get(self._candidate.value) or described(meeting.scenario, meeting.candidates)
        return scenario.changed({_FALLBACK: self._fallback.value}) if self._fallback.value else scenario

    def _asked(self) -> tuple[Any, ...]:
        return settings_of(self._scenario()), self.store.meeting.terms

    def _remark(self) -> None:
        self._pane.remark(fallback_words(self._scenario()), stale=self._shown != self._asked())

    def _start(self, event: Any) -> None:
        if not self.store.is_as_shown("Nothing was worked out."):
            return
        scenario, terms, asked = self._scenario(), self.store.meeting.terms, self._asked()

        def work(progress: Progress) -> Picture:
            worth = survey_worth(scenario, terms, progress=progress)
            return Picture(survey_worth_exhibit(worth), finding(worth))

        def done(picture: Picture) -> None:
            self._shown = asked
            picture.show_in(self._pane)
            self._remark()

        self._job.start(work, done)

    def __panel__(self) -> pn.Column:
        return filling_column(wide_row(self._candidate, self._fallback, self._button, self._job), self._pane)
