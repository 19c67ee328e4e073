"""What the Advice pages share: a form on the left, and on the right a result that can be kept for the report."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from html import escape
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import Meeting

from ...parts.markup import html_pane
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store
from ...theme import STYLE

FULL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (3, 8)}
_TABLE_STYLE = """
th, td { padding: 3px 6px; }
thead th { position: static; vertical-align: bottom; }
.number { text-align: right; }
tr.marked td { background: #fdf1e8; font-weight: 700; }
td.across { background: #f3f6f9; font-weight: 700; }
tr.marked td.across { font-weight: 400; text-align: right; }
.scroll { overflow-x: auto; }
.verdict { font-size: 16px; font-weight: 700; }
"""


def text_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for this tab's text and tables. The caller escapes what goes in it."""
    return html_pane(html, **{"stylesheets": [STYLE, _TABLE_STYLE], "margin": (2, 8)} | options)


def heading(words: str) -> pn.pane.HTML:
    """A heading in a form."""
    return text_pane(f'<span class="heading">{escape(words)}</span>', margin=(8, 8, 0, 8))


def figures_html(
    header: Sequence[str], rows: Sequence[Sequence[Any]], formats: Sequence[str], marked: Iterable[bool] = ()
) -> str:
    """A table. A column's format is for its numbers, and empty for text. ``marked`` rows stand out.

    A row of one cell runs across the table.
    """
    marks = dict(enumerate(marked))

    def line(tag: str, cells: Sequence[Any], mark: bool = False) -> str:
        if len(cells) == 1:
            return (
                f'<tr class="{"marked" * mark}"><td class="across" colspan="{len(header)}">{escape(cells[0])}</td></tr>'
            )
        texts = [
            "–" if cell is None else escape(cell if isinstance(cell, str) else format(cell, own))
            for cell, own in zip(cells, formats, strict=False)
        ]
        items = (
            f'<{tag} class="{"number" * bool(own)}">{text}</{tag}>' for text, own in zip(texts, formats, strict=False)
        )
        return f'<tr class="{"marked" * mark}">{"".join(items)}</tr>'

    body = "".join(line("td", row, marks.get(index, False)) for index, row in enumerate(rows))
    return f'<div class="scroll"><table><thead>{line("th", header)}</thead><tbody>{body}</tbody></table></div>'


def number_row(
    name: str, words: str, tip: str = "", value: float | None = None, whole: bool = False
) -> tuple[Any, Any]:
    """A number field, which may be empty, and the labelled row that holds it."""
    kind = pn.widgets.IntInput if whole else pn.widgets.FloatInput
    field = kind(value=value, step=1 if whole else 0.1, width=100, margin=0, align="center", placeholder="")
    label = html_pane(f'<span title="{escape(tip)}">{escape(words)}</span>', margin=(0, 4, 0, 0), align="center")
    return field, pn.Row(label, field, css_classes=[f"advice-{name}"], sizing_mode="stretch_width", margin=(2, 8))


class AdvicePage(View):
    """A result always belongs to the form as it stands: bad input replaces it with the reason."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.form = pn.Column(width=290)
        self.body = pn.Column(sizing_mode="stretch_width", visible=False)
        self._job = Job(store)
        self._exhibits: list[Exhibit] = []
        self._verdict, self._notes = text_pane(align="center"), text_pane()
        self._keep = pn.widgets.Button(
            label="Keep for the report", color="primary", disabled=True, on_click=self._keep_result, width=160
        )
        self._job.param.watch(self._show_kept, "running")
        store.param.watch(self._show_kept, "meeting")

    def follow(self, *widgets: Any) -> None:
        """Work the result out again whenever one of these changes."""
        for widget in widgets:
            widget.param.watch(lambda _: self.redraw(), "value")

    def calculate(self, work: Callable[[Progress], Any], show: Callable[[Any], None]) -> None:
        """Run ``work`` in the background, and ``show`` its result."""

        def attempt(progress: Progress) -> Any:
            try:
                return work(progress)
            except InputError as error:
                return str(error)

        self._exhibits = []
        self._job.start(attempt, lambda done: self.refuse(done) if isinstance(done, str) else show(done))

    def present(self, verdict: str, exhibits: list[Exhibit]) -> None:
        """Show the body under a verdict, with the result's warnings."""
        self._exhibits, self.body.visible = exhibits, True
        self._verdict.object = f'<p class="verdict">{escape(verdict)}</p>'
        self._notes.object = "".join(f'<p class="quiet note">Note: {escape(text)}</p>' for text in exhibits[0].warnings)
        self._show_kept()

    def refuse(self, reason: str, tone: str = "bad") -> None:
        """Show why there is no result."""
        self._job.cancel()
        self._exhibits, self.body.visible, self._notes.object = [], False, ""
        self._verdict.object = f'<p class="verdict {tone}" role="status">{escape(reason)}</p>'
        self._show_kept()

    def _keep_result(self, event: Any) -> None:
        self.store.edit("keep", lambda meeting: reduce(Meeting.keep, self._exhibits, meeting))

    def _show_kept(self, *events: Any) -> None:
        kept = bool(self._exhibits) and all(each in self.store.meeting.exhibits for each in self._exhibits)
        self._keep.param.update(label="Kept" if kept else "Keep for the report", disabled=kept or not self._exhibits)
        self.body.styles = {"opacity": "1" if self._exhibits else "0.4"}

    def __panel__(self) -> pn.Row:
        top = pn.Row(self._verdict, self._keep, sizing_mode="stretch_width")
        result = pn.Column(
            top, self._notes, self.body, self._job, sizing_mode="stretch_width", styles={"min-width": "0"}
        )
        return pn.Row(self.form, result, sizing_mode="stretch_width")
