"""A notice that the models stress anchovy while no objective could show it, with a button that mends that."""

from dataclasses import replace
from typing import Any

import panel as pn

from omp.analysis.robustness_tests import lacking_anchovy_objectives
from omp.meeting.meeting import Meeting, unused_name

from ...parts.layout import wide_row
from ...parts.markup import html_pane
from ...parts.table import element
from ...state.store import Store

_WORDS = "Some of these models stress anchovy, but no objective is about anchovy, so the scorecard can't show it."


def _with_anchovy_objectives(meeting: Meeting) -> Meeting:
    names = [objective.name for objective in meeting.objectives]
    lacking = lacking_anchovy_objectives(meeting.scenario, meeting.terms)
    added = [replace(objective, name=unused_name(objective.name, names)) for objective in lacking]
    return meeting.with_terms(replace(meeting.terms, objectives=(*meeting.objectives, *added)))


class AnchovyNotice(pn.viewable.Viewer):
    """Hidden unless it applies."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        button = pn.widgets.Button(label="Add anchovy's risk and catch", on_click=self._add, align="center")
        self._row = wide_row(html_pane(element("span", _WORDS, "bad"), align="center"), button)
        self._show()
        store.param.watch(self._show, "meeting")

    def _show(self, *events: Any) -> None:
        meeting = self._store.meeting
        self._row.visible = bool(lacking_anchovy_objectives(meeting.scenario, meeting.terms))

    def _add(self, event: Any) -> None:
        self._store.edit("objective", _with_anchovy_objectives)

    def __panel__(self) -> pn.Row:
        return self._row
