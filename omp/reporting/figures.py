"""The figures of a paper as data. The report draws them with Bokeh, and the image export with matplotlib."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from omp.analysis.fans import SERIES
from omp.analysis.rule_curve import ASSUMPTIONS
from omp.base.errors import InputError, suggestion
from omp.base.units import KT
from omp.files.history import real_surveys
from omp.reporting.projected import Projected
from omp.stats.labels import figure_label


@dataclass(frozen=True, eq=False)
class Mark:
    """A line, large points or small dots. ``owner`` indexes the figure's legend; real data have none."""

    shape: Literal["line", "points", "dots"]
    x: Any
    y: Any
    owner: int | None = None
    band: tuple[Any, Any] | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of axes. ``levels`` and ``limits`` are horizontal and vertical reference lines."""

    title: str
    x_label: str
    y_label: str
    marks: list[Mark]
    levels: list[float] = field(default_factory=list)
    limits: list[float] = field(default_factory=list)
    x_span: tuple[float, float] | None = None
    """By default x starts at zero, as y does."""
    y_top: float | None = None
    categories: list[str] = field(default_factory=list)
    """Labels for y = 0, 1, …, from the top down."""


@dataclass(frozen=True, eq=False)
class Figure:
    """Charts that share a caption and a legend."""

    caption: str
    charts: list[Chart]
    legend: list[str]


YEAR = "Year"
"""The label of an x axis that needs none on the page."""

SURVEY_CREDIT = (
    "Black dots are the real surveys by South Africa's fisheries department; totals up to 2015 are from the "
    "RAM Legacy Stock Assessment Database v4.44 (CC BY 4.0)."
)
_FANS = "Lines are medians and bands hold 90% of the simulations."


def fan_chart(projected: Sequence[Projected], name: str) -> Chart:
    """Every candidate's fan of one series, with its reference levels and any real surveys."""
    series, fans = SERIES[name], [each.fans[name] for each in projected]
    marks = [Mark("line", fan["year"], fan["median"], n, (fan["p05"], fan["p95"])) for n, fan in enumerate(fans)]
    if series.real:
        real = real_surveys()[series.real]
        marks.append(Mark("dots", list(real), list(real.values())))
    levels = {level[0] for each in projected if (level := each.levels[name])}
    span = (min(min(mark.x) for mark in marks), max(max(mark.x) for mark in marks))
    return Chart(series.title, YEAR, series.unit, marks, sorted(levels), x_span=span)


def _fans(subject: str, names: Sequence[str], projected: Sequence[Projected]) -> tuple[str, list[Chart]]:
    sentences = [f"{subject}.", _FANS]
    if any(SERIES[name].real for name in names):
        sentences.append(SURVEY_CREDIT)
    levels = dict.fromkeys(
        f"the {level[1].lower()} for {SERIES[name].title.lower().removesuffix(', as surveyed')}"
        for name in names
        for each in projected
        if (level := each.levels[name])
    )
    if levels:
        sentences.append(f"Grey dashes mark {'; '.join(levels)}.")
    return " ".join(sentences), [fan_chart(projected, name) for name in names]


def _risk_and_catch(projected: Sequence[Projected]) -> tuple[str, list[Chart]]:
    charts, risk = [], projected[0].scenario.risk
    for species, catch in (("sardine", "catch_total"), ("anchovy", "catch_anchovy")):
        name = risk.statistic(species)
        marks = [
            Mark("points", [each.outcome.statistics[name]["value"]], [each.outcome.statistics[catch]["mean"]], n)
            for n, each in enumerate(projected)
        ]
        limits = [getattr(risk, f"{species}_limit")]
        charts.append(Chart(species.capitalize(), figure_label(name), f"Mean catch ({KT})", marks, limits=limits))
    mixed = any(each.scenario.risk.flat() != risk.flat() for each in projected)
    whose = " The definition of risk and its limits are the first candidate's." * mixed
    return f"Mean yearly catch against risk. Dashed lines are the risk limits.{whose}", charts


def _catch_split(projected: Sequence[Projected]) -> tuple[str, list[Chart]]:
    subject = "The directed sardine catch on either side of Cape Agulhas"
    caption, charts = _fans(subject, ("catch_west", "catch_south", "west_share"), projected)
    marks = [Mark("dots", each.split["ratio"], each.split["share"], n) for n, each in enumerate(projected)]
    cloud = Chart("West share in single years", "West biomass : TAC", "share", marks, x_span=(0, 15))
    return f"{caption} Dots are a sample of simulated years with a catch.", [*charts, cloud]


def _rule(projected: Sequence[Projected]) -> tuple[str, list[Chart]]:
    titles = {"tac": "The rule's TAC"}
    for column, title in (("flagged", "With any preventative red flag raised"), ("initial", "Awarded in January")):
        if not all(np.allclose(each.curve[column], each.curve["tac"]) for each in projected):
            titles[column] = title
    charts = [
        Chart(
            title, f"Total sardine survey ({KT})", f"TAC ({KT})",
            [Mark("line", each.curve["survey"], each.curve[column], n) for n, each in enumerate(projected)],
        )
        for column, title in titles.items()
    ]  # fmt: skip
    return f"The directed sardine TAC at each survey result. {ASSUMPTIONS} Equal curves hide one another.", charts


FIGURES: dict[str, Callable[[Sequence[Projected]], tuple[str, list[Chart]]]] = {
    "risk-catch": _risk_and_catch,
    "biomass": partial(
        _fans, "Projected November biomass", ("effective_ssb", "biomass_total", "biomass_west", "biomass_anchovy")
    ),
    "surveys": partial(_fans, "November sardine surveys, real and simulated", ("survey_total", "survey_west")),
    "limits": partial(_fans, "Total allowable catches", ("tac", "anchovy_tac")),
    "catch-split": _catch_split,
    "rule": _rule,
    **{name: partial(_fans, series.title, (name,)) for name, series in SERIES.items()},
}
"""The report's figures, and then each series alone."""


def require_figure(name: str) -> None:
    """Refuse a name that is none of ``FIGURES``."""
    if name not in FIGURES:
        hint = suggestion(name, FIGURES) or f" Choose from {', '.join(FIGURES)}."
        raise InputError(f"'{name}' is not a figure.{hint}")


def candidates_figure(projected: Sequence[Projected], name: str) -> Figure:
    """One of ``FIGURES``, with a legend entry for each candidate."""
    require_figure(name)
    return Figure(*FIGURES[name](projected), [each.scenario.name for each in projected])
