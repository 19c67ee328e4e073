"""The Compare tab: the pinned candidates side by side, tuning, and the meeting itself."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from omp.analysis.compare import Comparison, at_equal_risk, named_for_tuning, shared_names
from omp.meeting.meeting import MAX_NAME_LENGTH, Meeting
from omp.scenario.scenario import Scenario
from omp.stats.labels import risk_label
from omp.stats.table import STATISTICS

from ... import theme
from ...parts.forms import UndoButton, note_html
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane, swatch
from ...parts.view import Pages, View
from ...state.jobs import Job
from ...state.store import Store
from .meeting_page import MeetingPage
from .table import TABLE_STYLE, comparison_html
from .tune_page import TunePage

_KEY_FIGURES = (
    "catch_total",
    "catch_west",
    "catch_south",
    "mav_total",
    "p_west_below_150",
    "p_awarded_below_20",
    "p_tac_below_20",
    "ssb_west_min",
    "p_preventative_flag",
    "catch_anchovy",
)
_ROWS = {"Key figures": "key", "The papers' tables": "usual", "Every statistic": "all"}
_EMPTY = (
    "<p>No candidates yet. Set one up in the sidebar and press <b>Pin</b>; with <b>Hold risk</b> on, they are compared "
    "at equal risk. To carry on with an earlier meeting, go to <b>Meeting</b>.</p>"
)


def _with_tuned(tuned: list[Scenario], meeting: Meeting) -> Meeting:
    """A meeting with its candidates retuned, and none left under a name that its new β would belie."""
    candidates = Meeting.of(map(named_for_tuning, meeting.candidates, tuned)).candidates
    baseline = candidates[meeting.names.index(meeting.baseline or "")].name
    return replace(meeting, candidates=candidates, baseline=baseline)


class CandidatesPage(View):
    """Rename, reload and remove candidates, and read their table."""

    follows = ("pins", "pinning", "meeting")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._job = Job(store)
        self._cards = pn.FlexBox(sizing_mode="stretch_width", margin=(0, 4))
        self._baseline = pn.widgets.Select(label="Differences from", width=220, css_classes=["baseline"])
        self._rows = pn.widgets.Select(label="Rows", options=_ROWS, width=170)
        self._equalise = pn.widgets.Button(on_click=self._retune, align="end")
        self._tools = pn.Row(self._baseline, self._rows, self._equalise, self._job)
        self._table = html_pane(stylesheets=[theme.STYLE, TABLE_STYLE], margin=(4, 10))
        self._names: list[str] = []
        self._drawn: tuple[Any, ...] = ()
        self._baseline.param.watch(self._rebase, "value")
        self._rows.param.watch(lambda _: self.redraw(), "value")

    def redraw(self) -> None:
        meeting = self.store.meeting
        state = (self.store.pins, self.store.pinning, meeting.candidates, meeting.baseline, self._rows.value)
        if state == self._drawn:
            return
        self._drawn = state
        if meeting.names != self._names:
            self._names = meeting.names
            self._cards.objects = [self._card(index, name) for index, name in enumerate(self._names)]
        self._baseline.param.update(options=meeting.names, value=meeting.baseline)
        self._tools.visible = bool(meeting.candidates)
        if meeting.baseline:
            baseline = meeting.candidate(meeting.baseline)
            self._equalise.label = f"Tune all to {baseline.risk.sardine_limit:g} on {risk_label(baseline)}"
        self._table.object = self._html()

    def _html(self) -> str:
        pins, meeting = self.store.pins, self.store.meeting
        waiting = note_html(["Projecting the candidates…"]) if self.store.pinning else ""
        if not pins:
            return waiting or ("" if meeting.candidates else _EMPTY)
        scenarios = [pin.scenario for pin in pins]
        risks = [scenario.risk.statistic() for scenario in scenarios]
        anchovy_risks = [scenario.risk.statistic("anchovy") for scenario in scenarios]
        rows = {
            "key": dict.fromkeys([*risks, *_KEY_FIGURES, *anchovy_risks]),
            "usual": shared_names(scenarios),
            "all": STATISTICS,
        }
        baseline = next((index for index, pin in enumerate(pins) if pin.scenario.name == meeting.baseline), 0)
        comparison = Comparison(scenarios, [pin.digest for pin in pins], baseline, list(rows[self._rows.value]))
        return waiting + comparison_html(comparison, [pin.colour for pin in pins])

    def _card(self, index: int, name: str) -> pn.Row:
        store = self.store
        field = pn.widgets.TextInput(value=name, max_length=MAX_NAME_LENGTH, width=180, margin=0)

        def rename(event: Any) -> None:
            if event.new != name and not store.edit("rename", lambda meeting: meeting.rename(name, event.new)):
                field.value = name

        def reload(event: Any) -> None:
            if name in store.meeting.names:
                store.recall(store.meeting.candidate(name))

        field.param.watch(rename, "value")
        remove = partial(store.edit, "remove", lambda meeting: meeting.remove(name))
        return pn.Row(
            html_pane(swatch(theme.candidate_colour(index), ""), width=16, sizing_mode=None, margin=0, align="center"),
            field,
            pn.widgets.Button(label="Load", on_click=reload, margin=(0, 0, 0, 3)),
            pn.widgets.Button(label="Remove", on_click=lambda _: remove(), margin=(0, 0, 0, 3)),
            margin=(4, 6),
            css_classes=["candidate"],
        )

    def _rebase(self, event: Any) -> None:
        if event.new in self.store.meeting.names and event.new != self.store.meeting.baseline:
            self.store.edit("baseline", lambda meeting: meeting.with_baseline(event.new))

    def _retune(self, event: Any) -> None:
        before = self.store.meeting
        baseline = before.candidate(before.baseline or "")

        def done(tuned: list[Scenario]) -> None:
            if self.store.meeting.candidates != before.candidates:
                self.store.complain("The candidates changed while they were being tuned. Tune them again.")
            else:
                self.store.edit("tuning", partial(_with_tuned, tuned))

        self._job.start(lambda progress: at_equal_risk(before.candidates, baseline, None, progress), done)

    def __panel__(self) -> pn.Column:
        top = wide_row(self._tools, pn.HSpacer(), UndoButton(self.store))
        return wide_column(top, self._cards, self._table)


class Compare(Pages):
    """The Compare tab."""

    def __init__(self, store: Store) -> None:
        super().__init__(store, {"Candidates": CandidatesPage, "Tune": TunePage, "Meeting": MeetingPage})
