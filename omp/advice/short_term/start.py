"""What a short-term projection starts from: November 2018 as the paper has it, or any operating model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, ndtr, ndtri

from omp.advice.short_term.data import short_term_parameters
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm, low_start_factors
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.limits import MAX_SIM_YEARS, require_within
from omp.model.derived import RECENT_YEARS
from omp.model.dynamics import effective_spawners, mass
from omp.model.movement import Movement
from omp.model.nature import build_nature
from omp.model.noise import BLOCK, block_noise, generator
from omp.model.operating import OperatingModel
from omp.model.quantities import AGES
from omp.model.recruitment import Recruitment, resample
from omp.model.settings import ModelSettings
from omp.model.stocks import starting_stocks

Parameters = dict[str, Array]
_LEAST_CONDITION = 0.05  # keeps a fish's weight positive whatever the spread


@dataclass(frozen=True)
class Start:
    """A block of simulations: the starting November, and all about their futures that no catch can change.

    Arrays at age are (component, age, sim). Row ``t`` of a series is ``t`` years on. Weights are at mean condition.
    """

    year: int
    numbers: Array
    weight: Array
    spawning_weight: Array
    catch_weight: Array
    selectivity: Array
    condition: Array
    """C5's ``a`` over its mean, as (year, component, sim)."""
    half_survival: Array
    """Through half a year, as (year, age, sim)."""
    plus_group: Array | float
    movement: Movement | None
    older_movement_ratio: Array | float
    south_spawner_share: Array | float
    recruitment: list[Recruitment]
    residuals: list[Array | float]
    risk_threshold: Array


def starts(settings: ShortTerm, state: Mapping[str, Any] | None = None) -> list[Start]:
    """Each block of a projection's simulations. ``state`` stands in for a paper model's calibrated starting state."""
    if obstacle := settings.obstacle():
        raise InputError(obstacle)
    require_within(settings.sims * settings.years, MAX_SIM_YEARS, "simulations × years")
    model, document = settings.operating(), short_term_parameters()
    own = document["states"][PAPER_MODELS["baseline" if model else settings.model].state]
    entries = {name: entry["value"] for name, entry in (document["shared"] | own).items()} | dict(state or {})
    values = {name: np.asarray(value, dtype=float) for name, value in entries.items()}
    counts = [min(BLOCK, settings.sims - first) for first in range(0, settings.sims, BLOCK)]
    if model:
        return [_from_model(model, settings, values, block, count) for block, count in enumerate(counts)]
    return [_from_2018(document["start_year"], settings, values, block, count) for block, count in enumerate(counts)]


def _from_model(model: OperatingModel, settings: ShortTerm, values: Parameters, block: int, count: int) -> Start:
    """The same futures as the long projection's, without the years that the model already knows."""
    hypotheses = ModelSettings(recruitment=settings.recruitment, known_data=False, years=max(settings.years, 2))
    if settings.movement is not None:
        hypotheses.movement, hypotheses.fixed_movement = "fixed", settings.movement
    nature = build_nature(model, hypotheses.dated(model), settings.seed, block, count)
    stocks, draws, components = starting_stocks(nature), nature.draws, nature.components
    numbers = stocks.sardine.copy()
    if settings.low_start:
        numbers[:, 1:] *= low_start_factors(model)[:, None, None]
    return Start(
        year=model.info.start_year,
        numbers=numbers,
        weight=draws["weight"],
        spawning_weight=nature.spawning_weight,
        catch_weight=draws["catch_weight"],
        selectivity=draws["selectivity"],
        condition=_condition(settings, values, np.ones(2), block, count)[:, :components],
        half_survival=nature.half_survival,
        plus_group=draws["plus_group"],
        movement=nature.movement,
        older_movement_ratio=draws.get("older_movement_ratio", 0.0),
        south_spawner_share=draws["south_spawner_share"],
        recruitment=nature.recruitment[:components],
        residuals=stocks.residuals[:components],
        risk_threshold=draws["risk_threshold"],
    )


