"""Editing the sentences on a report's first page."""

from dataclasses import replace
from typing import Any

import panel as pn

from omp.meeting.report_plan import MAX_FINDINGS_LENGTH, ReportPlan
from omp.reporting.findings import Findings

from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.table import element
from ...state.store import Store

_AUTOMATIC = "These sentences are made from the numbers, and follow them until you edit them."
_EDITED = "Your wording is used. If the numbers change, the report marks it as out of date."
_STALE = (
    "The numbers have changed since you wrote this, so the report marks it as out of date. Check it against the "
    "new sentences in the preview."
)


class FindingsForm(pn.viewable.Viewer):
    """Wording that has gone out of date stays so, however it is edited, until the user says that it holds."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._findings: Findings | None = None
        self._standing_for: str | None = None
        """The text that the field stands for. It may have been emptied on the way to other wording."""
        self._field = pn.widgets.TextAreaInput(
            label="Findings",
            height=170,
            max_length=MAX_FINDINGS_LENGTH,
            disabled=True,
            placeholder="They appear with the preview.",
            sizing_mode="stretch_width",
            css_classes=["report-findings", KEPT_ELSEWHERE],
        )
        self._field.param.watch(self._typed, "value_input")
        self._state = html_pane(margin=(0, 10), css_classes=["findings-state"])
        self._confirm = pn.widgets.Button(label="It still holds", visible=False, on_click=self._confirmed)
        self._reset = pn.widgets.Button(label="Use the automatic sentences", visible=False, on_click=self._given_up)

    def refresh(self, findings: Findings | None = None) -> None:
        """Show the meeting's wording, against the latest ``findings``."""
        self._findings = findings or self._findings
        plan = self._store.meeting.report_plan
        if (text := self._text_of(plan)) != self._standing_for:
            self._standing_for = text
            self._field.param.update(value=text, value_input=text)
        if self._findings is None:
            return
        is_stale = self._findings.outdates(plan)
        words = _STALE if is_stale else _EDITED if plan.findings else _AUTOMATIC
        self._state.object = element("p", words, "bad" if is_stale else "quiet", role="status")
        self._field.disabled, self._confirm.visible, self._reset.visible = False, is_stale, bool(plan.findings)

    def _text_of(self, plan: ReportPlan) -> str:
        return plan.findings or (self._findings.text if self._findings else "")

    def _typed(self, event: Any) -> None:
        plan, text = self._store.meeting.report_plan, (event.new or "")[:MAX_FINDINGS_LENGTH]
        if self._findings is None or text == self._text_of(plan):
            return
        reworded = self._findings.reworded(plan, text)
        if reworded.findings and self._findings.outdates(plan):
            reworded = replace(reworded, written_for=plan.written_for)
        self._standing_for = self._text_of(reworded)
        self._keep(reworded)

    def _confirmed(self, event: Any) -> None:
        plan = self._store.meeting.report_plan
        if self._findings:
            self._keep(self._findings.reworded(plan, plan.findings))

    def _given_up(self, event: Any) -> None:
        self._keep(replace(self._store.meeting.report_plan, findings="", written_for=""))

    def _keep(self, plan: ReportPlan) -> None:
        self._store.meeting = replace(self._store.meeting, report_plan=plan)

    def __panel__(self) -> pn.Column:
        return wide_column(self._field, self._state, pn.Row(self._confirm, self._reset))
