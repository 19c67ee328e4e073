"""The update: from an operating model and the observations table to a model that starts in the present."""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS, require_within
from omp.base.progress import Progress
from omp.base.units import KT
from omp.base.year_lists import year_spans
from omp.model.derived import DERIVATIONS
from omp.model.known import known_years, public_surveys
from omp.model.noise import generator
from omp.model.operating import Draws, ModelInfo, OperatingModel
from omp.model.provenance import origin_of, revised
from omp.model.quantities import QUANTITIES
from omp.model.settings import ModelSettings
from omp.model.stocks import by_area
from omp.observed.columns import NOVEMBER_SURVEYS, SURVEYS
from omp.observed.table import ObservationTable
from omp.updating.filter import Filtered, resampled, run_filter
from omp.updating.present import with_present
from omp.updating.seasons import SPECIES, Season, seasons_of
from omp.updating.step import Particles, species_row, taken_draws
from omp.updating.trouble import thinness, unexplained
from omp.updating.verdicts import Observation, placed, verdict_table

if TYPE_CHECKING:
    import xarray as xr

PARTICLES = 20_000
INTERVAL = 95
"""The central interval, in percent, that each survey is checked against."""

HYPOTHESES = ("movement", "recruitment", "south_spawner_share", "fixed_movement", "bias_correction")
FLEET = ("fleet.min_west_share", "fleet.behaviour", "fleet.start_year", "fleet.large_bycatch_use")
PRECISION = ("surveys.cv_factor", "surveys.november_cv_factor", "surveys.recruit_cv_factor")
SETTINGS = (*HYPOTHESES, *FLEET, "fleet.early_anchovy_share", *PRECISION, "known_data")
"""The model's settings that an update follows. The rest, such as stress tests, are about the future."""

_UPDATED = "Updated from"
_INHERITED = "Before the update: "
_RESIDUALS = ("recruitment_residual", "anchovy_residual", "juvenile_mortality_residual", "adult_mortality_residual")
_STATES = ("numbers", "anchovy_numbers", "recent_recruits", *_RESIDUALS)
_STOCKS = {"west": "West sardine", "south": "South sardine", "anchovy": "Anchovy"}


@dataclass(frozen=True)
class Update:
    """An updated model, and how well the one that it came from foresaw the surveys."""

    model: OperatingModel
    biomass: dict[str, dict[str, float]]
    """The ``median``, ``p05`` and ``p95`` of ``west``, ``south`` and ``anchovy`` in the last November."""
    effective_draws: float
    """How many of the first model's draws the new one is worth, counting descendants of one draw together."""
    checks: list[Observation]
    explained: bool
    """False if the data are more than the model can explain; the first warning then says why."""
    warnings: list[str]

    @property
    def start_year(self) -> int:
        """The new model's starting November."""
        return self.model.info.start_year

    def biomass_table(self) -> tuple[list[str], list[list[Any]]]:
        """A row for each stock."""
        rows = [[_STOCKS[name], row["p05"], row["median"], row["p95"]] for name, row in self.biomass.items()]
        return [f"November {self.start_year} (thousand t)", "5%", "Median", "95%"], rows

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """A row for each survey, among the predictions made before it was seen."""
        return verdict_table(self.checks, INTERVAL)

    def summary(self) -> str:
        """The outcome in a few sentences."""
        outside = sum(bool(check.outside) for check in self.checks)
        text = (
            f"The updated model starts in November {self.start_year}. Its {self.model.size:,} draws are worth "
            f"{self.effective_draws:,.0f} independent ones. {outside} of {len(self.checks)} surveys lay outside the "
            f"{INTERVAL}% interval predicted for them."
        )
        return text if self.explained else f"{text} The data are more than the model can explain."

    def document(self) -> dict[str, Any]:
        """Everything but the model, as plain data."""
        return {
            "start_year": self.start_year,
            "biomass": self.biomass,
            "effective_draws": self.effective_draws,
            "draws": self.model.size,
            "explained": self.explained,
            "checks": [asdict(check) for check in self.checks],
            "interval": INTERVAL,
            "warnings": self.warnings,
        }

    def to_dataset(self) -> "xr.Dataset":
        """The same, labelled. The checks run over ``year`` and ``series``, with NaN where there was no survey."""
        import pandas as pd

        checks = pd.DataFrame(map(asdict, self.checks)).set_index(["year", "series"])
        dataset = checks[["observed", "percentile", "low", "median", "high"]].to_xarray()
        biomass = pd.DataFrame(self.biomass).rename_axis(index="statistic", columns="stock")
        dataset["biomass"] = (("stock", "statistic"), biomass.to_numpy().T, {"units": KT})
        dataset = dataset.assign(start_year=self.start_year, effective_draws=self.effective_draws)
        dataset = dataset.assign_coords(stock=list(biomass.columns), statistic=list(biomass.index))
        return dataset.assign_attrs(summary=self.summary(), warnings=json.dumps(self.warnings))


