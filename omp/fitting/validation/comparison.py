"""Published figures beside reproduced ones."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import median

import numpy as np

from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.fitting.validation.published import Case, published_cases
from omp.fitting.validation.short_term import RATIO_TOLERANCE, short_term_rows, survey_interval_rows
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.stats.period import Period
from omp.stats.table import statistic

SIMS, SEED = 4000, 1
OMP14_TABLE = "OMP-14 Table 3"
SHORT_TERM = "Short-term"
NOTE = (
    "The bundled operating models are reconstructions from published summaries. "
    "Fitted figures were used to calibrate them; predicted ones were not."
)
_FLAG_FREQUENCIES = ("p_penalty_flag", "p_green_flag", "p_preventative_flag")
_SPAWNERS = tuple(
    f"{name}.{field}" for name in ("ssb_final", "ssb_min", "ssb_west_min") for field in ("median", "p05", "p95")
)


@dataclass(frozen=True)
class Row:
    """One published figure. ``run`` is the same for the columns of different tables that are one scenario."""

    table: str
    case: str
    statistic: str
    published: float
    reproduced: float | None
    role: str
    run: int = -1

    @property
    def error(self) -> float:
        """Reproduced less published."""
        return np.nan if self.reproduced is None else self.reproduced - self.published


@dataclass(frozen=True)
class Check:
    """A target for predicted figures, and what was reached."""

    measure: str
    reached: float
    target: float
    count: int

    @property
    def met(self) -> bool:
        """Whether the target was met."""
        return self.reached <= self.target


def reproduce(results: Results, paths: Iterable[str]) -> dict[str, float | None]:
    """Figures by ``statistic.field``. The field ``lowest`` is the least of all the simulations' values."""
    period, summaries, figures = Period(results), {}, {}
    for path in paths:
        name, _, field = path.partition(".")
        if name not in summaries:
            summaries[name] = statistic(name).summarise(period)
        lowest = field == "lowest"
        figures[path] = float(np.min(statistic(name).samples(period))) if lowest else summaries[name][field or "value"]
    return figures


def table_names() -> list[str]:
    """The published tables that can be reproduced."""
    return [*dict.fromkeys(case.table for case in published_cases()), SHORT_TERM]


def validate(
    sims: int = SIMS, seed: int = SEED, tables: Sequence[str] = (), progress: Progress | None = None
) -> list[Row]:
    """Run each column of the published tables, or of those named (``6``, ``B.2``), and pair up the figures."""
    wanted = [_table_named(name) for name in tables] or table_names()
    rows = case_rows([case for case in published_cases() if case.table in wanted], sims, seed, progress)
    if SHORT_TERM in wanted:
        rows += [Row(**row) for row in (*short_term_rows(sims, seed), *survey_interval_rows(sims, seed))]
    return rows


def case_rows(cases: Sequence[Case], sims: int, seed: int, progress: Progress | None = None) -> list[Row]:
    """The figures of some columns of the red-flag paper or of OMP-14."""
    runs: dict[str, int] = {}
    rows = []
    for index, case in enumerate(cases):
        scenario = case.scenario(sims, seed)
        acting = {key: value for key, value in scenario.flat().items() if "." in key and scenario.applies(key)}
        run = runs.setdefault(repr(acting), len(runs))
        results = simulate(scenario, progress=part(progress, index, len(cases)))
        for path, value in reproduce(results, case.figures).items():
            role = "fitted" if path in case.fitted else "predicted"
            rows.append(Row(case.table, case.name, path, case.figures[path], value, role, run))
    return rows


def _table_named(name: str) -> str:
    for table in table_names():
        if name.lower() in (table.lower(), table.lower().removeprefix("table "), table.lower().split()[0]):
            return table
    if name.lower() == "e1":
        return SHORT_TERM
    raise InputError(f"There is no table '{name}'. Choose from {', '.join(table_names())}.")


def panels(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Rows sorted into groups that share a scale, for plotting one against the other."""

    def group(row: Row) -> str:
        name = row.statistic.partition(".")[0]
        if row.table.startswith("Short-term"):
            return "Short-term west increase ratio" if name == "west_increase_ratio" else ""
        if row.table == OMP14_TABLE:
            return "OMP-14 probabilities" if statistic(name).is_probability else ""
        if name == "risk_sardine":
            return statistic(name).label
        if row.statistic == "catch_total.mean":
            return "Mean total catch (thousand t)" if row.published > 10 else ""
        if name.startswith("ssb"):
            return "Spawner biomass (thousand t)"
        return "Flags and other probabilities" if statistic(name).is_probability else ""

    groups: dict[str, list[Row]] = {}
    for row in rows:
        if row.reproduced is not None and (title := group(row)):
            groups.setdefault(title, []).append(row)
    return dict(sorted(groups.items(), key=lambda item: item[0] != statistic("risk_sardine").label))


def checks(rows: Sequence[Row]) -> list[Check]:
    """How the predicted figures stand against their targets. A figure printed twice counts once."""
    predicted = [row for row in rows if row.role == "predicted" and row.run >= 0 and row.table != OMP14_TABLE]
    distinct = list({(row.run, row.statistic): row for row in predicted}.values())

    def errors(paths: Sequence[str], relative: bool = False) -> list[float]:
        chosen = [row for row in distinct if row.statistic in paths]
        return [abs(row.error) / (row.published if relative else 1) for row in chosen]

    risks, catches = errors(["risk_sardine"]), errors(["catch_total.mean"], relative=True)
    ranked = [
        (first.published - second.published) * ((first.reproduced or 0) - (second.reproduced or 0)) <= 0
        for first, second in combinations([row for row in distinct if row.statistic == "risk_sardine"], 2)
        if abs(first.published - second.published) >= 0.01 - 1e-9
    ]
    measures: list[tuple[str, Callable[..., float], Sequence[float], float]] = [
        ("Risk: median absolute error", median, risks, 0.003),
        ("Risk: largest absolute error", max, risks, 0.01),
        ("Mean total catch: median relative error", median, catches, 0.01),
        ("Mean total catch: largest relative error", max, catches, 0.04),
        ("West biomass under 150: median absolute error", median, errors(["p_west_below_150"]), 0.006),
        ("Penalty flag frequency: median absolute error", median, errors(["p_penalty_flag"]), 0.012),
        ("Flag frequencies: largest absolute error", max, errors(_FLAG_FREQUENCIES), 0.04),
        ("Final and lowest spawner biomass: median relative error", median, errors(_SPAWNERS, relative=True), 0.10),
        ("Pairs 0.01 or more apart in risk: number in the wrong order", sum, ranked, 0),
    ]
    ratios = [row for row in rows if row.role == "predicted" and row.statistic == "west_increase_ratio"]
    for model, tolerance in RATIO_TOLERANCE.items():
        misses = [abs(row.error) for row in ratios if row.case.startswith(model)]
        measures.append((f"Short-term ratio, {model}: largest absolute error", max, misses, tolerance))
    return [Check(words, reduce(values), target, len(values)) for words, reduce, values, target in measures if values]
