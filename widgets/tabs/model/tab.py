"""The Model tab: what the operating model is, how it stands against the papers, and bringing in your own."""

from collections.abc import Callable
from html import escape
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn

from omp.analysis.flag_context import FlagContext, flag_context
from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.base.units import KT
from omp.model.quantities import QUANTITIES
from omp.model.summary import describe_model

from ... import theme
from ...parts.exhibit_pane import figure_pane
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.plots import framed, rendered, styled, threshold
from ...parts.table import table_html
from ...parts.view import Pages, View
from ...state.jobs import Job
from ...state.store import Store
from .pictures import MortalityPage, StockRecruitPage
from .upload import ModelUpload
from .validation import Validation


def _values(values: Array) -> str:
    return "; ".join(", ".join(f"{value:.3g}" for value in row) for row in np.atleast_2d(values))


class Provenance(View):
    """Each of the model's numbers and where it came from."""

    how_to_read = (
        "The operating model is the simulated truth that rules are tested on. Each row is one of its numbers, its "
        "spread over the draws, and its source."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pane = html_pane()
        self._shown: object = None

    def redraw(self) -> None:
        run = self.store.run
        model = run.scenario.model.operating()
        if (model, run.results.warnings) == self._shown:
            return
        self._shown = model, run.results.warnings
        info, described = model.info, describe_model(model)["quantities"]
        rows = [
            (
                QUANTITIES[name].description + (f" ({about['unit']})" if about["unit"] else ""),
                _values(about["median"]),
                f"{about['p05']:.3g} to {about['p95']:.3g}"
                if not about["dims"] and about["p05"] != about["p95"]
                else "",
                about["status"],
                about["source"],
            )
            for name, about in described.items()
        ]
        ingredients = [
            (key, origin["status"], origin["source"])
            for key, origin in info.provenance.items()
            if key.partition(".")[0] not in described
        ]
        title = f"{info.name}: {info.title}" if info.title else info.name
        draws = f" It has {model.size:,} draws." if model.size else ""
        median = "Median" if info.components == 1 else "Median (west; south)"
        self._pane.object = (
            f"<h2>{escape(title)}</h2>"
            f"<p>{escape(info.description)} It starts in November {info.start_year}.{draws}</p>"
            + "".join(f'<p class="bad">{escape(self.store.access.worded(note))}</p>' for note in run.results.warnings)
            + table_html(("Quantity", median, "90% of draws", "Status", "Source"), rows)
            + ("<h2>What the derived quantities are built from</h2>" if ingredients else "")
            + (table_html(("Entry", "Status", "Source"), ingredients) if ingredients else "")
        )

    def __panel__(self) -> pn.pane.HTML:
        return self._pane


def _histogram(values: Array, title: str, x_label: str, mark: float) -> hv.Overlay:
    counts, edges = np.histogram(values, 40, (0, max(float(np.quantile(values, 0.97)), 1.1 * mark, 1e-6)))
    bars = styled(hv.Histogram((edges, counts / len(values))), fill_color=theme.SKY, line_color="white")
    return framed([bars, threshold(mark, vertical=True)], title, x_label, "share", height=330)


def _flag_plots(context: FlagContext) -> list[hv.Overlay]:
    if not context.is_known:
        title, median = "West effective spawners : west survey", context.ratio_quartiles[1]
        return [_histogram(context.ratios, title, "ratio (dashed: median)", median)]
    title, median = f"West effective spawners at a survey near {context.threshold:g}", context.spawners[1]
    plots = [_histogram(context.near, title, f"{KT} (dashed: median)", median)]
    if context.hinges is not None:
        label = f"{KT} (dashed: the median of those spawners)"
        plots.append(_histogram(context.hinges, "Hinge point of the hockey stick", label, median))
    return plots


class FlagThreshold(View):
    """The red-flag paper's Table 1 and Figures 2 and 3, for the current run."""

    how_to_read = (
        "A red flag sees only the west survey, but risk is judged on effective spawners. This shows what one stands "
        "for in terms of the other."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._plots, self._text, self._job = wide_row(), html_pane(), Job(store)

    def redraw(self) -> None:
        run = self.store.run

        def work(progress: Progress) -> tuple[FlagContext, Any]:
            context = run.flag or flag_context(run.scenario, run.results)
            return context, rendered(lambda: _flag_plots(context)) if context.ratios.size else None

        message = self.store.message
        self._job.start(work, lambda drawn: self._show(*drawn))
        self.store.complain(self.store.message or message)  # nobody asked for this job, so it clears no message

    def _show(self, context: FlagContext, grid: Any) -> None:
        if grid is None:
            self._plots.objects = []
            self._text.object = "<p>No November survey is held in these years, so there is nothing to compare.</p>"
            return
        self._plots.objects = [figure_pane(grid, 330)]
        ratios = context.ratio_quartiles
        header = ("West effective spawners", *(f"Survey at a ratio of {ratio:.2f}" for ratio in ratios))
        rows = [
            (spawners, *(f"{spawners / max(ratio, 1e-9):.0f}" for ratio in ratios)) for spawners in (25, 28, 30, 32)
        ]
        self._text.object = (
            f"<p>{escape(context.explanation)}</p>"
            + table_html(header, rows)
            + '<p class="quiet">Thousand tonnes. Spawners : survey ratios are this run\'s quartiles; '
            "the paper's Table 1 uses 0.15, 0.25 and 0.35.</p>"
        )

    def __panel__(self) -> pn.Column:
        return wide_column(self._plots, self._text)


class ModelTab(Pages):
    """The Model tab."""

    def __init__(self, store: Store) -> None:
        pages: dict[str, Callable[[Store], View]] = {
            "Provenance": Provenance,
            "Stock and recruitment": StockRecruitPage,
            "Natural mortality": MortalityPage,
            "Flag threshold": FlagThreshold,
            "Validation": Validation,
            "Your own draws": ModelUpload,
        }
        super().__init__(store, pages)
