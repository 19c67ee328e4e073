"""Calibrating the short-term projection's starting states, which the paper doesn't print, on its results."""

from functools import partial
from typing import Any

import numpy as np

from omp.advice.short_term.data import short_term_published
from omp.advice.short_term.dynamics import Catch, project_catch
from omp.advice.short_term.projection import diagnostics, increase_ratio
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm
from omp.advice.short_term.start import starts
from omp.base.arrays import Array
from omp.base.progress import Progress

State = dict[str, list[float]]

FITTED_ROWS = 2
"""Each model's first rows of a table are fitted. The rest are predictions."""
TABLES = {"table_e1": "multiplicative", "table_e2a": "additive", "table_e2c": "over_threshold"}

# Weak priors, as medians (west, south) and a log sd. They settle only what the figures leave open.
_PRIORS = {
    "age_1": ((2.5, 2.5), 1.5),  # the November 2018 survey counted about 2.5 billion in each area (Table D1)
    "older": ((0.5, 2.5), 1.5),
    "condition": ((0.6, 0.7), 0.3),  # 2018's was low (Figures C1, C2)
    "condition_cv": ((0.25, 0.35), 0.5),
}
# A published percentile comes from 100 simulations. Rows share them, so a difference between rows is far surer.
_LEVEL_ERROR = np.array([0.12, 0.06, 0.05, 0.05])
_DIFFERENCE_ERROR = 0.01
_RATIO_ERROR = 0.01
_PRIOR_WIDTH = 6  # the search spans this many prior sds


def calibrate_short_term(sims: int = 4000, seed: int = 2018, progress: Progress | None = None) -> dict[str, State]:
    """Each starting state by name, to three significant figures. The stored states play no part."""
    from omp.fitting.calibration.minimise import minimise

    names = list(dict.fromkeys(model.state for model in PAPER_MODELS.values()))
    centre = np.log([medians for medians, _ in _PRIORS.values()]).ravel()
    spread = np.repeat([sd for _, sd in _PRIORS.values()], 2)

    def logs(unit: Array) -> Array:
        return centre + spread * _PRIOR_WIDTH * (unit - 0.5)

    def residuals(models: list[str], unit: Array) -> Array:
        misses = [_misses(ShortTerm(model=model, sims=sims, seed=seed), _state(logs(unit))) for model in models]
        return np.concatenate([*misses, _PRIOR_WIDTH * (unit - 0.5)])

    states = {}
    for name in names:
        models = [key for key, model in PAPER_MODELS.items() if model.state == name]
        fitted = logs(minimise(partial(residuals, models), np.full(len(centre), 0.5), steps=15))
        states[name] = {key: [float(f"{value:.3g}") for value in pair] for key, pair in _state(fitted).items()}
        if progress:
            progress(len(states) / len(names))
    return states


def _state(logs: Array) -> State:
    return dict(zip(_PRIORS, np.exp(logs).reshape(-1, 2).tolist(), strict=True))


def _misses(settings: ShortTerm, state: State) -> Array:
    """Standardised departures from a model's fitted rows: the no-catch levels, and what the catch takes off them."""
    blocks, published = starts(settings, state), short_term_published()
    unfished = project_catch(blocks, Catch(), 1)
    levels, misses = diagnostics(blocks, unfished), []
    for table, diagnostic in TABLES.items():
        if rows := published[table].get(settings.model, [])[:FITTED_ROWS]:
            first = printed(rows[0])
            misses.append((levels[diagnostic] - first) / (_LEVEL_ERROR * first[:, -1:]))
        for row in rows[1:]:
            fished = project_catch(blocks, Catch(*row["catch"]), 1)
            difference = diagnostics(blocks, fished)[diagnostic] - levels[diagnostic]
            misses.append((difference - (printed(row) - first)) / _DIFFERENCE_ERROR)
            misses.append(np.array([(increase_ratio(fished, unfished) or 0.0) - row["ratio"]]) / _RATIO_ERROR)
    return np.concatenate([miss.ravel() for miss in misses])


def printed(row: dict[str, Any]) -> Array:
    """A published row's figures as (component, percentile)."""
    return np.array([row[part] for part in ("west", "south") if part in row], dtype=float)