def update_model(
    model: OperatingModel,
    table: ObservationTable,
    settings: ModelSettings | None = None,
    *,
    draws: int = 1000,
    seed: int = 1,
    catch_from_tac: bool = False,
    species: Collection[str] = SPECIES,
    last_year: int | None = None,
    particles: int = PARTICLES,
    name: str | None = None,
    progress: Progress | None = None,
) -> Update:
    """Carry a model through the table's catches, and condition it on the surveys after its starting November.

    The new model holds ``draws`` draws, picked from at least as many ``particles``. A species that is left out of
    ``species`` goes unfished and unobserved, for a caller that wants only the other's quantities. The new model
    starts in ``last_year``, which by default is the table's last with a November survey or all its catches.
    """
    for what, number in (("draws", draws), ("particles", particles)):
        if number < 1:
            raise InputError(f"The number of {what} must be at least 1, not {number}.")
        require_within(number, MAX_DRAWS, what)
    settings = settings or ModelSettings()
    if not settings.known_data:
        model = replace(model, info=replace(model.info, known={}))
    seasons, notes = seasons_of(model.info, known_years(model.info), table, species, catch_from_tac, last_year)
    first = _first_particles(model, settings, max(particles, draws))
    random = generator(seed, "update", 0)
    filtered = run_filter(model, _for_one_year(settings, model), first, seasons, random, progress)

    # Shuffled, so that a projection with fewer simulations than draws still gets a fair sample.
    kept = random.permuted(resampled(filtered.log_weights, draws, random), axis=1)
    wanted = [SPECIES.index(name) for name in species]
    effective = _effective(np.take_along_axis(filtered.particles.ancestors, kept, axis=1)[wanted])
    checks = _checks(table, seasons, filtered)
    faults = unexplained(checks, _june_checks(seasons, filtered), INTERVAL, filtered.uncaught)
    thin = thinness(effective, min(_effective(first.ancestors[wanted]), draws), _was_updated(model.info))
    warnings = [*faults, *thin, *notes, *_settings_to_repeat(settings, model)]

    values = _final_draws(model, settings, filtered, kept)
    info = _described(model, settings, table, seasons, values, name, effective, warnings)
    updated = with_present(OperatingModel.from_draws(info, values), table)
    warnings += [*updated.info.warnings[len(info.warnings) :], *table.warnings]
    return Update(updated, _biomass(filtered, kept), effective, checks, not faults, warnings)


def _for_one_year(settings: ModelSettings, model: OperatingModel) -> ModelSettings:
    """The settings of each step. The real years come from the seasons, so that none is counted twice."""
    followed, given = ModelSettings(), settings.flat()
    for key, owner, name in followed.walk():
        if key in SETTINGS:
            setattr(owner, name, given[key])
    one_year = followed.dated(model).snapshot()
    one_year.years, one_year.known_data = 1, False
    return one_year


def _was_updated(info: ModelInfo) -> bool:
    return info.provenance.get("numbers", {}).get("source", "").startswith(_UPDATED)


def _first_particles(model: OperatingModel, settings: ModelSettings, count: int) -> Particles:
    """The model's draws, repeated if they run out. Those that an earlier update copied share an ancestor."""
    draws = model.draws_at_share(0, count, settings.south_spawner_share)
    ancestors = np.tile(np.arange(count), (len(SPECIES), 1))
    if model.size is not None:
        ancestors = np.array([np.resize(_distinct(model, draws, row), count) for row in range(len(SPECIES))])
    return Particles(model.info.start_year, draws, None, ancestors)


def _distinct(model: OperatingModel, draws: Draws, species: int) -> Array:
    """A number for each of a model's draws, which is shared by those that are copies as far as a species goes."""
    telling = list(draws.values())
    if _was_updated(model.info):
        own = [values for name, values in draws.items() if species_row(name) == species and name not in _STATES]
        telling = own if any(np.ptp(values, axis=-1).any() for values in own) else telling
    rows = np.vstack([values.reshape(-1, values.shape[-1])[:, : model.size] for values in telling]).T
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])


def _effective(ancestors: Array) -> float:
    """Kish's effective size, with all the descendants of a draw as one, for the species that has fewest."""
    return float(min(len(own) ** 2 / (np.bincount(own) ** 2).sum() for own in ancestors))


def _checks(table: ObservationTable, seasons: list[Season], filtered: Filtered) -> list[Observation]:
    return [
        placed(season.year, series, season.values[series], filtered.predictions[season.year][series], INTERVAL)
        for season in seasons
        for series in SURVEYS
        if series in season.values and series in table.row(season.year)
    ]


