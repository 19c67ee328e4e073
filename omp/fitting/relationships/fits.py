"""Each fit as ``omp fit`` makes it: choose the years, fit every draw, and put the result in a model."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.files.bundled import bundled_path
from omp.fitting.relationships.bycatch import fit_bycatch
from omp.fitting.relationships.catch_split import fit_catch_split
from omp.fitting.relationships.movement import fit_movement
from omp.fitting.relationships.past_series import CATCHES, History, read_history
from omp.fitting.relationships.stock_recruit import StockRecruitFit, fit_stock_recruit
from omp.fitting.relationships.survey_correlation import fit_survey_correlation
from omp.fitting.relationships.two_step import fit_two_step
from omp.importing.plausibility import rechecked
from omp.model.curves import mass_per_recruit
from omp.model.files.layout import DEFAULT_DRAWS, held_draws
from omp.model.filling import with_filled_warning
from omp.model.operating import Draws, OperatingModel
from omp.model.provenance import revised
from omp.model.quantities import COMPONENTS, CURVES, MONTHS, QUANTITIES

ROUNDING = 0.1
"""Thousand t: the step to which Table A3's catches are rounded."""

_STOCKS = {  # the prefix of its series, its curves, and its names for the correlation and the last residual
    "west": ("", CURVES, "recruitment_correlation", "recruitment_residual"),
    "south": ("south_", ("hockey-stick",), "south_correlation", None),
    "anchovy": ("anchovy_", ("beverton-holt",), "anchovy_correlation", "anchovy_residual"),
}
_CURVE_NAMES = {
    "south": ("south_recruits", "south_hinge", "south_sigma"),
    "anchovy": ("anchovy_a", "anchovy_b", "anchovy_sigma"),
}
_SURVEYS = {  # each species' observed series, modelled series and bias
    "survey_correlation": (
        ("sardine_survey", "west_biomass", "survey_bias"),
        ("anchovy_survey", "anchovy_biomass", "anchovy_survey_bias"),
    ),
    "recruit_survey_correlation": (
        ("sardine_recruit_survey", "may_recruits", "recruit_survey_bias"),
        ("anchovy_recruit_survey", "anchovy_may_recruits", "anchovy_recruit_survey_bias"),
    ),
}


@dataclass(frozen=True)
class Fitted:
    """A fit's ``quantities`` for the model, ``derived`` figures that are only shown, and ``data`` to plot."""

    kind: str
    years: Array
    quantities: Draws
    data: dict[str, Array]
    derived: Draws = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FitRequest:
    """What to fit to. Draw i of the history belongs with draw i of ``model``."""

    history: History
    model: OperatingModel | None = None
    years: Collection[int] | None = None
    exclude: Collection[int] = ()

    def select(self, *wanted: tuple[str, int]) -> tuple[Array, list[Array]]:
        """The chosen years in which every ``(series, lag)`` has a value, and those values."""
        if lacking := [name for name, _ in wanted if name not in self.history.series]:
            raise InputError(f"{', '.join(self.history.sources)}: this fit needs {', '.join(lacking)}.")
        years = self.history.series[wanted[0][0]].years + wanted[0][1]
        years = years[[(self.years is None or y in self.years) and y not in self.exclude for y in years.tolist()]]
        arrays = [self.history.series[name].at(years - lag) for name, lag in wanted]
        counts = {name: array.shape[1] for (name, _), array in zip(wanted, arrays, strict=True)}
        if len(set(counts.values()) - {1}) > 1:
            raise InputError(f"The series have different numbers of draws: {counts}.")
        complete = np.all([~np.isnan(array).all(axis=1) for array in arrays], axis=0)
        for (name, lag), array in zip(wanted, arrays, strict=True):
            self.require(name, years[complete] - lag, np.isfinite(array[complete]), "has no value")
        return years[complete], [array[complete] for array in arrays]

    def require(self, name: str, years: Array, valid: Array, fault: str) -> None:
        """Refuse the first year and draw of a series that isn't ``valid``."""
        for row, draw in np.argwhere(~valid)[:1]:
            which = f" of draw {draw + 1}" if valid.shape[1] > 1 else ""
            raise InputError(
                f"{self.history.series[name].source}: {name} {fault} in {years[row]}{which}. "
                "Correct it, or leave that year out with --exclude."
            )

    def positive(self, *wanted: tuple[str, int]) -> tuple[Array, list[Array]]:
        """As ``select``, for series whose logarithm is needed."""
        years, arrays = self.select(*wanted)
        for (name, lag), array in zip(wanted, arrays, strict=True):
            self.require(name, years - lag, array > 0, "is not above 0")
        return years, arrays

    def model_draws(self, count: int) -> Draws:
        """The model's draws that go with ``count`` fitted ones."""
        if self.model is None:
            raise InputError("This needs an operating model: name one with --model.")
        size = self.model.size or (count if count > 1 else DEFAULT_DRAWS)
        if len({size, count} - {1}) > 1:
            raise InputError(
                f"{self.model.info.name} has {size:,} draws and the history has {count:,}. They must be the "
                "same draws, in the same order."
            )
        return self.model.draws(0, size)


