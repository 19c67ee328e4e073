"""The candidates' settings and statistics, laid out like the papers' tables, on the sidebar's model."""

from collections.abc import Sequence
from html import escape
from typing import Any

import panel as pn

from omp.analysis.compare import Comparison, shared_names
from omp.analysis.grid import fails
from omp.stats.labels import risk_limits
from omp.stats.summary import Statistic
from omp.stats.table import STATISTICS, statistic
from omp.stats.wording import UNDEFINED, difference_text, limit_text, number_text, summary_text

from ... import theme
from ...parts.forms import note_html
from ...parts.layout import filling_column, wide_row
from ...parts.markup import html_pane, swatch
from ...parts.spoken import spoken
from ...parts.table import Cell, Html, Row, element, table_html
from ...parts.view import View
from ...state.store import Store

_TABLE_STYLE = """
table { width: auto; min-width: 60%; }
th, td { padding: 3px 12px; }
tr.setting td, tr.setting th { background: #f3f6f9; }
tbody th { font-weight: 400; }
tr > :first-child { position: sticky; left: 0; min-width: 220px; background: #fff; }
thead th { z-index: 1; }
thead tr > :first-child { z-index: 2; }
.difference { font-size: 13px; color: #55616e; }
.difference.clear { color: #0072B2; font-weight: 700; }
"""
_ROWS = {"The papers' tables": "usual", "Every statistic": "all"}
_ALONE = "This table is on the sidebar's model alone. The Scorecard has the weighted models."
_KEY = (
    "Means are bold, followed by the median and [90% interval]. Δ is the difference from the baseline, in blue where "
    "it exceeds two errors. ✗ marks a risk over the candidate's limit."
)


def _cell(comparison: Comparison, index: int, about: Statistic, limited: set[str]) -> Cell:
    """A candidate's figure. ``limited`` names the statistics on which any candidate has a limit."""
    summary = comparison.outcomes[index].statistics[about.name]
    text = summary_text(about, summary)
    if not about.is_probability and text != UNDEFINED:
        mean, median, low, high = (number_text(about, summary[field]) for field in about.fields)
        text = f'<b>{mean}</b> {median} <span class="quiet">[{low}, {high}]</span>'
    limit = risk_limits(comparison.scenarios[index]).get(about.name)
    if limit is not None and fails(summary["value"] or 0, limit):
        text = f'<span class="bad" title="Over the limit of {limit:g}">✗ {text}</span>'
    if about.name in limited:
        text += " " + element("span", limit_text(summary["value"] or 0, limit), "quiet")
    if index != comparison.baseline:
        difference = comparison.difference(index, about.name)
        value, error = difference["value"], difference["se"]
        clear = value is not None and error is not None and abs(value) > 2 * error
        words = "the same" if value == 0 and not error else f"Δ {difference_text(about, difference)}"
        text += element("div", words, "difference clear" if clear else "difference")
    return Cell(Html(text), "number")


def comparison_html(comparison: Comparison, colours: Sequence[str]) -> str:
    """Any warning that the futures differ, the settings that do, and the statistics, with a column a candidate."""
    names = [scenario.name for scenario in comparison.scenarios]
    titles = [Html(swatch(colour, name)) for colour, name in zip(colours, names, strict=True)]
    rows = [Row(cells, "setting") for cells in comparison.setting_rows()]
    limited = {name for scenario in comparison.scenarios for name in risk_limits(scenario)}
    for about in map(statistic, comparison.names):
        label = Html(f"{escape(about.label)} {element('span', about.unit, 'quiet')}")
        cells = [_cell(comparison, index, about, limited) for index in range(len(titles))]
        rows.append(Row([Cell(label, title=about.definition), *cells], data_name=about.name))
    lead = element("p", comparison.mismatch, "bad mismatch") if comparison.mismatch else ""
    years = comparison.spans[0] if len(set(comparison.spans)) == 1 else ""
    notes = [warning for warning in comparison.warnings if warning != comparison.mismatch]
    table = table_html([years, *titles], rows, row_headers=True)
    return f"{lead}{table}{note_html([f'{_KEY} {comparison.difference_key}', *notes])}"


class FullTablePage(View):
    """The settings in which the pinned candidates differ, and then their statistics."""

    follows = ("pins", "pinning", "meeting")
    how_to_read = (
        "Each column is a candidate: the settings that differ, and then its statistics. Means are bold, and Δ is the "
        "difference from the baseline."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._rows = spoken(pn.widgets.Select(options=_ROWS, width=170, css_classes=["full-rows"]), "Rows to show")
        self._note = html_pane(align="center")
        self._table = html_pane(stylesheets=[theme.STYLE, _TABLE_STYLE], margin=0, css_classes=["full-table"])
        self._drawn: tuple[Any, ...] = ()
        self._rows.param.watch(lambda _: self.redraw(), "value")

    def redraw(self) -> None:
        meeting = self.store.meeting
        is_alone = meeting.terms.models and not meeting.own_models
        self._note.object = element("span", _ALONE, "bad") if is_alone else ""
        state = (self.store.pins, self.store.pinning, meeting.candidates, meeting.baseline, self._rows.value)
        if state != self._drawn:
            self._drawn, self._table.object = state, self._html()

    def _html(self) -> str:
        pins, baseline = self.store.pins, self.store.meeting.baseline
        waiting = note_html(["Projecting the candidates…"]) if self.store.pinning else ""
        if not pins:
            return waiting or note_html(["Pin a candidate to see its settings and statistics here."])
        scenarios = [pin.scenario for pin in pins]
        names = list(STATISTICS) if self._rows.value == "all" else shared_names(scenarios)
        place = next((index for index, scenario in enumerate(scenarios) if scenario.name == baseline), 0)
        comparison = Comparison(scenarios, [pin.digest for pin in pins], place, names)
        return waiting + comparison_html(comparison, [pin.colour for pin in pins])

    def __panel__(self) -> pn.Column:
        scrolling = filling_column(self._table, styles={"overflow": "auto"}, margin=(0, 10))
        return filling_column(wide_row(self._rows, self._note), scrolling)
