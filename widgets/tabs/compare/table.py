"""A comparison as HTML, laid out like the papers' tables: means in bold, then medians and 90% intervals."""

from collections.abc import Sequence
from html import escape

from omp.analysis.compare import Comparison
from omp.analysis.grid import fails
from omp.stats.labels import risk_limits
from omp.stats.summary import Statistic
from omp.stats.table import statistic
from omp.stats.wording import UNDEFINED, difference_text, limit_text, number_text, summary_text

from ...parts.forms import note_html
from ...parts.markup import swatch
from ...parts.table import Cell, Html, Row, element, table_html

TABLE_STYLE = """
table { width: auto; min-width: 60%; }
th, td { padding: 3px 12px; }
tr.setting td, tr.setting th { background: #f3f6f9; }
tbody th { font-weight: 400; }
.difference { font-size: 13px; color: #55616e; }
.difference.clear { color: #0072B2; font-weight: 700; }
"""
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
        text += element("div", f"Δ {difference_text(about, difference)}", "difference clear" if clear else "difference")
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
