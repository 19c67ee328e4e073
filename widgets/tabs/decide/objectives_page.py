"""Editing the meeting's objectives."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.objectives import Objective
from omp.stats.labels import figure_label
from omp.stats.table import STATISTICS

from ...parts.forms import figure_options, note_html
from ...parts.layout import wide_column
from ...parts.markup import heading, html_pane
from ...parts.view import View
from ...state.store import Store
from .aim_form import TIGHT, AimForm
from .listed_rows import ListedRow, ListedRows
from .terms_bar import TermsFile

_HOW = "Tuning aims at the first limit. To add a figure of your own, go to Ask a question."
_USUAL = "These are the usual objectives. Until you edit one, their two limits follow the sidebar's risk limits."
_OWN = "These are the meeting's own objectives, so the sidebar's risk limits don't change them."


class _ObjectiveRow(ListedRow):
    kind = "objective"

    def inputs(self) -> list[Any]:
        self._aim = AimForm(self.edited, self.member)
        return [*self._aim.parts, pn.widgets.Button(label="Put first", on_click=self._put_first, **TIGHT)]

    def read(self) -> Objective:
        return self._aim.objective((self.name.value or "").strip(), self.member.figure)

    def about(self, meeting: Meeting) -> str:
        return str(self.member.label)

    def members(self, meeting: Meeting) -> Sequence[Objective]:
        return meeting.objectives

    def with_members(self, meeting: Meeting, members: Sequence[Objective]) -> Meeting:
        if not members:
            raise InputError("A meeting needs one objective at least. Add another first.")
        return meeting.with_objectives(members)

    def _put_first(self, event: Any) -> None:
        ordered = sorted(self.store.meeting.objectives, key=lambda objective: objective != self.member)
        self.store.edit("order", lambda meeting: meeting.with_objectives(ordered))


class ObjectivesPage(View):
    """Limits and goals."""

    follows = ("meeting",)
    how_to_read = (
        "Each row is an objective, and a column of the scorecard. A candidate must meet every limit. Of those that "
        "do, the best does best on the first goal."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._rows, self._note = ListedRows(store, _ObjectiveRow), html_pane()
        self._figure = pn.widgets.Select(
            label="Another statistic", options=figure_options(STATISTICS), width=420, css_classes=["new-objective"]
        )
        self._usual = pn.widgets.Button(label="Back to the usual six", on_click=self._reset, align="end")

    def redraw(self) -> None:
        meeting = self.store.meeting
        self._rows.present(meeting.objectives)
        self._note.object = note_html([_HOW, _OWN if meeting.terms.objectives else _USUAL])
        self._usual.disabled = not meeting.terms.objectives

    def _add(self, event: Any) -> None:
        listed, figure = self.store.meeting.objectives, self._figure.value
        name = unused_name(figure_label(figure), (objective.name for objective in listed))
        self.store.edit("objective", lambda meeting: meeting.with_objectives([*listed, Objective(name, figure)]))

    def _reset(self, event: Any) -> None:
        self.store.edit("objectives", lambda meeting: meeting.with_objectives([]))

    def __panel__(self) -> pn.Column:
        adding = pn.Row(self._figure, pn.widgets.Button(label="Add", on_click=self._add, align="end"), self._usual)
        return wide_column(self._note, self._rows, adding, heading("The terms file"), TermsFile(self.store))
