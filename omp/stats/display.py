"""A projection's statistics as a notebook shows them."""

from collections.abc import Mapping

from omp.stats.summary import Summary
from omp.stats.table import statistic
from omp.stats.wording import KEY, summary_text


def statistics_html(table: Mapping[str, Summary]) -> str:
    """The table that ``omp run`` prints, by the names that index it."""
    import pandas as pd

    rows = {}
    for name, summary in table.items():
        about = statistic(name)
        rows[name] = [about.label, summary_text(about, summary), about.unit]
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["Statistic", "Value", "Unit"])
    return f"{frame.to_html(border=0)}<p>{KEY}</p>"