def _june_checks(seasons: list[Season], filtered: Filtered) -> list[Observation]:
    """November's surveys among the predictions that know the same year's recruit survey."""
    return [
        placed(season.year, series, season.values[series], predictions[series], INTERVAL)
        for season in seasons
        if (predictions := filtered.june_predictions.get(season.year))
        for series in NOVEMBER_SURVEYS
        if season.values.get(series)
    ]


def _final_draws(model: OperatingModel, settings: ModelSettings, filtered: Filtered, kept: Array) -> Draws:
    """The quantities of the new model, in the order of ``kept``."""
    stocks, processes = filtered.stocks, filtered.nature.recruitment
    draws = filtered.particles.draws | {"numbers": stocks.sardine.copy(), "anchovy_numbers": stocks.anchovy.copy()}
    # Recruits are left to be drawn if the last survey says nothing of them, or a known recruit survey will.
    surveyed_next = "recruits" in model.info.known.get(str(filtered.particles.year + 1), {})
    if surveyed_next:
        draws["numbers"][:, 0] = 0.0
    if surveyed_next or not draws["anchovy_weight"][0].any():
        draws["anchovy_numbers"][0] = 0.0
    for name, process in (("recruitment_residual", processes[0]), ("anchovy_residual", processes[-1])):
        draws[name] = process.start_residual / np.maximum(process.sigma, TINY)
    for name in _RESIDUALS:
        draws[name] = draws[name].clip(*QUANTITIES[name].bounds)
    if "recent_recruits" in draws:
        draws["recent_recruits"] = _recent_recruits(model, filtered.particles)
    held = {*model.quantities, *(name for name in _RESIDUALS if draws[name].any())}
    if settings.south_spawner_share is not None:
        held.add("south_spawner_share")
    return taken_draws({name: draws[name] for name in QUANTITIES if name in held}, kept)


def _recent_recruits(model: OperatingModel, particles: Particles) -> Array:
    """The recruitments to resample (component, year, particle), with the update's in place of the oldest."""
    held = particles.draws["recent_recruits"]
    years = held.shape[1]
    origin = origin_of(model.info.provenance, "recent_recruits")
    if origin and origin["source"] == DERIVATIONS["recent_recruits"]:
        # These run from weak to strong and have no dates, so each particle takes a different one as its oldest.
        order = (np.arange(years)[:, None] + particles.ancestors[0]) % years
        held = np.take_along_axis(held, order[None], axis=1)
    lived = np.stack(particles.past_recruits, axis=1)
    return np.maximum(np.concatenate([held, lived], axis=1)[:, -years:], TINY)


def _described(
    model: OperatingModel,
    settings: ModelSettings,
    table: ObservationTable,
    seasons: list[Season],
    values: Draws,
    name: str | None,
    effective: float,
    warnings: list[str],
) -> ModelInfo:
    """The new model's description, with the old one's history and the years that it still has ahead."""
    old, start = model.info, seasons[-1].year
    span = year_spans(season.year for season in seasons)
    source = f"{_UPDATED} '{old.name}' with the surveys and catches of {span} in {PurePath(table.source).name}"
    origins = {state: {"status": "estimated", "source": source} for state in _STATES if state in values}
    public = {
        str(year): {"sardine_survey": total} for year, total in public_surveys(old).items() if year <= old.start_year
    }
    inherited = [warning if warning.startswith(_INHERITED) else _INHERITED + warning for warning in old.warnings]
    return replace(
        old,
        name=name or f"{old.name}-{start}",
        start_year=start,
        title=f"'{old.name}', updated to November {start}",
        description=f"{source}, leaving {effective:,.0f} effective draws. {table.credit}".strip(),
        statistics_from=old.statistics_from if (old.statistics_from or 0) > start else None,
        recruitment=settings.chosen("recruitment", model),
        movement=settings.chosen("movement", model),
        provenance=revised(old.provenance, origins),
        known=public | old.known,
        warnings=[*warnings, *inherited],
    )


def _settings_to_repeat(settings: ModelSettings, model: OperatingModel) -> list[str]:
    """Two hypotheses have no place in a model's file."""
    repeated = ["model.bias_correction=true"] if settings.bias_correction else []
    if settings.chosen("movement", model) == "fixed":
        repeated.append(f"model.fixed_movement={settings.fixed_movement:g}")
    return [f"The update assumed {setting}. Set that again to project under it." for setting in repeated]


def _biomass(filtered: Filtered, kept: Array) -> dict[str, dict[str, float]]:
    biomass = filtered.stocks.biomass
    by_stock = np.vstack([by_area(filtered.nature, 0, biomass[:-1])[:, kept[0]], biomass[-1, kept[1]]])
    percentiles = np.percentile(by_stock, (50, 5, 95), axis=1).T.tolist()
    return {
        name: dict(zip(("median", "p05", "p95"), row, strict=True))
        for name, row in zip(_STOCKS, percentiles, strict=True)
    }
