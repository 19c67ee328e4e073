"""A comparison as HTML, laid out like the papers' tables: means in bold, then medians and 90% intervals."""

from collections.abc import Sequence
from html import escape

from omp.analysis.compare import DIFFERENCE_KEY, Comparison, difference_text
from omp.stats.summary import Statistic
from omp.stats.table import statistic
from omp.stats.wording import UNDEFINED, number_text, summary_text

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
    f"it exceeds two errors. {DIFFERENCE_KEY}"
)


def _cell(comparison: Comparison, index: int, about: Statistic) -> Cell:
    summary, risk = comparison.outcomes[index].statistics[about.name], comparison.scenarios[index].risk
    text = summary_text(about, summary)
    if not about.is_probability and text != UNDEFINED:
        mean, median, low, high = (number_text(about, summary[field]) for field in about.fields)
        text = f'<b>{mean}</b> {median} <span class="quiet">[{low}, {high}]</span>'
    for species, limit in (("sardine", risk.sardine_limit), ("anchovy", risk.anchovy_limit)):
        if about.name == risk.statistic(species) and (summary["value"] or 0) > limit:
            text = f'<span class="bad" title="Over the limit of {limit:g}">✗ {text}</span>'
    if index != comparison.baseline:
        difference = comparison.difference(index, about.name)
        value, error = difference["value"], difference["se"]
        clear = value is not None and error is not None and abs(value) > 2 * error
        text += element("div", f"Δ {difference_text(about, difference)}", "difference clear" if clear else "difference")
    return Cell(Html(text), "number")


def comparison_html(comparison: Comparison, colours: Sequence[str]) -> str:
    """The settings that differ, then a row for each statistic, with a column for each candidate."""
    names = [scenario.name for scenario in comparison.scenarios]
    titles = [Html(swatch(colour, name)) for colour, name in zip(colours, names, strict=True)]
    rows = [Row(cells, "setting") for cells in comparison.setting_rows()]
    for about in map(statistic, comparison.names):
        label = Html(f"{escape(about.label)} {element('span', about.unit, 'quiet')}")
        cells = [_cell(comparison, index, about) for index in range(len(titles))]
        rows.append(Row([Cell(label, title=about.definition), *cells], data_name=about.name))
    return table_html(["", *titles], rows, row_headers=True) + note_html([_KEY, *comparison.warnings])
