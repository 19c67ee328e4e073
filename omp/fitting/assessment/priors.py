"""The parameters of Table A1: their priors, which of them the data can inform, and one vector of those."""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import ndtr
from jax.scipy.stats import beta, norm
from scipy import stats
from scipy.special import ndtri

from omp.base.arrays import Array
from omp.fitting.assessment.observations import QUARTERS, Data
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.quantities import COMPONENTS

jax.config.update("jax_enable_x64", True)

Values = dict[str, Any]
"""Arrays by name, from NumPy or JAX."""

SECOND_SELECTIVITY_PERIOD = (1994, 1998)
"""Its first year, west and south."""

INFECTION_LEAD = 2
"""Years of infection before the first parasite sample: 2008 against 2010 in the paper."""

SOUTH_LEVEL = (2.88, 1.0)
"""Prior median (billions, Table 1's upper step) and log sd of the south's typical recruitment. It is used
where no survey saw any, since movement alone could then stock the south."""

# Length at age 1 (cm), growth from age 1 to 3 (cm) and κ. With a length sd of 1.5 cm, these least-squares
# fits give the November weights implied by the framework paper's Table A2 to within 0.1 g.
_GROWTH = {1: [(14.932, 4.943, 1.402)], 2: [(14.476, 5.278, 1.599), (13.928, 5.453, 1.438)]}


@dataclass(frozen=True)
class Uniform:
    """Reached through the probit, so a parameter that the data leave alone is exactly normal to the fit.

    A ``shape`` other than 1 makes it a symmetric beta distribution.
    """

    low: float
    high: float
    shape: float = 1.0

    def value(self, z: Any) -> Any:
        return self.low + (self.high - self.low) * ndtr(z)

    def position(self, value: Array) -> Array:
        return ndtri(np.clip((value - self.low) / (self.high - self.low), 0.005, 0.995))

    def log_density(self, z: Any) -> Any:
        if self.shape == 1:
            return norm.logpdf(z)
        return norm.logpdf(z) + beta.logpdf(ndtr(-jnp.abs(z)), self.shape, self.shape)

    def density(self, value: Array) -> Array:
        return stats.beta.pdf(value, self.shape, self.shape, self.low, self.high - self.low)


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def value(self, z: Any) -> Any:
        return self.mean + self.sd * z

    def position(self, value: Array) -> Array:
        return (value - self.mean) / self.sd

    def log_density(self, z: Any) -> Any:
        return norm.logpdf(z)

    def density(self, value: Array) -> Array:
        return stats.norm.pdf(value, self.mean, self.sd)


class LogRecruits(Normal):
    """The paper's U(−100, 32), with soft walls. ``Parameters.log_prior`` adds the lognormal prior."""

    def log_density(self, z: Any) -> Any:
        return -0.5 * (jnp.maximum(z - 32, 0) ** 2 + jnp.minimum(z + 100, 0) ** 2)


@dataclass(frozen=True, eq=False)
class Parameter:
    """``default`` is the value of the elements held fixed, and the start of the ``free`` ones."""

    label: str
    prior: Uniform | Normal
    default: Array
    free: Array


class Parameters:
    """Maps between named parameters and the unbounded vector of those that are estimated."""

    def __init__(self, data: Data, settings: AssessmentSettings) -> None:
        self.table = _table(data, settings)
        self._settings = settings
        seen = data.observed.recruits > 0
        self.lognormal = {"auto": ~seen, "uniform": np.zeros_like(seen), "lognormal": np.ones_like(seen)}[
            settings.recruitment_prior
        ]
        self.south_unseen = settings.components == 2 and self.lognormal[:, 1].all() and not seen[:, 1].any()
        ends = np.cumsum([parameter.free.sum() for parameter in self.table.values()])
        self._places = dict(zip(self.table, map(slice, [0, *ends[:-1]], ends), strict=True))
        self.names = [name for name, parameter in self.table.items() for _ in range(parameter.free.sum())]

    def values(self, position: Any) -> Values:
        """Every parameter, fixed or free."""
        values: Values = {}
        for name, parameter in self.table.items():
            values[name] = parameter.default
            if parameter.free.any():
                free = parameter.prior.value(position[self._places[name]])
                flat = jnp.asarray(parameter.default.ravel()).at[np.flatnonzero(parameter.free)].set(free)
                values[name] = flat.reshape(parameter.default.shape)
        return values

    def position(self, values: Values | None = None) -> Array:
        """The vector of ``values``, with the defaults for any left out."""
        positions = []
        for name, parameter in self.table.items():
            value = np.asarray((values or {}).get(name, parameter.default))
            positions.append(parameter.prior.position(value[parameter.free]))
        return np.concatenate(positions)

    def log_prior(self, position: Any, peeled: Any = 0) -> Any:
        """The log density of the vector.

        Recruitments of the last ``peeled`` years follow on from the others as a forecast, and don't bear on them.
        """
        total = sum(
            parameter.prior.log_density(position[self._places[name]]).sum()
            for name, parameter in self.table.items()
            if parameter.free.any()
        )
        settings = self._settings
        logs = position[self._places["log_recruits"]].reshape(self.lognormal.shape)
        sd = np.array([settings.recruitment_prior_sd, settings.south_recruitment_prior_sd])
        assessed = jnp.arange(len(logs))[:, None] < len(logs) - peeled
        level = logs.mean(axis=0, where=assessed)
        deviation = (logs - level) / sd[: settings.components]
        # Where the prior is flat, a forecast is the mean: the serial correlation belongs to the lognormal prior.
        rho = np.where(self.lognormal[1:], settings.recruitment_prior_correlation, 0)
        innovation = jnp.vstack([deviation[:1], (deviation[1:] - rho * deviation[:-1]) / np.sqrt(1 - rho**2)])
        if self.south_unseen:
            total += norm.logpdf(level[1], np.log(SOUTH_LEVEL[0]), SOUTH_LEVEL[1])
        return total - 0.5 * jnp.where(self.lognormal | ~assessed, innovation**2, 0).sum()


