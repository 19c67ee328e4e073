"""Choosing and ordering a report's sections and statistics."""

from dataclasses import replace
from typing import Any

import panel as pn

from omp.meeting.report_plan import SECTIONS
from omp.reporting.chosen import usual_statistics
from omp.stats.table import STATISTICS, statistic

from ...parts.forms import note_html, offer
from ...parts.layout import wide_column, wide_row
from ...parts.markup import heading, html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...state.store import Store
from .ordered_choice import OrderedChoice


class ContentsForm(pn.viewable.Viewer):
    """It shows the meeting's plan, and changes it."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._sections = OrderedChoice("Sections", "report-sections", lambda names: self._plan(sections=names))
        self._statistics = OrderedChoice("Statistics", "report-statistics", self._choose_statistics)
        self._listed: dict[str, str] = {}
        """The statistics that have been on the list. An unticked one stays, so that it is easily ticked again."""
        self._other = pn.widgets.Select(label="Another statistic", sizing_mode="stretch_width")
        self._add = pn.widgets.Button(label="Add", align="end", on_click=self._add_statistic)
        self._appendix = pn.widgets.Checkbox(label="Print the appendix of full tables", margin=10)
        self._appendix.param.watch(lambda event: self._plan(appendix=event.new), "value")

    def refresh(self) -> None:
        """Show the plan as it now is."""
        meeting, shown = self._store.meeting, self._shown_statistics()
        self._sections.offer(SECTIONS, meeting.report_plan.sections)
        self._listed |= {name: statistic(name).label for name in shown}
        self._statistics.offer(self._listed, shown)
        asked = [objective.statistic.name for objective in meeting.objectives]
        others = {statistic(name).label: name for name in (*STATISTICS, *asked) if name not in self._listed}
        offer(self._other, others)
        self._add.disabled = not others
        self._appendix.value = meeting.report_plan.appendix

    def _shown_statistics(self) -> tuple[str, ...]:
        meeting = self._store.meeting
        return meeting.report_plan.statistics or tuple(usual_statistics(meeting))

    def _add_statistic(self, event: Any) -> None:
        self._plan(statistics=(*self._shown_statistics(), self._other.value))

    def _choose_statistics(self, names: tuple[str, ...]) -> None:
        if names:
            self._plan(statistics=names)
        else:
            self._store.complain(f"Keep one statistic, or untick the section “{SECTIONS['statistics']}”.")

    def _plan(self, **choices: Any) -> None:
        plan = self._store.meeting.report_plan
        if any(getattr(plan, name) != choice for name, choice in choices.items()):
            self._store.edit("", lambda meeting: replace(meeting, report_plan=replace(plan, **choices)))

    def __panel__(self) -> pn.Column:
        def hint(words: str) -> pn.pane.HTML:
            return html_pane(note_html([words]), margin=(0, 10))

        return wide_column(
            heading("Sections"),
            hint("These follow page one. Empty ones are left out."),
            self._sections,
            self._appendix,
            heading(SECTIONS["statistics"]),
            self._statistics,
            wide_row(self._other, self._add),
            css_classes=[KEPT_ELSEWHERE],
        )
