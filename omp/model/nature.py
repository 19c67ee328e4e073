"""Everything about a block of futures that no rule can change, worked out once and reused between runs."""

from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.dynamics import shift_share
from omp.model.known import UNKNOWN, Known, known_years
from omp.model.movement import Movement, movement_process
from omp.model.noise import BLOCK, block_noise, optional_noise
from omp.model.operating import Draws, OperatingModel
from omp.model.quantities import AGES
from omp.model.recruitment import Evidence, Recruitment, recruitment_processes
from omp.model.settings import Fleet, ModelSettings, Stress
from omp.model.survey_settings import SURVEYS, real_survey_years
from omp.model.surveys import Survey, prepare_survey, recruit_evidence, surveys_held


@dataclass(frozen=True)
class AnchovySurvival:
    """Shares of anchovy that survive natural mortality through parts of a year."""

    to_catch: Array  # from November to each age's catch pulse (age, sim)
    after_catch: Array  # and on to November (age, sim)
    to_may: Array  # recruits, from November to 1 May (sim)
    may_to_survey: Array  # and on to mid-May (sim)


@dataclass(frozen=True)
class StressFactors:
    """The stress tests' multipliers, by year."""

    mortality: Array
    anchovy_mortality: Array
    recruitment: Array
    anchovy_recruitment: Array
    survey_bias: Array


@dataclass(frozen=True, eq=False)
class Nature:
    """Draws and noise for the simulations of one block. Row ``t`` of a series is year ``years[t]``."""

    components: int
    years: Array
    draws: Draws
    known: list[Known]  # by row

    # The fish
    spawning_weight: Array  # g (component, age, sim)
    anchovy_spawning_weight: Array  # g (age, sim)
    recruit_weight: Array  # g (stock, sim)
    half_survival: Array  # of sardine (year, age, sim)
    sardine_halfway_to_survey: Array  # the survival of recruits through half of November to mid-May (year, sim)
    anchovy_survival: list[AnchovySurvival]  # by row
    recruitment: list[Recruitment]  # by stock
    capacity: Array  # thousand t (sim)
    anchovy_capacity: Array
    movement: Movement | None  # None for a single stock
    west_fraction: Array | None  # of a single stock (year, sim); None for two components

    # The surveys
    november_survey: Survey
    recruit_survey: Survey
    november_held: list[Array | bool]  # by row: for each simulation, or plain True if in all
    recruit_held: list[Array | bool]
    evidence: dict[int, list[Evidence]]  # by the row of the recruitment, and then by stock

    # The fleet
    selected_weight: Array  # g (component, age, sim)
    tac_use: list[Array | float]  # by row: the directed catch sought over the TAC, for each simulation or for all
    split_error: Array  # (year, sim)
    bycatch_factor: Array  # (year, month, sim)
    large_bycatch_use: Array  # (year, sim)
    small_bycatch_use: Array  # (year, area, sim)


def build_nature(model: OperatingModel, settings: ModelSettings, seed: int, block: int, count: int) -> Nature:
    """The ``Nature`` of the first ``count`` simulations of a block."""
    draws = model.draws_at_share(block * BLOCK, block * BLOCK + count, settings.south_spawner_share)
    noise = {source: values[..., :count] for source, values in block_noise(seed, block, settings.years).items()}
    wanted = [f"{kind}_missed" for kind in SURVEYS if settings.surveys.drops_any(kind)]
    if settings.fleet.tac_use_cv > 0:
        wanted.append("tac_use")
    noise |= {source: optional_noise(seed, source, block, settings.years)[:, :count] for source in wanted}
    return nature_from(model, settings, draws, noise)


