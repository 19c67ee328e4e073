"""A comparison as HTML, laid out like the papers' tables: means in bold, then medians and 90% intervals."""

from collections.abc import Sequence
from html import escape

from omp.analysis.compare import DIFFERENCE_KEY, Comparison, difference_text
from omp.stats.summary import Statistic
from omp.stats.table import statistic
from omp.stats.wording import UNDEFINED, number_text, summary_text

from ...parts.forms import note_html
from ...parts.markup import swatch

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


def _cell(comparison: Comparison, index: int, about: Statistic) -> str:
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
        text += f'<div class="difference {"clear" * clear}">Δ {difference_text(about, difference)}</div>'
    return f'<td class="number">{text}</td>'


def comparison_html(comparison: Comparison, colours: Sequence[str]) -> str:
    """The settings that differ, then a row for each statistic, with a column for each candidate."""
    titles = [f"<th>{swatch(shade, each.name)}</th>" for shade, each in zip(colours, comparison.scenarios, strict=True)]
    rows = [
        f'<tr class="setting"><th>{escape(label)}</th>{"".join(f"<td>{escape(cell)}</td>" for cell in cells)}</tr>'
        for label, *cells in comparison.setting_rows()
    ]
    for about in map(statistic, comparison.names):
        label = escape(about.label) + (f' <span class="quiet">{about.unit}</span>' if about.unit else "")
        cells = [_cell(comparison, index, about) for index in range(len(titles))]
        rows.append(
            f'<tr data-name="{about.name}"><th title="{escape(about.definition)}">{label}</th>{"".join(cells)}</tr>'
        )
    table = f"<table><thead><tr><th></th>{''.join(titles)}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    return table + note_html([_KEY, *comparison.warnings])
