"""The form of a search: which settings are free, and which objective is sought."""

from typing import Any

import panel as pn

from omp.analysis.best_rule.free import MAX_FREE, FreeSetting, free_setting, freeable_keys
from omp.analysis.best_rule.problem import Problem
from omp.base.errors import InputError

from ...parts.axis_form import AxisForm
from ...parts.forms import offer, setting_options
from ...state.store import Store


class _RangeForm(AxisForm):
    """A setting and its two ends. The search chooses the points."""

    def __init__(self, store: Store, number: int) -> None:
        super().__init__("Free" if number == 1 else "and", f"free-{number}", 2, lambda: [store.meeting.scenario])
        self.layout.remove(self._count)
        self.layout.width = 480

    def setting(self) -> FreeSetting:
        low, high = self._start.read(), self._stop.read()
        if low is None or high is None:
            raise InputError("A free setting needs both ends of its range.")
        return free_setting(self._scenarios()[0], self.key.value, (low, high))


class SearchForm(pn.viewable.Viewer):
    """There is always one empty row for a further setting. ``others`` follow the goal's menu."""

    def __init__(self, store: Store, *others: Any) -> None:
        super().__init__()
        self._store = store
        self._rows = [_RangeForm(store, number) for number in range(1, MAX_FREE + 1)]
        self._seek = pn.widgets.Select(label="Seek", width=260, margin=(2, 5), css_classes=["search-seek"])
        ranges = pn.FlexBox(*(row.layout for row in self._rows), sizing_mode="stretch_width")
        self._layout = pn.Column(ranges, pn.Row(self._seek, *others), sizing_mode="stretch_width")
        for row in self._rows:
            row.key.param.watch(self._show_rows, "value")

    def refresh(self) -> None:
        """Offer the meeting's goals, and the settings that its current rule has in play."""
        meeting = self._store.meeting
        goals = [objective for objective in meeting.objectives if objective.goal]
        offer(self._seek, {f"{goal.name}: {goal.goal}est": goal.name for goal in goals} or {"No goal is set": None})
        keys = freeable_keys(meeting.scenario)
        options = {label: key for label, key in setting_options([meeting.scenario]).items() if key in keys}
        first, *others = self._rows
        offer(first.key, options)
        for row in others:
            offer(row.key, {"nothing else": ""} | options)
        self._show_rows()

    def problem(self) -> Problem:
        """What is asked for, or an ``InputError``."""
        free = [row.setting() for row in self._rows if row.key.value]
        scenario = self._store.described([setting.key for setting in free])
        meeting = self._store.meeting
        if not meeting.candidates:
            meeting = meeting.pin("Starting rule")
        return Problem(meeting.with_scenario(scenario), free, self._seek.value)

    def _show_rows(self, *events: Any) -> None:
        first_empty = next((row for row in self._rows if not row.key.value), None)
        for row in self._rows:
            row.layout.visible = bool(row.key.value) or row is first_empty

    def __panel__(self) -> pn.Column:
        return self._layout