def selectivity_period(years: Array, components: int) -> Array:
    """(year, component): 0 in the first period of commercial selectivity and 1 in the second."""
    return (years[:, None] >= np.array(SECOND_SELECTIVITY_PERIOD[:components])).astype(int)


def _table(data: Data, settings: AssessmentSettings) -> dict[str, Parameter]:
    """Arrays over years hold, at year y, the year class of November y − 1 or the events of November y."""
    observed, years = data.observed, data.years
    count, components = observed.biomass.shape
    two_stocks = components == 2
    survey_lengths = observed.survey_lengths.any(axis=(0, 2))
    quarters = np.asarray(observed.catch_lengths.any(axis=-1))
    lengths = survey_lengths | quarters.any(axis=(0, 2))
    period = selectivity_period(years, components)
    sampled = np.stack([(quarters & (period == i)[..., None]).any(axis=0) for i in (0, 1)])
    seasons = np.stack([sampled[..., [0, 3]].any(axis=-1), sampled[..., [1, 2]].any(axis=-1)], axis=-1)
    recruit_surveys = np.asarray(observed.recruits.any(axis=0))
    parasite_years = years[observed.sampled.any(axis=(1, 2))]
    infection = years >= parasite_years[0] - INFECTION_LEAD if parasite_years.size else np.zeros(count, bool)
    juvenile_varies, adult_varies = settings.juvenile_mortality_sd > 0, settings.adult_mortality_sd > 0
    first, gain, rate = np.transpose(_GROWTH[components])
    table = {}

    def add(name: str, label: str, prior: Uniform | Normal, default: Any, free: Any) -> None:
        default, free = np.broadcast_arrays(np.asarray(default, dtype=float), np.asarray(free))
        table[name] = Parameter(label, prior, default.copy(), free.copy())

    def add_variance(name: str, label: str, surveyed: Any) -> None:
        fixed = getattr(settings, name)
        start = np.where(surveyed, 0.05, 0) if fixed is None else fixed
        add(name, label, Uniform(0, 10), start, surveyed & (fixed is None))

    add("log_recruits", "Log recruitment", LogRecruits(0, 1), _starting_recruits(data), True)
    add("initial_age_1", "One-year-olds at the start", Uniform(0, 50), np.ones(components), True)
    add("movement", "Movement at age 1", Uniform(0, 1, 1.05), np.full(count, 0.2 if two_stocks else 0), two_stocks)
    add("older_movement_ratio", "Movement of ages 2+ over age 1, φ", Uniform(0, 1), 0.5, two_stocks)
    add("infection", "Yearly infection", Uniform(0, 1), np.where(infection, 0.3, 0), infection)
    add("juvenile_mortality_noise", "Juvenile mortality noise", Normal(0, 1), np.zeros(count), juvenile_varies)
    add("adult_mortality_noise", "Adult mortality noise", Normal(0, 1), np.zeros(count), adult_varies)
    varies = juvenile_varies or adult_varies
    add("mortality_correlation", "Serial correlation of mortality, ρ", Uniform(0, 1), 0.5 if varies else 0, varies)

    add("length_at_1", "Length at age 1, L₁ (cm)", Uniform(5, 25), first, lengths)
    add("growth_to_3", "Growth from age 1 to 3 (cm)", Uniform(5, 25), gain, lengths)
    add("growth_rate", "Growth rate, κ", Uniform(0, 3), rate, lengths)
    add("length_sd", "Sd of length at ages 0, 1, 2+ (cm)", Uniform(0, 3), np.full(3, 1.5), lengths.any())
    add("timing_noise", "Early or late recruitment, η", Normal(0, 0.2), np.zeros(count), lengths.any())
    add("timing_correlation", "Serial correlation of recruitment timing", Uniform(-1, 1), 0, lengths.any())

    add("survey_midpoint", "Trawl selectivity midpoint, S₅₀ (cm)", Uniform(2.5, 20), 8, survey_lengths)
    spread = Uniform(0.05, settings.survey_spread_limit)
    add("survey_spread", "Trawl selectivity spread, δ (cm)", spread, 2, survey_lengths)
    west = sampled[:, 0].reshape(2, QUARTERS)
    add("juvenile_height", "Height of juvenile selectivity, χ", Uniform(0, 1), np.where(west, 0.1, 0), west)
    add("juvenile_peak", "Its peak (mm)", Normal(100, 10), 100, quarters[:, 0].any(axis=-1))
    add("juvenile_spread", "Juvenile selectivity spread, σ₁² (mm²)", Uniform(20, 150), 85, west.any())
    add("adult_offset", "Adult selectivity midpoint less that peak (mm)", Uniform(0, 150), 60, seasons)
    add("adult_spread", "Adult selectivity spread, σ₂² (mm)", Uniform(0, 100), 12, sampled.any())

    bias = settings.survey_bias
    add("log_survey_bias", "Log survey bias", Normal(-0.311, 0.094), np.log(bias or 0.733), bias is None)
    # The fixed coverages are the paper's k_w,r / k_N and k_s,r / k_w,r at its posterior mode.
    add("recruit_coverage", "Recruit survey coverage, k_cov", Uniform(0.3, 1), 0.78, recruit_surveys.any())
    add("south_coverage", "South over west coverage, k_covS", Uniform(0, 1), 0.97, recruit_surveys[1:].any())
    add_variance("survey_extra_variance", "Extra November variance, λ²", observed.biomass.any(axis=0))
    add_variance("recruit_extra_variance", "Extra recruit survey variance, λ²", recruit_surveys)
    return table


