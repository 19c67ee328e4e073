"""The scorecard: candidates against objectives, or against the models on one objective."""

from dataclasses import replace
from typing import Any, NamedTuple

import panel as pn

from omp.analysis.score_exhibits import models_exhibit, scorecard_exhibit
from omp.analysis.weighted_tuning import with_equal_risk
from omp.base.progress import Progress
from omp.meeting.meeting import OWN_MODELS, Meeting

from ...parts.forms import offer
from ...parts.layout import filling_column, wide_row
from ...parts.markup import html_pane
from ...parts.spoken import spoken
from ...parts.table import element
from ...state.jobs import Job
from ...state.store import Store
from .board import CHANGES, VERDICTS, Board, Reading, by_year, objective_finding
from .candidate_bar import CandidateBar
from .score_table import CANDIDATE, models_table, objectives_table
from .scored_page import ScoredPage, score_with_sliders

_EMPTY = "No candidates yet: set one up in the sidebar and press Pin."
_SHADES = "Deeper blue is better."
_HOW = "Bars are two errors. Click an objective to see each model."
_TABLE_FIRST = """
@media (max-width: 900px) {
  :host > .scorecard { flex: none !important; max-height: none; }
  :host > .bk-GridBox { order: 1; min-height: 230px; }
}
"""
_TOOLS_WRAP = """
@media (min-width: 901px) and (max-width: 1300px) {
  :host { flex-wrap: wrap; }
  :host > .score-notice { min-width: 280px; }
}
"""
_THREE_LINES_BESIDE_A_MENU = (
    "@media (max-width: 1600px) { span { display: block; font-size: 12px; line-height: 13px; } }"
)
_SMALL: dict[str, Any] = {"margin": (2, 4), "align": "center"}


class _Choices(NamedTuple):
    objective: str
    differences: bool
    candidate: str
    across: str
    up: str


class ScorecardPage(ScoredPage):
    """Who meets every limit, and who is best."""

    how_to_read = (
        "Each row is a candidate, judged by each objective on the weighted models. Look for one with no ✗ that isn't "
        "dominated. Mind the Monte Carlo error."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._objective = ""
        self._board, self._bar, self._job = Board(store, self._clicked), CandidateBar(store), Job(store)
        self._differences = pn.widgets.Checkbox(
            label="Differences from the baseline", css_classes=["differences"], margin=(2, 8), align="center"
        )
        self._back = pn.widgets.Button(label="← All objectives", on_click=self._go_back, visible=False, **_SMALL)
        self._notice = html_pane(css_classes=["score-notice"], margin=(0, 6), align="center")
        self._notice.stylesheets = [*self._notice.stylesheets, _THREE_LINES_BESIDE_A_MENU]
        self._equalise = pn.widgets.Button(label="Tune to equal risk", on_click=self._retune, visible=False, **_SMALL)
        self._unite = pn.widgets.Button(
            label="Put them on the sidebar's model", color="primary", on_click=self._put_on_one, visible=False, **_SMALL
        )
        self._up = spoken(pn.widgets.Select(width=165, css_classes=["chart-up"], **_SMALL), "Up the chart")
        self._across = spoken(pn.widgets.Select(width=165, css_classes=["chart-across"], **_SMALL), "Across the chart")
        self._offer_axes()
        actions = self._notice, self._equalise, self._unite, self._job
        self._tools = wide_row(self._back, self._up, self._across, *actions, self._differences)
        self._tools.stylesheets = [_TOOLS_WRAP]
        self.results.objects = [wide_row(self._board.finding, self._board.keep), self._tools, self._bar]
        self.results.extend(self._board.parts)
        self.results.stylesheets = [_TABLE_FIRST]
        for control in (self._differences, self._up, self._across):
            control.param.watch(self.refresh, "value")
        self._bar.param.watch(self._candidate_chosen, "chosen")

    def _offer_axes(self) -> None:
        names = [objective.name for objective in self.store.meeting.objectives]
        offer(self._up, {"↑ The first goal": ""} | {f"↑ {name}": name for name in names})
        offer(self._across, {"→ The first limit": ""} | {f"→ {name}": name for name in names})

    def redraw(self) -> None:
        self._offer_axes()
        super().redraw()

    def choices(self) -> _Choices:
        meeting = self.store.meeting
        names = [objective.name for objective in meeting.objectives]
        if self._objective not in names:
            self._objective = ""
        across, up = (menu.value if menu.value in names else "" for menu in (self._across, self._up))
        differences = self._differences.value and bool(meeting.candidates)
        return _Choices(self._objective, differences, self._bar.chosen, across, up)

    def work(self, meeting: Meeting, choices: _Choices, progress: Progress) -> tuple[Reading, str]:
        card = score_with_sliders(meeting, progress)
        key = CHANGES if choices.differences else VERDICTS
        if choices.objective:
            objective = card.objective(choices.objective)
            exhibits = [models_exhibit(card, objective.name), *by_year(card, objective)]
            table = models_table(card, objective, choices.differences, choices.candidate)
            reading = Reading(card, objective_finding(card, objective), exhibits, table, key)
        else:
            whole = scorecard_exhibit(card, choices.across, choices.up, choices.differences)
            exhibits = [whole, *by_year(card, card.held)]
            table = objectives_table(card, choices.differences, choices.candidate)
            how = _HOW if choices.differences else f"{_SHADES} {_HOW}"
            reading = Reading(card, card.finding(), exhibits, table, f"{key} {how}")
        return reading, card.unequal_risk()

    def present(self, result: tuple[Reading, str]) -> None:
        reading, unequal_risk = result
        meeting = reading.card.meeting
        self._board.present(reading)
        if meeting.own_models:
            self._notice.object = element("b", OWN_MODELS, "bad")
        elif meeting.candidates:
            self._notice.object = element("span", unequal_risk, "bad")
        else:
            self._notice.object = element("span", _EMPTY)
        held = reading.card.held
        self._equalise.param.update(visible=bool(unequal_risk), label=f"Tune all to {held.limit:g}")
        self._unite.visible, self._back.visible = meeting.own_models, bool(self._objective)
        self._up.visible = self._across.visible = not self._objective
        self._differences.visible = bool(meeting.candidates)

    def mark_waiting(self, is_waiting: bool) -> None:
        self._board.mark_waiting(is_waiting)

    def _clicked(self, action: str, subject: str) -> None:
        with pn.io.hold():
            if action != CANDIDATE:
                self._objective = subject
                self.refresh()
            elif subject in self.store.meeting.names:
                self._bar.chosen = "" if subject == self._bar.chosen else subject

    def _go_back(self, event: Any) -> None:
        self._objective = ""
        self.refresh()

    def _candidate_chosen(self, event: Any) -> None:
        self._tools.visible = not self._bar.chosen
        self.refresh()

    def _put_on_one(self, event: Any) -> None:
        self.store.edit("one model", Meeting.on_one_model)

    def _retune(self, event: Any) -> None:
        before = self.store.meeting

        def done(tuned: Meeting) -> None:
            now = self.store.meeting
            if (now.candidates, now.baseline, now.terms) != (before.candidates, before.baseline, before.terms):
                self.store.complain("The candidates or their terms changed during the tuning. Tune them again.")
            else:
                self.store.edit("tuning", lambda _: replace(now, candidates=tuned.candidates, baseline=tuned.baseline))

        self._job.start(lambda progress: with_equal_risk(before, progress), done)

    def __panel__(self) -> pn.Column:
        return filling_column(self.status, self.results)