def stock_recruit(job: FitRequest, stock: str = "west", curves: Sequence[str] = ()) -> Fitted:
    """Appendix B. The serial correlation and last residual are those about the model's own curve."""
    prefix, allowed, correlation, residual = _STOCKS[stock]
    if not set(curves) <= set(allowed):
        raise InputError(f"An operating model's {stock} curve is {allowed[0]}.")
    years, (spawners, recruits) = job.positive((f"{prefix}spawners", 0), (f"{prefix}recruits", 0))
    span = np.arange(years[0], years[-1] + 1) if len(years) else years
    spanned = [job.history.series[prefix + name].at(span) for name in ("spawners", "recruits")]
    own = job.model.info.recruitment if job.model and stock == "west" else allowed[0]
    quantities: Draws = {}
    derived, notes = {}, []
    data = {"spawners": spawners, "recruits": recruits}
    for curve in dict.fromkeys(curves or allowed):
        fit = fit_stock_recruit(curve, spanned[0], spanned[1], np.isin(span, years))
        data[curve] = np.array([fit.a, fit.b])
        values = fit.quantities()
        quantities.update(zip(_CURVE_NAMES.get(stock, values), values.values(), strict=True))
        if curve == own:
            quantities[correlation] = fit.correlation
        if job.model and curve == own and residual:
            if years[-1] == job.model.info.start_year - 1:
                quantities[residual] = fit.residual
            else:
                notes.append(
                    f"{residual} was not refitted, since the fit ends in {years[-1]} and not in "
                    f"{job.model.info.start_year - 1}, the year before the model starts."
                )
        if job.model:
            derived[f"{curve.replace('-', '_')}_carrying_capacity"] = _capacity(job, stock, fit)
    return Fitted("stock-recruit", years, quantities, data, derived, notes)


def _capacity(job: FitRequest, stock: str, fit: StockRecruitFit) -> Array:
    draws = job.model_draws(len(fit.a))
    if stock == "anchovy":
        mass = draws["anchovy_weight"] * draws["anchovy_maturity"]
        rates = draws["anchovy_juvenile_mortality"], draws["anchovy_adult_mortality"]
        return fit.carrying_capacity(mass_per_recruit(mass, *rates))
    _require_component(job, stock)
    mass = (draws["weight"] * draws["maturity"])[COMPONENTS.index(stock)]
    rates = draws["juvenile_mortality"], draws["adult_mortality"]
    return fit.carrying_capacity(mass_per_recruit(mass, *rates, draws["plus_group"]))


def _require_component(job: FitRequest, stock: str) -> None:
    if stock == "south" and job.model and job.model.info.components == 1:
        raise InputError(f"{job.model.info.name} has no south component, so this fit would change nothing.")


def two_step(job: FitRequest) -> Fitted:
    """Appendix C."""
    _require_component(job, "south")
    years, (recruits,) = job.positive(("south_recruits", 0))
    return Fitted("two-step", years, fit_two_step(recruits).quantities(), {"recruits": recruits})


def catch_split(job: FitRequest) -> Fitted:
    """Appendix D."""
    years, (share, tac, biomass) = job.select(("west_share", 0), ("sardine_tac", 0), ("west_biomass", 1))
    job.require("sardine_tac", years, tac > 0, "is not above 0")
    job.require("west_biomass", years - 1, biomass > 0, "is not above 0")
    fit = fit_catch_split(biomass, tac, share)
    edges = years[np.isin(share, (0, 1)).any(axis=1)]
    notes = [f"split_sd leaves out {spans(edges)}, when all the catch was on one coast."] if len(edges) else []
    data = {"ratio": biomass / tac, "share": share}
    return Fitted("catch-split", years, fit.quantities(), data, {"sample_size": fit.sample_size}, notes)


def movement(job: FitRequest) -> Fitted:
    """Appendix E."""
    _require_component(job, "south")
    years, (moved, biomass) = job.select(("movement", 0), ("west_biomass", 1))
    job.require("movement", years, (moved > 0) & (moved < 1), "is not above 0 and below 1")
    return Fitted("movement", years, fit_movement(biomass, moved).quantities(), {"biomass": biomass, "moved": moved})


