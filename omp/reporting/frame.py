"""A report as a notebook gets it."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from omp.reporting.findings import Findings


class ReportFrame(pd.DataFrame):
    """A scorecard that displays as its whole report. A table worked out from it is a plain DataFrame."""

    def _repr_html_(self) -> str:
        return framed(self.attrs["html"], "width: 100%; height: 800px; border: 1px solid #c3ccd6")


def framed(html: str, style: str = "", on_load: str = "") -> str:
    """A report inside another page, which its scripts can't reach. ``on_load`` is a script of that other page."""
    attributes = f'style="{style}"' + (f' onload="{escape(on_load)}"' if on_load else "")
    return f'<iframe title="The report" sandbox="allow-scripts" {attributes} srcdoc="{escape(html)}"></iframe>'


def report_frame(findings: Findings, html: str, warnings: Sequence[str], remarks: Sequence[str]) -> ReportFrame:
    """A row for each candidate and a column for each objective. What is undefined is NaN."""
    values = {
        name: {objective.name: card.score(name, objective.name).value for objective in card.objectives}
        for name, card in findings.cards.items()
    }
    table = pd.DataFrame(list(values.values()), pd.Index(list(values), name="candidate"), dtype=float)
    frame = ReportFrame(table.rename_axis(columns="objective"))
    frame.attrs = {"findings": findings.paragraphs, "warnings": list(warnings), "remarks": list(remarks), "html": html}
    return frame
