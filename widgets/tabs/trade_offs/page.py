"""What the Trade-offs pages share: a form above plots whose points load their candidates."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn

from omp.analysis.tradeoffs import scenario_at
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.scenario.scenario import Scenario

from ...parts.charts import draw_figure
from ...parts.exhibit_pane import ExhibitPane, figure_pane
from ...parts.layout import filling_column
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store

_CLICK = "Click a point to load that candidate."
_ROW_HEIGHT = 340


class TradeOffPage(View):
    """A page fills ``form`` and calls ``calculate``."""

    follows = ("meeting",)

    def __init__(self, store: Store, hint: str) -> None:
        super().__init__(store)
        self.form = pn.Column()
        self._job, self._pane = Job(store), ExhibitPane(store, hint)
        self._varied: Sequence[str] = ()
        self._basis: list[dict[str, Any]] = []
        self._remark, self._origin = _CLICK, ""

    def subjects(self, varied: Sequence[str] = ()) -> Sequence[Scenario]:
        """The scenarios that a new calculation would start from, named without regard to ``varied`` keys."""
        return ()

    def redraw(self) -> None:
        self._pane.remark(self._remark, stale=self._basis != self._settings(self._varied))

    def calculate(self, find: Callable[[Progress], Exhibit], varied: Sequence[str] = ()) -> None:
        """Find an exhibit in the background and draw it. It stays current while only ``varied`` keys change."""
        basis, meeting = self._settings(varied), self.store.meeting
        origin = meeting.scenario.name if basis and self.subjects() != meeting.candidates else ""

        def work(progress: Progress) -> tuple[Exhibit, Any]:
            exhibit = find(progress)
            return exhibit, draw_figure(exhibit.figure())

        def done(result: tuple[Exhibit, Any]) -> None:
            exhibit, grid = result
            rows = len(grid.children) // 2
            self._varied, self._basis, self._remark, self._origin = varied, basis, _CLICK, origin
            self._pane.present(exhibit, figure_pane(grid, rows * _ROW_HEIGHT if rows > 1 else None, self._load))
            self.redraw()

        self._job.start(work, done)

    def _settings(self, varied: Sequence[str]) -> list[dict[str, Any]]:
        ignored = {"name", "description", *varied}
        return [
            {key: value for key, value in scenario.flat().items() if key not in ignored} for scenario in self.subjects()
        ]

    def _load(self, point: int) -> None:
        exhibit = self._pane.exhibit
        assert exhibit
        try:
            scenario = scenario_at(exhibit, point)
        except InputError as error:
            self.store.complain(str(error))
            return
        if self._origin:  # its name there describes the settings before this click
            scenario = scenario.changed({"name": self._origin})
        if self.store.recall(scenario):
            cells = zip(exhibit.header, exhibit.rows[point], strict=True)
            said = [f"{label.partition(' (')[0]} {cell:g}" for label, cell in cells if isinstance(cell, int | float)]
            self._remark = f"Loaded: {'; '.join(said)}."
            self.redraw()

    def __panel__(self) -> pn.Column:
        return filling_column(self.form, self._job, self._pane)
