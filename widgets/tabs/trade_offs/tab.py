"""The Trade-offs tab: catch against risk, the search, the sardine–anchovy curve, and a sweep's file."""

import math
from collections.abc import Sequence
from typing import Any

import panel as pn

from omp.analysis.frontier import ALPHA, frontier
from omp.analysis.tradeoffs import CATCH, trade_off
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.scenario.scenario import Scenario
from omp.stats.table import MAIN, STATISTICS

from ...parts.axis_form import MAX_POINTS, AxisForm
from ...parts.forms import figure_options, offer, question_options, setting_options
from ...parts.view import Pages
from ...state.store import Store
from .page import TradeOffPage
from .search_page import SearchPage
from .sweep_page import SweepPage

_CURRENT, _PINNED = "The current scenario", "The pinned candidates"
_TIGHT: dict[str, Any] = {"margin": (2, 5)}


class SettingsPage(TradeOffPage):
    """A curve over one setting, or heat maps over two."""

    how_to_read = (
        "Each point, or cell of a heat map, is the rule with other settings. On a curve, higher is more catch and "
        "further right is more risk."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store, "Choose a setting for a curve of catch against risk, or two for a heat map.")
        self._who = pn.widgets.Select(label="For", width=185, css_classes=["trade-who"], **_TIGHT)
        self._rows = [
            AxisForm("Vary", "first", 11, self.subjects, width=590),
            AxisForm("and", "second", 7, self.subjects, width=590),
        ]
        names = sorted(MAIN, key=lambda name: STATISTICS[name].group != "Catch")
        self._figures = figure_options(names, ["median", "p05"])
        self._figure = pn.widgets.Select(label="Show", options=self._figures, value=CATCH, width=335, **_TIGHT)
        self._hold = pn.widgets.Checkbox(
            label="At equal risk: tune β at every point", css_classes=["equal-risk"], align="end", margin=(8, 5)
        )
        button = pn.widgets.Button(label="Run", color="primary", on_click=self._run, align="end", width=70, **_TIGHT)
        self.form.objects = [
            pn.Row(self._rows[0], self._who, self._hold),
            pn.Row(self._rows[1], self._figure, button),
        ]
        for widget in (self._who, self._hold, self._rows[0].key):
            widget.param.watch(lambda _: self.redraw(), "value")

    def subjects(self, varied: Sequence[str] = ()) -> Sequence[Scenario]:
        pinned = self.store.meeting.candidates
        return pinned if pinned and self._who.value == _PINNED else [self.store.described(varied)]

    def redraw(self) -> None:
        choices = (_CURRENT, _PINNED) if self.store.meeting.candidates else (_CURRENT,)
        offer(self._who, {choice: choice for choice in choices})
        offer(self._figure, self._figures | question_options(self.store.meeting))
        subjects = self.subjects()
        self._who.disabled = not self.store.meeting.candidates
        self._hold.disabled = not any(scenario.applies(BETA) for scenario in subjects)
        options = {label: key for label, key in setting_options(subjects).items() if key != BETA or not self._held()}
        first, second = (row.key for row in self._rows)
        offer(first, options)
        offer(second, {"nothing else": ""} | {label: key for label, key in options.items() if key != first.value})
        super().redraw()

    def _held(self) -> bool:
        return self._hold.value and not self._hold.disabled

    def _run(self, event: Any) -> None:
        subjects, path, hold = self.subjects(), self._figure.value, self._held()
        try:
            axes = [row.axis() for row in self._rows if row.key.value]
            require_within(len(subjects) * math.prod(len(axis.values) for axis in axes), MAX_POINTS, "points")
        except InputError as error:
            self.store.complain(str(error))
            return
        varied = [axis.key for axis in axes] + ([BETA] if hold else [])
        subjects = self.subjects(varied)
        self.calculate(lambda progress: trade_off(subjects, axes, path, hold, progress), varied)


class SpeciesPage(TradeOffPage):
    """OMP-14's curve, for the current scenario."""

    how_to_read = (
        "Each point is a pair of β and α that both risk limits allow. Along the curve, more anchovy costs directed "
        "sardine. OMP-14 took the corner."
    )

    def __init__(self, store: Store) -> None:
        hint = (
            "Anchovy fishing takes young sardine, so one catch comes at the cost of the other. This finds the β and α "
            "that both risk limits allow, and the corner point by which OMP-14 was chosen. For that curve, start from "
            "the preset omp-14."
        )
        super().__init__(store, hint)
        self._button = pn.widgets.Button(label="Find the curve", color="primary", on_click=self._run)
        self.form.objects = [self._button]

    def subjects(self, varied: Sequence[str] = ()) -> Sequence[Scenario]:
        return [self.store.described(varied)]

    def _run(self, event: Any) -> None:
        (scenario,) = self.subjects([BETA, ALPHA])
        self.calculate(lambda progress: frontier(scenario, progress=progress), [BETA, ALPHA])


class TradeOffs(Pages):
    """The Trade-offs tab."""

    def __init__(self, store: Store) -> None:
        pages = {
            "Catch and risk": SettingsPage,
            "Search": SearchPage,
            "Sardine and anchovy": SpeciesPage,
            "From a sweep": SweepPage,
        }
        super().__init__(store, pages)
