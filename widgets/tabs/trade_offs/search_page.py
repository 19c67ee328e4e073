"""The search for the best rule within the meeting's limits."""

import time
from collections.abc import Collection
from typing import Any

import panel as pn

from omp.analysis.best_rule.exhibit import search_exhibit, unfinished_exhibit
from omp.analysis.best_rule.figure import SEARCH, scenario_tried
from omp.analysis.best_rule.problem import Trials
from omp.analysis.best_rule.searching import search
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.meeting.shared_model import on_model_of

from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.table import element
from ...parts.view import View
from ...state.background import Background, explanation
from ...state.jobs import Job
from ...state.store import Store
from .search_form import SearchForm
from .search_result import SearchResult

_HINT = "Free up to six settings of the current rule, and find the best candidate that meets every limit."
_CLICK = "Click a point to load that candidate."
_STALE = "The settings or the terms have changed since this search."
_SECONDS_BETWEEN_DRAWINGS = 0.6


class SearchPage(View):
    """Until it has run a search, it shows the last one that the meeting kept."""

    follows = ("meeting",)
    how_to_read = (
        "Each point is a candidate that the search tried, and dashed lines are limits. The best is checked again on "
        "fresh futures."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._job, self._background = Job(store), Background()
        self._result = SearchResult(store, self._load)
        button = pn.widgets.Button(
            label="Find the best", color="primary", on_click=self._run, align="end", margin=(2, 5)
        )
        self._form = SearchForm(store, button, self._result.menus)
        self._status = html_pane(sizing_mode="stretch_width", align="center", css_classes=["search-status"])
        self._remark, self._origin = _HINT, ""
        self._freed: Collection[str] = ()
        self._basis: Any = None
        """What the latest search here started from. Each search has its own object."""
        self._job.param.watch(self._stopped, "running")

    def redraw(self) -> None:
        self._form.refresh()
        kept = [exhibit for exhibit in self.store.meeting.exhibits if exhibit.kind == SEARCH]
        if self._basis is None and kept and kept[-1] is not self._result.exhibit:
            self._result.present(kept[-1])
            self._remark = f"This search was kept earlier, on the terms of that time. {_CLICK}"
        self._say(self._remark)

    def _say(self, remark: str) -> None:
        self._remark = remark
        is_stale = self._basis is not None and self._basis != self._present_basis()
        self._status.object = element("span", _STALE, "bad") if is_stale else element("span", remark, "quiet")

    def _present_basis(self) -> Any:
        meeting, ignored = self.store.meeting, {"name", "description", *self._freed}
        return meeting.terms, {key: value for key, value in meeting.scenario.flat().items() if key not in ignored}

    def _run(self, event: Any) -> None:
        if not self.store.is_as_shown("No search was started."):
            return
        try:
            problem = self._form.problem()
        except InputError as error:
            self.store.complain(explanation(error))
            return
        self._freed, self._origin = [setting.key for setting in problem.free], self.store.meeting.scenario.name
        basis = self._basis = self._present_basis()
        drawn_at = 0.0

        def watch(trials: Trials) -> None:
            nonlocal drawn_at
            if time.monotonic() - drawn_at > _SECONDS_BETWEEN_DRAWINGS:
                drawn_at = time.monotonic()
                self._background.in_tab(fill_in, unfinished_exhibit(trials), len(trials.points))

        def fill_in(exhibit: Exhibit, count: int) -> None:
            if self._job.running and self._basis is basis:
                self._result.present(exhibit)
                self._say(f"Searching: {count:,} candidates so far.")

        def work(progress: Progress) -> Exhibit:
            return search_exhibit(search(problem, progress=progress, watch=watch))

        def done(exhibit: Exhibit) -> None:
            self._result.present(exhibit)
            self._say(_CLICK)

        self._result.clear()
        self._say("Searching…")
        self._job.start(work, done)

    def _stopped(self, event: Any) -> None:
        if not event.new:
            self._say("The search was stopped early, so nothing has been tried on fresh futures.")

    def _load(self, row: int) -> None:
        exhibit = self._result.exhibit
        assert exhibit
        try:
            scenario = on_model_of(scenario_tried(exhibit, row), self.store.meeting.scenario)
        except InputError as error:
            self.store.complain(explanation(error))
            return
        if self._origin:  # the store names a rule for its changes from that one
            scenario = scenario.changed({"name": self._origin})
        if self.store.recall(scenario):
            settings = [column for column in exhibit.data["columns"] if "key" in column]
            said = (f"{column['label'].partition(' (')[0]} {column['values'][row]}" for column in settings)
            self._say(f"Loaded: {'; '.join(said)}.")

    def __panel__(self) -> pn.Column:
        return wide_column(self._form, wide_row(self._status, self._job), self._result)