def nature_from(model: OperatingModel, settings: ModelSettings, draws: Draws, noise: dict[str, Array]) -> Nature:
    """The ``Nature`` of any ``draws`` of a model, under ``noise`` that is laid out as ``block_noise`` gives it.

    Without their optional noise, every survey is held and the use of the TAC has no spread.
    """
    components, years = model.info.components, model.info.start_year + np.arange(settings.years + 1)
    facts = known_years(model.info) if settings.known_data else {}
    known = [facts.get(int(year), UNKNOWN) for year in years]
    stress, surveys = stress_factors(settings.stress, years), settings.surveys

    juvenile_m = natural_mortality(draws, "juvenile", noise["mortality"][:, 0]) * stress.mortality[:, None]
    adult_m = natural_mortality(draws, "adult", noise["mortality"][:, 1]) * stress.mortality[:, None]
    curve, as_means = settings.chosen("recruitment", model), settings.bias_correction
    recruitment = recruitment_processes(
        model, curve, draws, noise, stress.recruitment, stress.anchovy_recruitment, as_means
    )
    capacity, anchovy_capacity = unfished_biomass(draws, recruitment, as_means)
    movement, west_fraction = None, None
    if components == 2:
        movement = movement_process(settings.chosen("movement", model), settings.fixed_movement, draws, noise)
    else:
        errors = np.exp(draws["west_fraction_sd"] * noise["west_fraction"][:, 0])
        west_fraction = shift_share(draws["west_fraction"], errors)
    anchovy_juvenile_m = draws["anchovy_juvenile_mortality"]
    by_factor = {factor: anchovy_survival(draws, factor) for factor in set(stress.anchovy_mortality)}

    def survey(kind: str) -> Survey:
        normal = noise[f"{kind}_survey"]
        return prepare_survey(kind, components, draws, normal, stress.survey_bias, surveys.cv_multiplier(kind))

    def held(kind: str) -> list[Array | bool]:
        real = real_survey_years(model.info.known, kind) if settings.known_data else set()
        return surveys_held(kind, surveys, years, real, noise.get(f"{kind}_missed"))

    recruit_survey = survey("recruit")

    return Nature(
        components=components,
        years=years,
        draws=draws,
        known=known,
        spawning_weight=spawning_weight(draws["weight"], draws["maturity"]),
        anchovy_spawning_weight=spawning_weight(draws["anchovy_weight"], draws["anchovy_maturity"]),
        recruit_weight=np.vstack([draws["weight"][:, 0], draws["anchovy_weight"][0]]),
        half_survival=half_year_survival(juvenile_m, adult_m),
        sardine_halfway_to_survey=np.exp(-3.25 / 12 * juvenile_m),
        anchovy_survival=[by_factor[factor] for factor in stress.anchovy_mortality],
        recruitment=recruitment,
        capacity=capacity,
        anchovy_capacity=anchovy_capacity,
        movement=movement,
        west_fraction=west_fraction,
        november_survey=survey("november"),
        recruit_survey=recruit_survey,
        november_held=held("november"),
        recruit_held=held("recruit"),
        evidence={
            t - 1: recruit_evidence(
                recruit_survey, draws, t, known[t], juvenile_m[t], anchovy_juvenile_m * stress.anchovy_mortality[t]
            )
            for t in range(1, len(years))
            if known[t].recruits
        },
        selected_weight=draws["selectivity"] * draws["catch_weight"],
        tac_use=tac_uses(settings.fleet, known, noise.get("tac_use")),
        split_error=split_errors(draws, noise["split"][:, 0]),
        bycatch_factor=bycatch_factors(draws, noise["bycatch_ratio"]),
        large_bycatch_use=share_used(noise["large_bycatch"][:, 0], settings.fleet.large_bycatch_use),
        small_bycatch_use=share_used(noise["small_bycatch"], settings.fleet.small_bycatch_use),
    )


def anchovy_survival(draws: Draws, factor: float) -> AnchovySurvival:
    """Survival between the events of a year in which natural mortality is multiplied by ``factor``."""
    juvenile_m, adult_m = factor * draws["anchovy_juvenile_mortality"], factor * draws["anchovy_adult_mortality"]
    anchovy_m = np.stack([juvenile_m, adult_m, adult_m, adult_m, adult_m])
    months_to_catch = np.array([8, 5, 0, 0, 0])[:, None]  # ages 2+ aren't fished
    return AnchovySurvival(
        to_catch=np.exp(-months_to_catch * anchovy_m / 12),
        after_catch=np.exp(-(12 - months_to_catch) * anchovy_m / 12),
        to_may=np.exp(-juvenile_m / 2),
        may_to_survey=np.exp(-juvenile_m / 24),
    )


def half_year_survival(juvenile_m: Array, adult_m: Array) -> Array:
    """The share of sardine that survive six months (year, age, sim), from mortalities per year (year, sim)."""
    older_ages = [np.exp(-adult_m / 2)] * (len(AGES) - 1)
    return np.stack([np.exp(-juvenile_m / 2), *older_ages], axis=1)


def natural_mortality(draws: Draws, stage: str, normal: Array) -> Array:
    """Mortality per year (year, sim) of ``juvenile`` or ``adult`` sardine, about its median (assessment A9, A10)."""
    rho = draws["mortality_correlation"]
    residual = normal * draws[f"{stage}_mortality_sd"] * np.sqrt(1 - rho**2)
    residual[0] = draws[f"{stage}_mortality_residual"]
    for t in range(1, len(residual)):
        residual[t] += rho * residual[t - 1]
    return draws[f"{stage}_mortality"] * np.exp(residual)


