"""The real November surveys that ship with the project. presets/data/README.md credits their sources."""

import csv
from functools import cache

from omp.files.bundled import bundled_path


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(bundled_path("data", name).read_text(encoding="utf-8").splitlines()))


@cache
def real_surveys() -> dict[str, dict[int, float]]:
    """Biomass by year for ``sardine_total``, ``sardine_west``, ``sardine_south`` and ``anchovy``, gaps left out."""
    early = _rows("history.csv")
    later = [row for row in _rows("later_years.csv") if row["sardine_west"]]  # less the press-reported year
    series = {
        name: {int(row["year"]): float(row[name]) for row in later if row[name]}
        for name in ("sardine_west", "sardine_south", "anchovy")
    }
    totals = {year: west + series["sardine_south"][year] for year, west in series["sardine_west"].items()}
    series["sardine_total"] = {int(row["year"]): float(row["sardine_survey"]) for row in early} | totals
    series["anchovy"] = {int(row["year"]): float(row["anchovy_survey"]) for row in early} | series["anchovy"]
    return series
