"""The short-term paper's published figures beside the reproduced ones."""

from typing import Any

from omp.advice.short_term.data import short_term_published
from omp.advice.short_term.dynamics import Catch, project_catch
from omp.advice.short_term.projection import diagnostics, increase_ratio
from omp.advice.short_term.result import PERCENTILES
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm
from omp.advice.short_term.start import starts
from omp.advice.survey_check import published_intervals
from omp.fitting.calibration.short_term import FITTED_ROWS, TABLES, printed
from omp.model.quantities import COMPONENTS
from omp.projection.loop import simulate
from omp.scenario.loading import load

RATIO_TOLERANCE = {"baseline": 0.04, "alternative-b": 0.08, "alternative-c": 0.08}
"""How near each model's predicted ``west_increase_ratio`` must come. A row's case starts with the model's name."""


def short_term_rows(sims: int, seed: int) -> list[dict[str, Any]]:
    """Each figure held from Tables E1, E2a and E2c, beside the reproduced one."""
    rows = []
    for model in PAPER_MODELS:
        blocks = starts(ShortTerm(model=model, sims=sims, seed=seed))
        unfished = project_catch(blocks, Catch(), 1)
        for table, diagnostic in TABLES.items():
            for index, row in enumerate(short_term_published()[table].get(model, [])):
                catch = Catch(*row["catch"])
                fished = project_catch(blocks, catch, 1)
                reproduced, figures = diagnostics(blocks, fished)[diagnostic], {}
                for part, theirs, ours in zip(COMPONENTS, printed(row), reproduced, strict=False):
                    for level, *pair in zip(PERCENTILES, theirs, ours, strict=True):
                        figures[f"{part}_{diagnostic}_p{level:02}"] = pair
                if "ratio" in row:
                    ratio = increase_ratio(fished, unfished)
                    figures["west_increase_ratio"] = [row["ratio"], float("nan") if ratio is None else ratio]
                title = f"Short-term {table.partition('_')[2].capitalize()}"
                case = f"{model}: {catch.west:g} west, {catch.south:g} south, {catch.bycatch:g} bycatch"
                role = "fitted" if index < FITTED_ROWS else "predicted"
                rows += [_row(title, case, name, *pair, role=role) for name, pair in figures.items()]
    return rows


def survey_interval_rows(sims: int, seed: int) -> list[dict[str, Any]]:
    """Figure 1's intervals for the November 2018 survey, beside those simulated under ``cmp1-40``."""
    record = simulate(load("cmp1-40").changed({"sims": sims, "seed": seed, "model.years": 3}))
    return [
        _row("Short-term Figure 1", f"{row['series']}, {row['interval']}% interval", *figures, role="predicted")
        for row in published_intervals(record)
        for figures in zip(("low", "high"), row["published"], row["simulated"], strict=True)
    ]


def _row(table: str, case: str, statistic: str, published: float, reproduced: float, *, role: str) -> dict[str, Any]:
    figures = {"published": float(published), "reproduced": float(reproduced)}
    return {"table": table, "case": case, "statistic": statistic, **figures, "role": role}
