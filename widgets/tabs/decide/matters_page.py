"""What matters most: the models, ranked by how far they move an objective."""

from typing import Any, NamedTuple

import panel as pn

from omp.analysis.robustness_tests import is_about_anchovy, tests_only_anchovy
from omp.analysis.scorecard import Scorecard
from omp.analysis.what_matters import what_matters, what_matters_exhibit
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.stats.estimates import CLEAR, Estimate

from ...parts.forms import offer
from ...parts.layout import filling_column, wide_row
from ...parts.table import Cell, Row, table_html
from ...state.store import Store
from .anchovy_notice import AnchovyNotice
from .board import Board, Reading
from .scored_page import ScoredPage, score_with_sliders
from .terms_bar import ReadyModels

_HOW = "Each line runs from the weighted figure to one model's own. ◆ marks a model that changes the best candidate."
_ONE_MODEL = "There is only one model so far. Choose ready models above, or add your own under Models."


class _Choices(NamedTuple):
    objective: str
    candidate: str


def _is_beyond_error(shift: Estimate) -> bool:
    return shift.value is None or abs(shift.value) > CLEAR * (shift.se or 0)


def _finding(card: Scorecard, objective: str, candidate: str) -> str:
    if len(card.models) == 1:
        return _ONE_MODEL
    effects = what_matters(card, objective, candidate)
    clear = [effect for effect in effects if _is_beyond_error(effect.shift)]
    weighted = card.score(candidate, objective).text
    first = (clear or effects)[0]
    if not clear:
        moved = f"No model moves this figure for ‘{candidate}’ by more than Monte Carlo error."
    else:
        moved = f"‘{first.model.name}’ matters most: for ‘{candidate}’ it gives {first.score.text}, against {weighted}."
    if card.goal is None or card.meeting.own_models:
        return moved
    if not any(effect.changes_best for effect in effects):
        return f"{moved} No model changes the winner." if card.best() else f"{moved} Under no model is there a winner."
    if not clear:
        return f"{moved} Models that change the winner even so: {sum(effect.changes_best for effect in effects)}."
    if not first.changes_best:
        winner = "It doesn't change the winner."
    elif first.best:
        winner = f"It changes the winner to ‘{first.best}’."
    else:
        winner = "Under it, no candidate meets every limit."
    changing = [effect for effect in effects if effect.changes_best and effect is not first]
    return f"{moved} {winner}" + (f" Other models that change the winner: {len(changing)}." if changing else "")


class MattersPage(ScoredPage):
    """Which uncertainty matters most, and whether it changes the winner."""

    how_to_read = "Which doubt about the operating model moves an objective most? The longest line is at the top."

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._objective = pn.widgets.Select(label="To the objective", width=300, css_classes=["matters-objective"])
        self._candidate = pn.widgets.Select(label="For", width=300, css_classes=["matters-candidate"])
        self._board = Board(store)
        self.results.objects = [wide_row(self._board.finding, self._board.keep), *self._board.parts]
        self._anchovy_objective = ""
        self._offer()
        for menu in (self._objective, self._candidate):
            menu.param.watch(self.refresh, "value")

    def _offer(self) -> None:
        meeting = self.store.meeting
        offer(self._objective, {objective.name: objective.name for objective in meeting.objectives})
        self._turn_to_anchovy(meeting)
        unchosen = "The best, or else the baseline" if meeting.candidates else "The current sliders"
        offer(self._candidate, {unchosen: ""} | {name: name for name in meeting.names})

    def _turn_to_anchovy(self, meeting: Meeting) -> None:
        """Once, when the tests become anchovy's alone, since sardine's objectives would hardly show them."""
        names = [objective.name for objective in meeting.objectives if is_about_anchovy(objective)]
        wanted = names[0] if names and tests_only_anchovy(meeting.terms) else ""
        is_new, self._anchovy_objective = wanted != self._anchovy_objective, wanted
        if wanted and is_new and self._objective.value not in names:
            self._objective.value = wanted

    def redraw(self) -> None:
        self._offer()
        super().redraw()

    def choices(self) -> _Choices:
        return _Choices(self._objective.value, self._candidate.value)

    def work(self, meeting: Meeting, choices: _Choices, progress: Progress) -> Reading:
        card = score_with_sliders(meeting, progress)
        candidate = choices.candidate or card.best() or card.baseline
        exhibit = what_matters_exhibit(card, choices.objective, candidate)
        rows = []
        for row, changes_best in zip(exhibit.rows, exhibit.data["changes_best"], strict=True):
            model, weight, figure, shift, winner, verdict = row
            numbers = [Cell(text, "number") for text in (weight, figure, shift)]
            cells: list[Any] = [*numbers, winner, Cell(verdict, "worse" if changes_best else "")]
            rows.append(Row([model, *cells], data_model=model))
        table = table_html(exhibit.header, rows, row_headers=True)
        return Reading(card, _finding(card, choices.objective, candidate), [exhibit], table, _HOW)

    def present(self, result: Reading) -> None:
        self._board.present(result)

    def mark_waiting(self, is_waiting: bool) -> None:
        self._board.mark_waiting(is_waiting)

    def __panel__(self) -> pn.Column:
        form = pn.Row(self._objective, self._candidate, ReadyModels(self.store))
        return filling_column(form, AnchovyNotice(self.store), self.status, self.results)
