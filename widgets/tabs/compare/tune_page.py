"""Tune any numeric setting to a target on any statistic."""

from html import escape
from typing import Any

import panel as pn

from omp.analysis.tuning import Tuning, UnreachableError, tune
from omp.base.progress import Progress
from omp.stats.labels import figure_label, risk_limits, setting_label
from omp.stats.table import STATISTICS, figure

from ...parts.forms import figure_options, note_html, offer, setting_options
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.number_field import NumberField
from ...parts.view import View
from ...state.jobs import Job
from ...state.pins import settings_of
from ...state.store import Store

_HELP = (
    "The search starts from the setting's present value, and the answer goes into the sidebar. "
    "A probability is never left above its target."
)


class TunePage(View):
    """Tunes the current scenario."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        risk = store.scenario.risk
        self._key = pn.widgets.Select(label="Change", width=330, css_classes=["tune-key"])
        self._figure = pn.widgets.Select(label="until", width=330, css_classes=["tune-figure"])
        self._figure.param.update(options=figure_options(STATISTICS), value=risk.statistic())
        self._target = NumberField(
            label="is", value=risk.sardine_limit, step=0.01, width=100, css_classes=["tune-target"]
        )
        self._button = pn.widgets.Button(label="Find it", color="primary", align="end", on_click=self._start)
        self._job = Job(store)
        self._now, self._answer = html_pane(), html_pane(css_classes=["tune-answer"])
        self._aim = (risk.statistic(), risk.sardine_limit)
        self._figure.param.watch(self._suggest_target, "value")

    def redraw(self) -> None:
        risk = self.store.run.scenario.risk
        before, self._aim = self._aim, (risk.statistic(), risk.sardine_limit)
        if (self._figure.value, self._target.value) == before:  # until the user aims elsewhere, follow the limit
            self._figure.value, self._target.value = self._aim
        offer(self._key, setting_options([self.store.run.scenario]))
        now = figure(self.store.run.results, self._figure.value)
        self._now.object = note_html([f"It is now {'undefined' if now is None else f'{now:.4g}'}. {_HELP}"])

    def _suggest_target(self, event: Any) -> None:
        run = self.store.run
        limits = risk_limits(run.scenario)
        self._target.value = limits.get(event.new, float(f"{figure(run.results, event.new) or 0:.3g}"))
        self.redraw()

    def _start(self, event: Any) -> None:
        scenario, key, path, target = self.store.scenario, self._key.value, self._figure.value, self._target.value
        self._answer.object = ""
        if target is None:
            self.store.complain(self._target.refusal or "Type the target first.")
            return

        def work(progress: Progress) -> Tuning | str:
            try:
                return tune(scenario, target, key, path, progress=progress)
            except UnreachableError as error:
                return str(error)

        def done(tuning: Tuning | str) -> None:
            if isinstance(tuning, str):
                self._answer.object = f'<h2 class="bad">{escape(tuning)}</h2>'
                return
            found = f"{setting_label(scenario, key)} = {tuning.value:g} gives {tuning.achieved:.4g}"
            notes = [f"{figure_label(path)}, with a target of {target:g}.", *tuning.warnings]
            if settings_of(self.store.scenario) == settings_of(scenario):
                self.store.recall(tuning.scenario)
            else:
                notes.append("The sidebar changed meanwhile, so this value hasn't been put in it.")
            self._answer.object = f"<h2>{escape(found)}</h2>{note_html(notes)}"

        self._job.start(work, done)

    def __panel__(self) -> pn.Column:
        form = pn.Row(self._key, self._figure, self._target, self._button)
        return wide_column(form, self._now, self._job, self._answer)
