"""Published figures beside reproduced ones."""

from typing import Any

import panel as pn

from omp.base.charts import Figure
from omp.fitting.validation.comparison import NOTE, SEED, SIMS, Row, checks, panels, validate
from omp.fitting.validation.plot import validation_chart

from ...parts.charts import draw_figure
from ...parts.exhibit_pane import figure_pane
from ...parts.forms import offer
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.table import table_html
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store


def reproduced_text(value: float | None) -> str:
    """A figure to three significant digits, or to the unit if it has more."""
    if value is None:
        return "–"
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Validation(View):
    """Runs every published column when first opened. It is of the bundled models, whatever the controls say."""

    follows = ()
    how_to_read = (
        "Each point sets a paper's figure against this tool's: nearer the diagonal is better. Only predicted ones "
        "are a test, as calibration used the rest."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._rows: list[Row] = []
        self._job = Job(store)
        self._again = pn.widgets.Button(label="Run the validation", color="primary", on_click=lambda _: self.redraw())
        self._job.param.watch(lambda event: setattr(self._again, "visible", not (event.new or self._rows)), "running")
        self._kind, self._table = pn.widgets.Select(label="Plot"), pn.widgets.Select(label="Published table")
        self._plot = wide_column()
        self._checks, self._figures = html_pane(), html_pane()
        overview = wide_row(pn.Column(self._kind, self._plot, width=430), self._checks)
        self._body = wide_column(overview, self._table, self._figures, visible=False)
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
        self._checks.object = table_html(("Predicted figures", "Reached", "Target", "Verdict"), verdicts)
        offer(self._kind, {title: title for title in panels(rows)})
        offer(self._table, {row.table: row.table for row in rows})
        self._again.visible, self._body.visible = False, True

    def _show_plot(self, event: Any) -> None:
        chart = validation_chart(event.new, panels(self._rows)[event.new])
        self._plot.objects = [figure_pane(draw_figure(Figure("", [chart])), height=330)]

    def _show_table(self, event: Any) -> None:
        lines = []
        for row in self._rows:
            if row.table == event.new:
                lines.append((row.case, row.statistic, f"{row.published:g}", reproduced_text(row.reproduced), row.role))
        self._figures.object = table_html(("Column", "Figure", "Published", "Reproduced", "Role"), lines)

    def __panel__(self) -> pn.Column:
        note = html_pane(f"<p>{NOTE} Each column is run with {SIMS:,} simulations and seed {SEED}.</p>")
        return wide_column(note, self._job, self._again, self._body)
