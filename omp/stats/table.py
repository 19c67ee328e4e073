"""Every statistic by name, and the table of them for one projection."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING

from omp.base.errors import InputError, suggestion
from omp.projection.record import Results
from omp.stats.omp14 import OMP14
from omp.stats.period import Period
from omp.stats.questions import Question, is_question
from omp.stats.red_flags import BIOMASS, CATCH, FLAGS, RISK
from omp.stats.selection import results_of
from omp.stats.splits import SPLITS
from omp.stats.summary import DISTRIBUTION_FIELDS, PROBABILITY_FIELDS, Statistic, Summary

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

STATISTICS: dict[str, Statistic] = {row.name: row for row in (*RISK, *BIOMASS, *CATCH, *FLAGS, *OMP14, *SPLITS)}
MAIN = tuple(row.name for row in (*RISK, *BIOMASS, *CATCH, *FLAGS))
"""The statistics of the red-flag paper's main tables."""
FIELDS = (*PROBABILITY_FIELDS, *DISTRIBUTION_FIELDS)


class Statistics(dict[str, Summary]):
    """``table[name]`` is ``{"value", "se"}`` or ``{"mean", "median", "p05", "p95"}``, with None where undefined."""

    def to_frame(self) -> "pd.DataFrame":
        """One row for each statistic, with its label, unit and definition."""
        import pandas as pd

        frame = pd.DataFrame.from_dict(self, orient="index", dtype=float).reindex(index=list(self), columns=FIELDS)
        for column in ("label", "unit", "definition"):
            frame[column] = [getattr(statistic(name), column) for name in self]
        return frame.rename_axis("statistic")

    def _repr_html_(self) -> str:
        from omp.stats.display import statistics_html  # it imports this module

        return statistics_html(self)


def statistic(name: str) -> Statistic:
    """The built-in statistic with a name, or the question that the name spells out."""
    if is_question(name):
        return _asked(name)
    if name not in STATISTICS:
        raise InputError(f"'{name}' is not a statistic.{suggestion(name, STATISTICS)}")
    return STATISTICS[name]


@lru_cache(maxsize=256)
def _asked(name: str) -> Statistic:
    return Question.parse(name).statistic()


def usual_names(settings: dict[str, object]) -> tuple[str, ...]:
    """The main statistics, and those of OMP-14's Table 3 for a scenario with its rule or its definition of risk."""
    as_omp14 = settings["rule.kind"] == "omp-14" or settings["risk.measure"] == "ever"
    return MAIN + tuple(row.name for row in OMP14) if as_omp14 else MAIN


def statistics(result: "xr.Dataset | Results", names: Iterable[str] | str | None = None) -> Statistics:
    """A projection's statistics: the usual ones, those in ``names``, or every built-in one with ``"all"``.

    A name may be a question's, such as ``ever:tac:below:20:2019-2021``.

    The Dataset is read by its labels. It may be in any order, and cut to some simulations or to its early years.
    Anything else that a statistic can't be worked out from raises ``InputError``.
    """
    period = Period(results_of(result))
    if names is None:
        names = usual_names(period.settings)
    elif isinstance(names, str):
        names = STATISTICS if names == "all" else [names]
    return Statistics({name: statistic(name).summarise(period) for name in names})


def figure_path(path: str) -> tuple[Statistic, str]:
    """The statistic and field of ``name`` or ``name.field``. A bare name means its value, or its mean."""
    name, _, field = path.partition(".")
    if is_question(path):  # its level may hold a decimal point
        stem, _, ending = path.rpartition(".")
        name, field = (stem, ending) if ending in FIELDS else (path, "")
    found = statistic(name)
    if field and field not in found.fields:
        raise InputError(f"{name} has no '{field}'. It has {', '.join(found.fields)}.")
    return found, field or found.fields[0]


def figure_name(path: str) -> str:
    """The one spelling of a figure: ``name`` for a value or a mean, and otherwise ``name.field``."""
    found, field = figure_path(path)
    return found.name if field == found.fields[0] else f"{found.name}.{field}"


def figure(result: "xr.Dataset | Results", path: str) -> float | None:
    """One number from a projection, such as ``risk_sardine`` or ``catch_total.median``."""
    found, field = figure_path(path)
    return found.summarise(Period(results_of(result)))[field]
