"""Tune any numeric setting to a target on any statistic, over the weighted models."""

from dataclasses import replace
from html import escape
from typing import Any

import panel as pn

from omp.analysis.score_exhibits import basis
from omp.analysis.scorecard import Scorecard, score
from omp.analysis.tuning import Tuning, UnreachableError
from omp.analysis.weighted_tuning import objective_to_tune, tune_on_terms
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.stats.labels import figure_label, setting_label
from omp.stats.table import STATISTICS

from ...parts.forms import figure_options, note_html, offer, question_options, setting_options
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.number_field import NumberField
from ...state.jobs import Job
from ...state.pins import settings_of
from ...state.store import Store
from .scored_page import ScoredPage

_HELP = (
    "The search starts from the setting's present value, and the answer goes into the sidebar. "
    "A probability is never left above its target, unless an objective asks for at least that much."
)
_TUNED = "The figure to tune"


class TunePage(ScoredPage):
    """Tunes the current scenario."""

    how_to_read = (
        "Tuning changes one setting, usually β, until a figure such as risk meets its target on the weighted models. "
        "The answer goes into the sidebar."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._key = pn.widgets.Select(label="Change", width=330, css_classes=["tune-key"])
        self._figure = pn.widgets.Select(label="until", width=330, css_classes=["tune-figure"])
        self._target = NumberField(label="is", step=0.01, width=100, css_classes=["tune-target"])
        self._button = pn.widgets.Button(label="Find it", color="primary", align="end", on_click=self._find)
        self._job = Job(store)
        self._now, self._answer = html_pane(css_classes=["tune-now"]), html_pane(css_classes=["tune-answer"])
        self.results.param.update(objects=[self._now], sizing_mode="stretch_width")
        self._aim: tuple[Any, Any] = (None, None)
        self._offer()
        self._figure.param.watch(self._suggest_target, "value")

    def _offer(self) -> None:
        meeting = self.store.meeting
        held = meeting.terms.held_objective(meeting.scenario)
        is_following = (self._figure.value, self._target.value) == self._aim  # until the user aims elsewhere
        self._aim = (held.figure, held.limit)
        offer(self._key, setting_options([meeting.scenario]))
        offer(self._figure, question_options(meeting) | figure_options(STATISTICS) | {held.label: held.figure})
        if is_following:
            self._figure.value, self._target.value = self._aim

    def redraw(self) -> None:
        self._offer()
        super().redraw()

    def choices(self) -> str:
        return str(self._figure.value)

    def work(self, meeting: Meeting, choices: str, progress: Progress) -> Scorecard:
        alone = Meeting(meeting.scenario, terms=replace(meeting.terms, objectives=(Objective(_TUNED, choices),)))
        return score(alone, progress=progress)

    def present(self, result: Scorecard) -> None:
        self._now.object = note_html([f"It is now {result.score(result.live, _TUNED).text}. {basis(result)}", _HELP])

    def _suggest_target(self, event: Any) -> None:
        limits = [objective.limit for objective in self.store.meeting.objectives if objective.figure == event.new]
        self._target.value = next((limit for limit in limits if limit is not None), None)
        super().redraw()

    def _find(self, event: Any) -> None:
        scenario, key, path, target = self.store.scenario, self._key.value, self._figure.value, self._target.value
        terms = self.store.meeting.terms
        self._answer.object = ""
        if target is None:
            self.store.complain(self._target.refusal or "Type the target first.")
            return

        def work(progress: Progress) -> Tuning | str:
            try:
                objective = objective_to_tune(scenario, terms, path, target)
                return tune_on_terms(scenario, terms, objective, key, progress=progress)
            except UnreachableError as error:
                return str(error)

        def done(tuning: Tuning | str) -> None:
            if isinstance(tuning, str):
                self._answer.object = f'<h2 class="bad">{escape(tuning)}</h2>'
                return
            found = f"{setting_label(scenario, key)} = {tuning.value:g} gives {tuning.achieved:.4g}"
            warnings = [warning for warning in tuning.warnings if warning not in self.store.run.results.warnings]
            notes = [f"{figure_label(path)}, with a target of {target:g}.", *map(self.store.access.worded, warnings)]
            if settings_of(self.store.scenario) == settings_of(scenario):
                self.store.recall(tuning.scenario)
            else:
                notes.append("The sidebar changed meanwhile, so this value hasn't been put in it.")
            self._answer.object = f"<h2>{escape(found)}</h2>{note_html(notes)}"

        self._job.start(work, done)

    def __panel__(self) -> pn.Column:
        form = pn.Row(self._key, self._figure, self._target, self._button)
        return wide_column(form, self.status, self.results, self._job, self._answer)
