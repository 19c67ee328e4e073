"""The report as it will be, made again shortly after anything in it changes."""

from collections.abc import Callable
from typing import Any

import panel as pn

from omp.analysis.grid import Grid
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.reporting.frame import framed
from omp.reporting.slider_grid import SliderGrid, evaluate_sliders

from ...parts.layout import filling_column, wide_row
from ...parts.markup import html_pane
from ...parts.table import element
from ...report import Report
from ...state.background import Background, Cancelled, explanation
from ...state.store import Store

Builder = Callable[[Grid | SliderGrid | None, Progress], Report]

_PAUSE = 0.8  # seconds without a change
_QUICK_SIMS = 100_000  # more than these are projected only on request
_STYLE = """
:host > div { height: 100%; }
.sheet { container-type: inline-size; height: 100%; overflow: hidden; box-sizing: border-box; }
.sheet { border: 1px solid #c3ccd6; }
iframe { display: block; width: 100%; height: 100%; border: 0; transform-origin: 0 0; }
/* A narrow frame would get the layout for phones, so the page is shown smaller instead. */
@container (560px <= width < 750px) { iframe { width: 133.3%; height: 133.3%; transform: scale(.75); } }
@container (640px <= width < 750px) { iframe { width: 117.6%; height: 117.6%; transform: scale(.85); } }
"""
# Each preview is a new frame, which the dashboard can't look into. So the report says how far it has been scrolled,
# and the dashboard passes that on to the next.
_TELL_PLACE = """<script>
addEventListener("scroll", () => parent.postMessage({previewTop: scrollY}, "*"));
addEventListener("message", ({source, data}) => source === parent && scrollTo(0, data.previewTop));
</script>"""
_KEEP_PLACE = """
if (!window.ompPreview) {
  window.ompPreview = {top: 0};
  window.addEventListener("message", ({source, data}) => {
    if (source && source === ompPreview.frame.contentWindow) ompPreview.top = Number(data.previewTop) || 0;
  });
}
ompPreview.frame = this;
this.contentWindow.postMessage({previewTop: ompPreview.top}, "*");
"""


class Preview(pn.viewable.Viewer):
    """``built`` gets each report that is shown."""

    def __init__(self, store: Store, built: Callable[[Report], None]) -> None:
        super().__init__()
        self._store, self._built, self._background = store, built, Background()
        self._ticket = object()
        self._asked: tuple[Builder, Grid | None] | None = None
        self._sliders: SliderGrid | None = None
        """The last ones worked out, which a change of wording doesn't touch."""
        self._state = html_pane(align="center", margin=(0, 10), css_classes=["preview-state"])
        self._whole = pn.widgets.Button(label="Preview in full", visible=False, on_click=self._in_full, margin=(2, 10))
        self._frame = html_pane(sizing_mode="stretch_both", margin=(0, 0, 4, 10), styles={"min-height": "300px"})
        self._frame.param.update(stylesheets=[_STYLE], css_classes=["report-preview"])

    def refresh(self, meeting: Meeting, grid: Grid | None, build: Builder) -> None:
        """Show the report that ``build`` makes, leaving out whatever would take long."""
        ticket = self._ticket = object()
        self._asked = build, grid
        if max(len(meeting.candidates), 1) * len(meeting.models) * meeting.sims > _QUICK_SIMS:
            self._frame.object = ""
            self._say("This meeting takes a while to project, so it is previewed only on request.", offers_more=True)
            return
        is_slow = grid is not None and (grid.hold_risk or grid.size * meeting.sims > _QUICK_SIMS)
        is_partial = is_slow and not self._has_sliders(grid)
        self._say("Updating the preview…")
        self._background.later(_PAUSE, lambda: self._start(ticket, build, None if is_partial else grid, is_partial))

    def _has_sliders(self, grid: Grid | None) -> bool:
        return bool(grid and self._sliders and self._sliders.grid.to_dict() == grid.to_dict())

    def _in_full(self, event: Any) -> None:
        if self._asked:
            self._ticket = object()
            self._say("Updating the preview…")
            self._start(self._ticket, *self._asked, is_partial=False)

    def _start(self, ticket: object, build: Builder, grid: Grid | None, is_partial: bool) -> None:
        earlier = self._sliders if self._has_sliders(grid) else None

        def still_wanted(share: float) -> None:
            if self._ticket is not ticket or not self._background.is_open:
                raise Cancelled

        def work() -> tuple[Report, SliderGrid | None]:
            sliders = earlier or (evaluate_sliders(grid, still_wanted) if grid else None)
            return build(sliders, still_wanted), sliders

        def done(result: tuple[Report, SliderGrid | None]) -> None:
            if self._ticket is ticket:
                report, self._sliders = result
                frame = framed(report.html + _TELL_PLACE, on_load=_KEEP_PLACE)
                self._frame.object = f'<div class="sheet">{frame}</div>'
                without = "The preview leaves out the sliders, which take a while. The download has them."
                self._say(without if is_partial else "The preview is up to date.", offers_more=is_partial)
                self._built(report)

        def failed(error: Exception) -> None:
            if self._ticket is ticket and not isinstance(error, Cancelled):
                self._frame.object = ""
                self._say(f"There is no preview. {self._store.access.worded(explanation(error))}", style="bad")

        if self._ticket is ticket:
            self._background.start(work, done, failed)

    def _say(self, words: str, offers_more: bool = False, style: str = "quiet") -> None:
        self._state.object, self._whole.visible = element("p", words, style, role="status"), offers_more

    def __panel__(self) -> pn.Column:
        return filling_column(wide_row(self._state, self._whole), self._frame)
