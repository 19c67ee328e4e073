"""Ask any question of every candidate, and make it an objective or a tile."""

from dataclasses import replace
from typing import Any

import panel as pn

from omp.analysis.score_exhibits import models_exhibit
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.meeting import MAX_NAME_LENGTH, Meeting, unused_name
from omp.meeting.objectives import Objective

from ...parts.layout import filling_column, wide_column, wide_row
from ...state.store import Store
from .aim_form import TIGHT, AimForm
from .board import VERDICTS, Board, Reading, by_year, objective_finding
from .question_form import QuestionForm, sentence_words
from .score_table import models_table
from .scored_page import ScoredPage, score_with_sliders

_ERROR = "± is the Monte Carlo error."
_MOST_MODELS_CHARTED = 7


class QuestionPage(ScoredPage):
    """The answer follows the form, the sliders and the meeting's models."""

    how_to_read = (
        "Fill in the sentence. Each candidate gets its answer on each operating model, counted over the simulated "
        "futures. ± is Monte Carlo error."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._form, self._aim, self._board = QuestionForm(self.refresh), AimForm(self.refresh), Board(store)
        self._name = pn.widgets.TextInput(
            placeholder="A short name for it",
            max_length=MAX_NAME_LENGTH,
            sizing_mode="stretch_width",
            css_classes=["ask-name"],
            **TIGHT,
        )
        self._add = pn.widgets.Button(color="primary", on_click=self._add_objective, width=165, **TIGHT)
        self._tile = pn.widgets.Button(on_click=self._add_tile, width=140, **TIGHT)
        self.results.objects = [wide_row(self._board.finding, self._board.keep), *self._board.parts]
        self._follow_years()

    def _follow_years(self) -> None:
        meeting = self.store.meeting
        weightiest = max(meeting.models, key=lambda model: model.weight)
        self._form.follow(weightiest.under(meeting.scenario).model)

    def redraw(self) -> None:
        self._follow_years()
        super().redraw()
        self._offer_buttons()

    def choices(self) -> Objective:
        question = self._form.question()
        return self._aim.objective(question.label[:MAX_NAME_LENGTH], question.name)

    def work(self, meeting: Meeting, choices: Objective, progress: Progress) -> Reading:
        card = score_with_sliders(meeting.with_objectives([choices]), progress)
        exhibits = [models_exhibit(card, choices.name), *by_year(card, choices)]
        key = _ERROR if choices.limit is None else VERDICTS
        finding, table = objective_finding(card, choices), models_table(card, choices)
        return Reading(card, finding, exhibits, table, key, _MOST_MODELS_CHARTED)

    def present(self, result: Reading) -> None:
        self._board.present(result)

    def mark_waiting(self, is_waiting: bool) -> None:
        self._board.mark_waiting(is_waiting)

    def _offer_buttons(self) -> None:
        try:
            asked = self.choices()
        except InputError:
            self._add.disabled = self._tile.disabled = True
            return
        alike = [listed for listed in self.store.meeting.objectives if listed.figure == asked.figure]
        is_listed = bool(asked.direction) and any(replace(listed, name=asked.name) == asked for listed in alike)
        self._add.param.update(label="It is an objective" if is_listed else "Add to the objectives", disabled=is_listed)
        self._tile.param.update(label="It is a tile" if alike else "Show as a tile", disabled=bool(alike))

    def _add_objective(self, event: Any) -> None:
        self.store.edit("objective", lambda meeting: self._with_question(meeting, judges=True))

    def _add_tile(self, event: Any) -> None:
        self.store.edit("tile", lambda meeting: self._with_question(meeting, judges=False))

    def _with_question(self, meeting: Meeting, judges: bool) -> Meeting:
        """Every question among the objectives is a tile. One that was only a tile gives way to one that judges."""
        asked = self.choices()
        if judges and not asked.direction:
            raise InputError("An objective needs a limit or a goal. Choose one, or show the question as a tile.")
        others = [listed for listed in meeting.objectives if listed.direction or listed.figure != asked.figure]
        typed = (self._name.value_input or self._name.value or "").strip()
        name = unused_name(typed or asked.name, (listed.name for listed in others))
        added = replace(asked, name=name) if judges else Objective(name, asked.figure)
        changed = meeting.with_objectives([*others, added])
        self._name.param.update(value="", value_input="")
        return changed

    def __panel__(self) -> pn.Column:
        aim = wide_row(sentence_words("Judge it by"), *self._aim.parts, self._name, self._add, self._tile)
        form = wide_column(self._form.__panel__(), aim, margin=(4, 3), styles={"background": "#f3f6f9"})
        return filling_column(form, self.status, self.results)