def bycatch(job: FitRequest, rounding: float = ROUNDING) -> Fitted:
    """A.48–A.54, on the last ten years unless others are chosen, and on Table A3 unless catches are given."""
    notes = []
    if not job.history.series.keys() & set(CATCHES):
        series = job.history.series | read_history([bundled_path("data", "bycatch.csv")]).series
        job = replace(job, history=replace(job.history, series=series))
        notes.append("The bycatch fit uses the catches of Table A3 of the 2017 framework paper.")
    for name in CATCHES:
        catch_years, (caught,) = job.select((name, 0))
        job.require(name, catch_years, caught == caught[:, :1], "is observed, so can't differ between draws, but does")
    wanted = (("recruits", 1), ("anchovy_recruits", 1), ("may_recruits", 0), ("anchovy_may_recruits", 0))
    years = job.select(*wanted)[0]
    years = years[np.isin(years, job.history.series[CATCHES[0]].years)]
    if job.years is None:
        years = years[-10:]
    years, (november, anchovy_november, may, anchovy_may) = replace(job, years=years.tolist()).positive(*wanted)
    catches = np.stack([job.history.series[name].at(years)[:, 0] for name in CATCHES], axis=1)
    anchovy, sardine = np.split(catches, 2, axis=1)
    fit = fit_bycatch(anchovy, sardine, november / anchovy_november, may / anchovy_may, rounding)
    zeros = (anchovy > 0) & (sardine == 0)
    if zeros.any():
        notes.append(f"In {zeros.sum()} months a bycatch rounded to 0 was taken as {rounding / 4:g} thousand t.")
    if unused := np.isnan(fit.residuals[..., 0]).sum():
        notes.append(f"The bycatch fit leaves out {unused} of {len(years) * len(MONTHS)} months, which had no catch.")
    return Fitted("bycatch", years, fit.quantities(), {"residuals": fit.residuals, "zeros": zeros}, notes=notes)


def survey_correlation(job: FitRequest) -> Fitted:
    """A.42–A.47, for each survey that the history has, with the biases of the model's draws."""
    given = job.history.series
    surveys = [name for name, (sardine, anchovy) in _SURVEYS.items() if sardine[0] in given or anchovy[0] in given]
    derived: Draws = {}
    quantities, data, used, notes = {}, {}, [], []
    for name in surveys or ["survey_correlation"]:
        sardine, anchovy = _SURVEYS[name]
        years, series = job.positive(*((item, 0) for item in (*sardine[:2], *anchovy[:2])))
        draws = job.model_draws(max(array.shape[1] for array in series))
        biases = [np.atleast_2d(draws[species[2]])[0] for species in (sardine, anchovy)]
        fit = fit_survey_correlation(series[0], series[1] * biases[0], series[2], series[3] * biases[1])
        quantities[name] = fit.correlation
        derived |= {f"{sardine[0]}_sd": fit.sardine_sd, f"{anchovy[0]}_sd": fit.anchovy_sd}
        data[name] = np.array([fit.sardine_residuals, fit.anchovy_residuals])
        used.append(years)
        for (observed, _, bias), residuals in zip((sardine, anchovy), data[name], strict=True):
            offset, error = np.median(residuals.mean(axis=0)), np.median(residuals.std(axis=0)) / len(years) ** 0.5
            if abs(offset) > max(3 * error, 0.05):
                notes.append(
                    f"The log residuals of {observed} average {offset:+.2f} and not 0, which distorts {name}. "
                    f"Check that the model's {bias} belongs to this history."
                )
    return Fitted("survey-correlation", np.unique(np.concatenate(used)), quantities, data, derived, notes)


FITS: dict[str, Callable[..., Fitted]] = {
    "stock-recruit": stock_recruit,
    "two-step": two_step,
    "catch-split": catch_split,
    "movement": movement,
    "bycatch": bycatch,
    "survey-correlation": survey_correlation,
}


def refitted(job: FitRequest, fitted: Fitted, name: str) -> OperatingModel:
    """The job's model under a new name, with the fitted quantities in place of its own."""
    count = max(array.shape[-1] for array in fitted.quantities.values())
    size = job.model_draws(count)["survey_bias"].shape[-1]
    assert job.model is not None
    values = held_draws(job.model, size) | fitted.quantities
    files = ", ".join(Path(source).name for source in job.history.sources)
    origin = {"status": "estimated", "source": f"{fitted.kind} fit to {files}, {spans(fitted.years)}"}
    provenance = revised(job.model.info.provenance, dict.fromkeys(fitted.quantities, origin))
    if "south_hinge" in fitted.quantities:  # two-step recruitment would take precedence over the new curve
        values = {key: array for key, array in values.items() if QUANTITIES[key].need != "two-step"}
        provenance = {key: item for key, item in provenance.items() if not key.startswith("two_step")}
    if "split_sd" in fitted.quantities:  # and so would a binomial error over the new logit one
        values.pop("split_sample_size", None)
        provenance = {key: item for key, item in provenance.items() if key != "split_sample_size"}
    warnings = list(dict.fromkeys([*job.model.info.warnings, *job.history.notes, *fitted.notes]))
    warnings = rechecked(warnings, fitted.quantities)
    info = replace(job.model.info, name=name, provenance=provenance, warnings=warnings)
    return OperatingModel.from_draws(with_filled_warning(info), values)


def spans(years: Array) -> str:
    """Rising years in brief, as in ``1985–1999, 2003``."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