def stress_factors(stress: Stress, years: Array) -> StressFactors:
    """The multipliers of natural mortality, recruitment and sardine's survey bias in some years."""
    changed, poor = years >= stress.mortality_start, years >= stress.recruitment_start
    if not stress.recruitment_lasts:
        poor &= years < stress.recruitment_start + stress.recruitment_years
    return StressFactors(
        mortality=np.where(changed, stress.mortality_factor, 1.0),
        anchovy_mortality=np.where(changed, stress.anchovy_mortality_factor, 1.0),
        recruitment=np.where(poor, stress.recruitment_factor, 1.0),
        anchovy_recruitment=np.where(poor, stress.anchovy_recruitment_factor, 1.0),
        survey_bias=(1 + stress.survey_drift) ** np.maximum(years - stress.survey_start + 1, 0),
    )


def tac_uses(fleet: Fleet, known: list[Known], normal: Array | None) -> list[Array | float]:
    """The directed catch sought over the TAC in each row: lognormal with the fleet's mean and CV, or 1 if known."""
    uses: list[Array | float] = [fleet.tac_use] * len(known)
    if normal is not None:
        variance = np.log1p(fleet.tac_use_cv**2)
        uses = list(fleet.tac_use * np.exp(np.sqrt(variance) * normal - variance / 2))
    return [use if facts.sardine_tac is None else 1.0 for use, facts in zip(uses, known, strict=True)]


def spawning_weight(weight: Array, maturity: Array) -> Array:
    """Grams of spawners per fish (..., age, sim). Age 0 never spawns."""
    grams = weight * maturity
    grams[..., 0, :] = 0
    return grams


def unfished_biomass(draws: Draws, recruitment: list[Recruitment], as_means: bool) -> tuple[Array, Array]:
    """The carrying capacities of all sardine and of anchovy, in thousand t of ages 1+ (sim)."""
    *sardine, anchovy = recruitment
    spawning = spawning_weight(draws["weight"], draws["maturity"])
    anchovy_spawning = spawning_weight(draws["anchovy_weight"], draws["anchovy_maturity"])
    mortality = draws["juvenile_mortality"], draws["adult_mortality"], draws["plus_group"]
    by_component = [
        process.unfished(draws["weight"][row], spawning[row], mortality, as_means)
        for row, process in enumerate(sardine)
    ]
    anchovy_m = draws["anchovy_juvenile_mortality"], draws["anchovy_adult_mortality"]
    anchovy_capacity = anchovy.unfished(draws["anchovy_weight"], anchovy_spawning, anchovy_m, as_means)
    return np.sum(by_component, axis=0), anchovy_capacity


def split_errors(draws: Draws, normal: Array) -> Array:
    """Errors in the west share of the catch (year, sim): ε/√N if they are binomial, or else factors on its odds."""
    if "split_sample_size" in draws:
        return normal / np.sqrt(draws["split_sample_size"])
    return np.exp(draws["split_sd"] * normal)


def bycatch_factors(draws: Draws, normal: Array) -> Array:
    """``k·exp(σε)`` by (year, month, sim), with ε correlated between successive months (A.20, A.23)."""
    errors, rho = normal.copy(), draws["bycatch_correlation"]
    for month in range(1, errors.shape[1]):
        errors[:, month] = rho[month] * errors[:, month - 1] + np.sqrt(1 - rho[month] ** 2) * errors[:, month]
    return draws["bycatch_scale"] * np.exp(draws["bycatch_sd"] * errors)


def share_used(uniform: Array, mean: float) -> Array:
    """Shares of an allowance that are caught, with a given mean, from uniform numbers of any shape."""
    return uniform ** (1 / mean - 1)


_KEPT_YEARS = 350  # block-years kept for reuse, at about 0.35 MB each
_kept: dict[tuple[Any, ...], Nature] = {}  # the least recently used comes first
_lock = Lock()
_FLEET_ONLY = ("fleet.min_west_share", "fleet.behaviour", "fleet.start_year", "fleet.early_anchovy_share")
_NOT_NATURES = (*_FLEET_ONLY, "statistics_from", "statistics_to")


def prepared(model: OperatingModel, settings: ModelSettings, seed: int, block: int, count: int) -> Nature:
    """A block's ``Nature``, shared between runs and so never to be modified."""
    values = tuple(value for key, value in settings.flat().items() if key not in _NOT_NATURES)
    key = (model, values, seed, block, count)
    with _lock:
        nature = _kept.pop(key, None)
    nature = nature or build_nature(model, settings, seed, block, count)
    with _lock:
        _kept[key] = nature
        while sum(len(kept.years) for kept in _kept.values()) > _KEPT_YEARS:
            del _kept[next(iter(_kept))]
    return nature