def _from_2018(year: int, settings: ShortTerm, values: Parameters, block: int, count: int) -> Start:
    survival = np.exp(-values["mortality"])
    older = survival ** np.arange(len(AGES) - 2)
    older[-1] /= 1 - survival
    point = np.column_stack([np.zeros(2), values["age_1"], np.outer(values["older"], older / older.sum())])
    normal = generator(settings.seed, "short_term_start", block).standard_normal((2, BLOCK))[:, :count]
    scale = values["low_start"][:, None] if settings.low_start else np.exp(values["start_sd"][:, None] * normal)
    numbers = point[..., None] * scale[:, None] * np.ones(count)

    weight, spawning_weight = (grams[..., None] * np.ones(count) for grams in _weights_at_age(values))
    condition = _condition(settings, values, values["condition"], block, count)
    # The assessment stops short of November 2018's recruits, so they are drawn like any later year's.
    recruitment = _recruitment(settings, values, block, count)
    spawners = effective_spawners(mass(numbers, spawning_weight) * condition[0], values["south_spawner_share"])
    for row, process in enumerate(recruitment):
        numbers[row, 0] = process.recruit(0, spawners[row], 0.0, None)[0]
    share = np.full(count, values["movement"] if settings.movement is None else settings.movement)
    return Start(
        year=year,
        numbers=numbers,
        weight=weight,
        spawning_weight=spawning_weight,
        catch_weight=mid_year_weight(weight, weight),
        selectivity=values["selectivity"][:, None] * np.ones_like(numbers),
        condition=condition,
        half_survival=np.broadcast_to(np.sqrt(survival), (settings.years + 1, len(AGES), count)),
        plus_group=1.0,
        movement=lambda t, biomass: share,
        older_movement_ratio=values["older_movement_ratio"],
        south_spawner_share=values["south_spawner_share"],
        recruitment=recruitment,
        residuals=[0.0, 0.0],
        risk_threshold=np.full(count, values["risk_threshold"]),
    )


def mid_year_weight(before: Array, after: Array) -> Array:
    """The mean of a cohort's November weights before and after the catch (C6), in grams (component, age, sim)."""
    return (before + np.concatenate([after[:, 1:], after[:, -1:]], axis=1)) / 2


def _weights_at_age(values: Parameters) -> tuple[Array, Array]:
    """Grams, and grams of spawners, per fish at mean condition, over half-centimetre classes (A7, A11, C7)."""
    edges = np.arange(3, 24.5, 0.5)
    middles = np.append(edges - 0.25, edges[-1] + 0.25)
    below = ndtr((edges - values["length"][..., None]) / values["length_sd"])
    shares = np.diff(below, prepend=0, append=1)
    grams = values["condition_mean"][:, None, None] * middles ** values["weight_power"]
    mature = expit((middles - values["maturity_length"]) / values["maturity_width"])
    spawning = (shares * grams * mature).sum(-1)
    spawning[:, 0] = 0
    return (shares * grams).sum(-1), spawning


def _condition(settings: ShortTerm, values: Parameters, first: Array, block: int, count: int) -> Array:
    """C5: past deviations are resampled, given any autocorrelation, and held within their historical range."""
    condition = np.tile(first[:, None], (settings.years + 1, 1, count))
    if settings.chosen_weights() == "constant":
        return condition
    uniform = generator(settings.seed, "short_term_condition", block).random((settings.years + 1, 2, BLOCK))
    for row in range(2):
        earlier = 1 + values["condition_cv"][row] * _scores(int(values["condition_years"][row]))
        history = np.append(np.maximum(earlier, _LEAST_CONDITION), values["condition"][row])
        drawn = resample(np.tile(history[:, None], count), uniform[:, row, :count]) - 1
        rho = values["condition_correlation"][row] if settings.chosen_weights() == "autocorrelated" else 0.0
        for t in range(1, settings.years + 1):
            deviation = rho * (condition[t - 1, row] - 1) + np.sqrt(1 - rho**2) * drawn[t]
            condition[t, row] = (1 + deviation).clip(history.min(), history.max())
    return condition


def _recruitment(settings: ShortTerm, values: Parameters, block: int, count: int) -> list[Recruitment]:
    noise, ones = block_noise(settings.seed, block, settings.years), np.ones(settings.years + 1)
    processes = []
    for row, (median, sigma) in enumerate(zip(values["recruits"], values["recruit_sd"], strict=True)):
        curve: str | None = settings.chosen_recruitment()
        residuals = sigma * noise["recruitment"][:, row, :count]
        if curve == "recent-years":
            recent = sigma * np.sqrt(1 - values["recruit_correlation"] ** 2) * _scores(RECENT_YEARS)
            curve, residuals = None, resample(np.tile(recent[:, None], count), noise["recent_year"][:, 0, :count])
        processes.append(Recruitment(curve, median, values["hinge"], sigma, 0.0, 0.0, residuals, ones))
    return processes


def _scores(count: int) -> Array:
    """Stand-ins for a historical series that the paper only plots: even normal scores with mean 0 and sd 1."""
    scores = ndtri((np.arange(count) + 0.5) / count)
    return scores / scores.std()
