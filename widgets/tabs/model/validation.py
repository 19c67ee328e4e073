"""Published figures beside reproduced ones."""

from typing import Any

import holoviews as hv
import panel as pn

from omp.fitting.validation.comparison import NOTE, SEED, SIMS, Row, checks, panels, validate

from ... import theme
from ...parts.markup import html_pane, table_html
from ...parts.plots import framed, hover, styled
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store

_ROLES = {"predicted": (theme.BLUE, "circle"), "fitted": (theme.ORANGE, "square")}


def _plot(title: str, rows: list[Row]) -> hv.Overlay:
    ends = min(row.published for row in rows), max(row.published for row in rows)
    layers = [styled(hv.Curve([(end, end) for end in ends]), color=theme.GREY, line_width=1)]
    for role, (colour, marker) in _ROLES.items():
        points = [
            (row.published, row.reproduced, row.table, row.case, row.statistic) for row in rows if row.role == role
        ]
        if points:
            tips = hover(("Table", "@table"), ("Column", "@case"), ("Figure", "@statistic"))
            dots = hv.Points(points, vdims=["table", "case", "statistic"], label=role.capitalize())
            layers.append(styled(dots, color=colour, marker=marker, size=7, alpha=0.7, tools=[tips]))
    return framed(layers, title, "Published", "Reproduced", height=330, padding=0.04)


class Validation(View):
    """Runs every published column when first opened. It is of the bundled models, whatever the controls say."""

    follows = ()

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._rows: list[Row] = []
        self._job = Job(store)
        self._again = pn.widgets.Button(label="Run the validation", color="primary", on_click=lambda _: self.redraw())
        self._job.param.watch(lambda event: setattr(self._again, "visible", not (event.new or self._rows)), "running")
        self._kind, self._table = pn.widgets.Select(label="Plot"), pn.widgets.Select(label="Published table")
        self._plot = pn.pane.HoloViews(sizing_mode="stretch_width")
        self._checks, self._figures = html_pane(), html_pane()
        self._body = pn.Column(
            pn.Row(pn.Column(self._kind, self._plot, width=430), self._checks, sizing_mode="stretch_width"),
            self._table, self._figures, visible=False, sizing_mode="stretch_width",
        )  # fmt: skip
        self._kind.param.watch(self._show_plot, "value")
        self._table.param.watch(self._show_table, "value")

    def redraw(self) -> None:
        self._job.start(lambda progress: validate(progress=progress), self._show)

    def _show(self, rows: list[Row]) -> None:
        self._rows = rows
        verdicts = [
            (check.measure, f"{check.reached:.3g}", f"{check.target:g}", "✓\u00a0met" if check.met else "✗\u00a0missed")
            for check in checks(rows)
        ]
        self._checks.object = table_html(("Predicted figures", "Reached", "Target", ""), verdicts)
        for picker, options in (
            (self._kind, list(panels(rows))),
            (self._table, [*dict.fromkeys(row.table for row in rows)]),
        ):
            picker.param.update(options=options, value=options[0])
        self._again.visible, self._body.visible = False, True

    def _show_plot(self, event: Any) -> None:
        self._plot.object = _plot(event.new, panels(self._rows)[event.new])

    def _show_table(self, event: Any) -> None:
        lines = [
            (
                row.case,
                row.statistic,
                f"{row.published:g}",
                "–" if row.reproduced is None else f"{row.reproduced:.3g}",
                row.role,
            )
            for row in self._rows
            if row.table == event.new
        ]
        self._figures.object = table_html(("Column", "Figure", "Published", "Reproduced", "Role"), lines)

    def __panel__(self) -> pn.Column:
        note = html_pane(f"<p>{NOTE} Each column is run with {SIMS:,} simulations and seed {SEED}.</p>")
        return pn.Column(note, self._job, self._again, self._body, sizing_mode="stretch_width")