def _starting_recruits(data: Data) -> Array:
    """Log recruitment large enough to carry the surveys and the catches, at about 30 g a recruit."""
    observed = data.observed
    caught = observed.catch_mass.sum(axis=-1) + 60 * observed.catch_number.sum(axis=-1)
    surveyed = observed.biomass > 0
    typical = observed.biomass.sum(axis=0) / np.maximum(surveyed.sum(axis=0), 1)
    biomass = np.maximum(np.where(surveyed, observed.biomass, typical), 3 * caught)
    return np.log(biomass / 30 + 3 * observed.bycatch.sum(axis=(2, 3)) + 0.1)


def held_fixed(data: Data, parameters: Parameters) -> list[str]:
    """What the data couldn't inform, in words."""
    table, observed = parameters.table, data.observed
    components = observed.biomass.shape[1]

    def where(lacking: Array) -> str:
        return "" if lacking.all() else f" in the {COMPONENTS[int(np.argmax(lacking))]}"

    lines = []
    lacking = ~table["growth_rate"].free
    if lacking.any():
        lines.append(f"No length data{where(lacking)}: growth is held at the framework paper's weights-at-age.")
    lacking = observed.catch_lengths.sum(axis=(0, 2, 3)) == 0
    if lacking.any():
        lines.append(
            f"No commercial lengths{where(lacking)}: selectivity is held at an assumed logistic curve, "
            "half selected at about 16 cm."
        )
    fished = np.stack([(selectivity_period(data.years, components) == i).any(axis=0) for i in (0, 1)])
    if ((fished & ~lacking)[..., None] & ~table["adult_offset"].free).any():
        lines.append("Selectivity is held at an assumed curve in periods and seasons without commercial lengths.")
    if not table["recruit_coverage"].free:
        lines.append("No recruit survey: its bias is held at 0.78 of the November survey's.")
    if components == 2 and not table["south_coverage"].free:
        lines.append("No south recruit survey: its bias is held at 0.97 of the west's.")
    if parameters.south_unseen:
        lines.append(f"The level of south recruitment leans on a prior with median {SOUTH_LEVEL[0]} billion.")
    if components == 2 and not observed.sampled.any():
        lines.append("No parasite data: infection is left out, and movement is hard to tell from recruitment.")
    if parameters.lognormal.any():
        lines.append(
            f"{parameters.lognormal.sum()} of {parameters.lognormal.size} recruitments have a lognormal prior in "
            "place of the paper's flat one. It shapes the recruitment variability that is projected."
        )
    return lines
