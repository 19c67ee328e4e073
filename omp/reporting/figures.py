"""The figures that set the candidates side by side, for the report and the image export."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from omp.analysis.fans import SERIES
from omp.analysis.rule_curve import ASSUMPTIONS, rule_curve
from omp.analysis.run_summary import RunSummary
from omp.base.charts import YEAR, Chart, Figure, Key, Mark, candidate_keys
from omp.base.errors import InputError, suggestion
from omp.base.units import KT
from omp.observed.public import public_observations
from omp.observed.table import ObservationTable
from omp.stats.labels import figure_label

Drawn = tuple[str, list[Chart]]
"""A figure's caption and its charts."""

_FANS = "Lines are medians and bands hold 90% of the simulations."


def survey_credit(observed: ObservationTable) -> str:
    """What the dots on the fans are, and whose figures."""
    return f"Black dots are the surveys in the observations table ({observed.source}). {observed.credit}".strip()


def _keyed(projected: Sequence[RunSummary]) -> dict[Key, RunSummary]:
    return dict(zip(candidate_keys([run.scenario.name for run in projected]), projected, strict=True))


def fan_chart(projected: Sequence[RunSummary], name: str, observed: ObservationTable) -> Chart:
    """Every candidate's fan of one series, with its reference levels and any real surveys."""
    series = SERIES[name]
    fans = {key: run.fans[name] for key, run in _keyed(projected).items()}
    marks = [Mark("line", fan["year"], fan["median"], key, (fan["p05"], fan["p95"])) for key, fan in fans.items()]
    if series.real and (real := observed.series(series.real)):
        marks.append(Mark("dots", list(real), list(real.values()), Key("Real survey", "black", listed=False)))
    levels = {level[0] for run in projected if (level := run.levels[name])}
    span = (min(min(mark.x) for mark in marks), max(max(mark.x) for mark in marks))
    return Chart(series.title, YEAR, series.unit, marks, sorted(levels), x_span=span)


def _fans(subject: str, names: Sequence[str], projected: Sequence[RunSummary], observed: ObservationTable) -> Drawn:
    sentences = [f"{subject}.", _FANS]
    if any(observed.series(SERIES[name].real or "") for name in names):
        sentences.append(survey_credit(observed))
    levels = dict.fromkeys(
        f"the {level[1].lower()} for {SERIES[name].title.lower().removesuffix(', as surveyed')}"
        for name in names
        for run in projected
        if (level := run.levels[name])
    )
    if levels:
        sentences.append(f"Grey dashes mark {'; '.join(levels)}.")
    return " ".join(sentences), [fan_chart(projected, name, observed) for name in names]


def fans_figure(
    subject: str, names: Sequence[str], projected: Sequence[RunSummary], observed: ObservationTable
) -> Figure:
    """The fans of any series, under a caption that begins with their ``subject``."""
    return Figure(*_fans(subject, names, projected, observed))


def _risk_and_catch(projected: Sequence[RunSummary], observed: ObservationTable) -> Drawn:
    charts, risk = [], projected[0].scenario.risk
    for species, catch in (("sardine", "catch_total"), ("anchovy", "catch_anchovy")):
        name = risk.statistic(species)
        marks = [
            Mark("points", [run.statistics[name]["value"]], [run.statistics[catch]["mean"]], key)
            for key, run in _keyed(projected).items()
        ]
        limits = [risk.limit(species)]
        charts.append(
            Chart(species.capitalize(), figure_label(name), figure_label(f"{catch}.mean"), marks, limits=limits)
        )
    mixed = any(run.scenario.risk.flat() != risk.flat() for run in projected)
    whose = " The definition of risk and its limits are the first candidate's." if mixed else ""
    return f"Mean yearly catch against risk. Dashed lines are the risk limits.{whose}", charts


def _catch_split(projected: Sequence[RunSummary], observed: ObservationTable) -> Drawn:
    subject = "The directed sardine catch on either side of Cape Agulhas"
    caption, charts = _fans(subject, ("catch_west", "catch_south", "west_share"), projected, observed)
    marks = [Mark("dots", run.split["ratio"], run.split["share"], key) for key, run in _keyed(projected).items()]
    cloud = Chart("West share in single years", "West biomass : TAC", "share", marks, x_span=(0, 15))
    return f"{caption} Dots are a sample of simulated years with a catch.", [*charts, cloud]


def _rule(projected: Sequence[RunSummary], observed: ObservationTable) -> Drawn:
    curves = {key: rule_curve(run.scenario) for key, run in _keyed(projected).items()}
    titles = {"tac": "The rule's TAC"}
    for column, title in (("flagged", "With any preventative red flag raised"), ("initial", "Awarded in January")):
        if not all(np.allclose(curve[column], curve["tac"]) for curve in curves.values()):
            titles[column] = title
    charts = []
    for column, title in titles.items():
        marks = [Mark("line", curve["survey"], curve[column], key) for key, curve in curves.items()]
        charts.append(Chart(title, f"Total sardine survey ({KT})", f"TAC ({KT})", marks))
    return f"The directed sardine TAC at each survey result. {ASSUMPTIONS} Equal curves hide one another.", charts


FIGURES: dict[str, Callable[[Sequence[RunSummary], ObservationTable], Drawn]] = {
    "risk-catch": _risk_and_catch,
    "biomass": partial(
        _fans, "Projected November biomass", ("effective_ssb", "biomass_adult", "biomass_west", "biomass_anchovy")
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


def candidates_figure(projected: Sequence[RunSummary], name: str, observed: ObservationTable | None = None) -> Figure:
    """One of ``FIGURES``, with a legend entry for each candidate. The dots are the public surveys by default."""
    require_figure(name)
    return Figure(*FIGURES[name](projected, observed or public_observations()))
