"""What the Advice pages share: a form on the left, and on the right a result that can be kept for the report."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, ClassVar

import panel as pn

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import unused_name
from omp.scenario.scenario import Scenario

from ...parts.keep_button import KeepButton
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.number_field import NumberField
from ...parts.table import Cell, Row, element, table_html
from ...parts.view import View
from ...state.background import explanation
from ...state.jobs import Job
from ...state.store import Store
from ...theme import STYLE

FULL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (3, 8)}
TABLE_FILES = ".csv,.tsv,.txt,.xlsx"
UNUSED_CELLS = "unused cells"
"""The browser's memory of text in the observations table that hasn't been entered, or was refused."""
_TABLE_STYLE = """
th, td { padding: 3px 6px; }
thead th { position: static; vertical-align: bottom; }
.number { text-align: right; }
tr.marked td { background: #fdf1e8; font-weight: 700; }
tr.marked th { background: #fdf1e8; font-weight: 400; text-align: right; }
.scroll { overflow-x: auto; }
.verdict { font-size: 16px; font-weight: 700; }
"""


def text_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for this tab's text and tables. The caller escapes what goes in it."""
    return html_pane(html, **{"stylesheets": [STYLE, _TABLE_STYLE], "margin": (2, 8)} | options)


def figures_html(
    header: Sequence[str], rows: Sequence[Sequence[Any]], formats: Sequence[str], marked: Iterable[bool] = ()
) -> str:
    """A table. A column's format is for its numbers, and empty for text. ``marked`` rows stand out.

    A row of one cell runs across the table.
    """
    marks = dict(enumerate(marked))

    def cells(values: Sequence[Any]) -> list[Cell]:
        return [Cell(values[0])] if len(values) == 1 else list(map(_cell, values, formats))

    body = [Row(cells(row), "marked" if marks.get(index) else "") for index, row in enumerate(rows)]
    return f'<div class="scroll" tabindex="0">{table_html(cells(header), body)}</div>'


def _cell(value: Any, spec: str) -> Cell:
    text = "–" if value is None else value if isinstance(value, str) else format(value, spec)
    return Cell(text, "number" if spec else "")


def number_row(name: str, words: str, tip: str = "", step: float = 0.1, **options: Any) -> NumberField:
    """A number field with its words beside it."""
    step = 1 if options.get("whole") else step
    return NumberField(caption=words, tip=tip, step=step, css_classes=[f"advice-{name}"], margin=(2, 8), **options)


class AdvicePage(View):
    """A result always belongs to the form as it stands: bad input replaces it with the reason."""

    warns_first: ClassVar[bool] = True
    """The notes go above the result, or else below it."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.form = pn.Column(width=290)
        self.body = wide_column(visible=False)
        self._job = Job(store)
        self._asked: Any = None
        self._caution = text_pane(margin=(0, 8))
        self.param.watch(self._show_caution, "active")
        self._verdict, self._notes = text_pane(align="center"), text_pane()
        self._keep = KeepButton(store, color="primary")

    @pn.io.hold()
    def redraw(self) -> None:
        try:
            self.work_out()
        except InputError as error:
            self.refuse(explanation(error))

    def work_out(self) -> None:
        """Read the form, and ``present`` or ``calculate`` its result. An ``InputError`` is shown in its place."""
        raise NotImplementedError

    @property
    def is_calculating(self) -> bool:
        """Whether a result is on its way."""
        return bool(self._job.running)

    def rules(self) -> list[Scenario]:
        """The pinned candidates, and then the sidebar's scenario unless one of them has its rule."""
        meeting = self.store.meeting
        current = meeting.scenario
        if any(candidate.rule.flat() == current.rule.flat() for candidate in meeting.candidates):
            return list(meeting.candidates)
        name = self.store.described([key for key in current.flat() if not key.startswith("rule.")]).name
        name = unused_name(f"{name} (not pinned)" if meeting.candidates else name, meeting.names)
        return [*meeting.candidates, current.changed({"name": name})]

    def follow(self, *widgets: Any) -> None:
        """Work the result out again whenever one of these changes."""
        for widget in widgets:
            names = ["value", "refusal"] if isinstance(widget, NumberField) else ["value"]
            widget.param.watch(lambda *events: self.redraw(), names)

    def calculate(self, work: Callable[[Progress], Any], show: Callable[[Any], None], asked: Any = None) -> None:
        """Run ``work`` in the background and ``show`` its result, unless the same was ``asked`` last time."""
        if asked is not None and asked == self._asked:
            return
        self._asked = asked

        def attempt(progress: Progress) -> Any:
            try:
                return work(progress)
            except InputError as error:
                return explanation(error)

        self._offer([])
        self._job.start(attempt, lambda done: self.refuse(done) if isinstance(done, str) else show(done))

    def present(self, verdict: str, exhibits: list[Exhibit]) -> None:
        """Show the body under a verdict, with the result's warnings."""
        self.body.visible = True
        self._verdict.object = f'<p class="verdict">{escape(verdict)}</p>'
        self._notes.object = "".join(f'<p class="quiet note">Note: {escape(text)}</p>' for text in exhibits[0].warnings)
        self._offer(exhibits)

    def refuse(self, reason: str, tone: str = "bad") -> None:
        """Show why there is no result."""
        self._job.cancel()
        self._asked = None
        self.body.visible, self._notes.object = False, ""
        self._verdict.object = f'<p class="verdict {tone}" role="status">{escape(self.store.access.worded(reason))}</p>'
        self._offer([])

    def _show_caution(self, event: Any) -> None:
        words = "Some cells under Observations hold text that isn't in the table. Enter or mend them there."
        self._caution.object = element("p", words, "bad") if self.store.memory.recall(UNUSED_CELLS, dict) else ""

    def _offer(self, exhibits: list[Exhibit]) -> None:
        self._keep.offer(exhibits)
        self.body.styles = {"opacity": "1" if exhibits else "0.4"}

    def __panel__(self) -> pn.Row:
        top = wide_row(self._verdict, self._keep)
        notes_first = [self._notes, self.body] if self.warns_first else [self.body, self._notes]
        result = wide_column(self._caution, top, *notes_first, self._job, styles={"min-width": "0"})
        return wide_row(self.form, result)
