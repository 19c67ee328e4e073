"""From a fit to an operating model: its last November, the fits of Appendices B to E, and what is filled."""

from dataclasses import replace

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError
from omp.fitting.assessment.caveats import caveats
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.present import present_anchovy, with_history
from omp.fitting.assessment.settings import FIRST_SPLIT_YEAR, PEAK_YEARS, RISK_YEAR, AssessmentSettings
from omp.fitting.relationships import fits as relationships
from omp.fitting.relationships.fits import FitRequest, Fitted, spans
from omp.fitting.relationships.past_series import History, PastSeries
from omp.fitting.relationships.stock_recruit import StockRecruitFit, fit_stock_recruit
from omp.model.filling import filled
from omp.model.operating import Draws, ModelInfo, OperatingModel

_RECENT = slice(-5, None)  # the years that weight, maturity and selectivity are averaged over
_MOVEMENT_YEARS = 10
_OWN_SURVEY_ERRORS = {"survey_extra_variance", "recruit_extra_variance"}  # a donor's belong to another assessment


def operating_model(fit: Fit, donor: OperatingModel, seed: int = 1) -> tuple[OperatingModel, list[Fitted]]:
    """The model, with what a sardine assessment can't give taken from ``donor``, and the fits made for it.

    The donor's anchovy is brought up to date, with random numbers from ``seed``.
    """
    data, settings = fit.data, fit.settings
    start = int(data.years[-1])
    notes: list[str] = []
    values: Draws = {}
    provenance = {}

    def record(quantities: Draws, status: str, source: str) -> None:
        values.update(quantities)
        provenance.update({name: {"status": status, "source": source} for name in quantities})

    assessment = f"Assessment of {data.name}, {spans(data.years)}"
    for name, (array, informed) in _quantities(fit).items():
        source = assessment if informed else f"{assessment}: held fixed"
        record({name: array}, "estimated" if informed else "assumed", source)
    fits = _relationships(fit, notes)
    for fitted in fits:
        record(fitted.quantities, "estimated", f"{fitted.kind} fit to each draw, {spans(fitted.years)}")
        notes += fitted.notes
    count = fit.draws["biomass"].shape[-1]
    anchovy = present_anchovy(donor, data.table, start, count, seed)
    for name, years in (("risk_threshold", "2007"), ("biomass_threshold", "1991–94")):
        if name not in values:
            notes.append(f"The data don't cover {years}, so {name} isn't on this assessment's scale.")
    if settings.movement_month == "august":
        notes.append("Fish moved in August in the assessment, but move in November in projections.")

    # Real surveys and catches since the start belong only with a real history that runs up to them.
    continues = not data.simulated and start >= donor.info.start_year
    known = {year: facts for year, facts in donor.info.known.items() if continues and int(year) > start}
    baseline = AssessmentSettings(components=settings.components).flat()
    changed = ", ".join(f"{key} = {value}" for key, value in settings.flat().items() if value != baseline[key])
    kind = "SIMULATED data" if data.simulated else "data"
    info = ModelInfo(
        data.name,
        start,
        settings.components,
        title=f"Sardine conditioned on {kind} to November {start}",
        description=f"Data: {data.source} Settings: {changed or 'the defaults'}.",
        statistics_from=donor.info.statistics_from if known else None,
        recruitment=settings.recruitment,
        movement=settings.movement if settings.components == 2 else "random",
        provenance=provenance,
        known=known,
        warnings=[*fit.warnings, *caveats(fit, values), *anchovy.warnings, *fit.assumptions, *notes],
        convergence=fit.convergence,
    )
    spare = donor.draws(0, count)
    lent = {name: array for name, array in spare.items() if name in donor.quantities - _OWN_SURVEY_ERRORS}
    info, values = filled(info, values, replace(donor.info, start_year=anchovy.year), lent | anchovy.values)
    model = OperatingModel.from_draws(replace(info, provenance=info.provenance | anchovy.provenance), values)
    return with_history(model, data.table, settings, donor), fits


def effective_spawners(fit: Fit) -> Array:
    """A12 for the west, in thousand t (year, draw)."""
    spawners = fit.draws["spawners"]
    return spawners[:, 0] + fit.settings.south_spawner_share * spawners[:, 1:].sum(axis=1)


def own_curve(fit: Fit) -> StockRecruitFit:
    """Appendix B's fit, to each draw, of the curve that projections use by default."""
    years = fit.data.years[:-1]
    used = (years > years[0]) & ~np.isin(years, _years_left_out(fit.settings))
    return fit_stock_recruit(fit.settings.recruitment, effective_spawners(fit)[:-1], fit.draws["recruits"][1:, 0], used)


def _years_left_out(settings: AssessmentSettings) -> tuple[int, ...]:
    return () if settings.fit_peak_years else PEAK_YEARS


def _quantities(fit: Fit) -> dict[str, tuple[Array, bool]]:
    """What the fit gives directly, and whether the data informed it."""
    draws, settings, years, observed = fit.draws, fit.settings, fit.data.years, fit.data.observed
    free = {name: bool(parameter.free.any()) for name, parameter in fit.parameters.table.items()}
    weight = draws["weight"][_RECENT].mean(axis=0)
    # Weighted by mass, so that maturity times weight gives the spawners of A11.
    maturity = draws["mature_weight"][_RECENT].mean(axis=0) / np.maximum(weight, TINY)
    maturity[:, 0] = 0
    a_year_older = np.concatenate([weight[:, 1:], weight[:, -1:]], axis=1)
    selectivity = draws["selectivity"][_RECENT, :, 1:3].mean(axis=(0, 2))
    juvenile_residual, adult_residual = draws["mortality_residuals"][-1]
    found = {
        "numbers": (draws["numbers"][-1], True),
        "weight": (weight, free["growth_rate"]),
        "catch_weight": ((weight + a_year_older) / 2, free["growth_rate"]),
        "maturity": (maturity.clip(0, 1), free["growth_rate"]),
        "selectivity": (selectivity.clip(0, 1), free["adult_offset"]),
        "mortality_correlation": (draws["mortality_correlation"].clip(0, 0.999), free["mortality_correlation"]),
        "juvenile_mortality_residual": (juvenile_residual, free["juvenile_mortality_noise"]),
        "adult_mortality_residual": (adult_residual, free["adult_mortality_noise"]),
        "recent_recruits": (draws["recruits"][_RECENT].swapaxes(0, 1), True),
        "survey_bias": (draws["survey_bias"], free["log_survey_bias"]),
        "recruit_survey_bias": (draws["recruit_survey_bias"], free["recruit_coverage"]),
    }
    chosen = ["juvenile_mortality", "adult_mortality", "juvenile_mortality_sd", "adult_mortality_sd"]
    chosen += ["plus_group", "south_spawner_share", "previous_sardine_tac", "previous_anchovy_tac"]
    for name in chosen:
        if (value := getattr(settings, name)) is not None:
            found[name] = (np.array([float(value)]), False)
    # Without CVs, an estimated λ² holds sampling error, which a projection adds for itself.
    for name, cvs in (("survey_extra_variance", observed.biomass_cv), ("recruit_extra_variance", observed.recruits_cv)):
        if cvs[:, 0].any() or getattr(settings, name) is not None:
            found[name] = (draws[name][0], free[name])
    if RISK_YEAR in years:
        found["risk_threshold"] = (effective_spawners(fit)[RISK_YEAR - years[0]], True)
        if settings.components == 2:
            west, south = draws["spawners"][RISK_YEAR - years[0]]
            found["spawner_ratio_2007"] = (south / np.maximum(west, TINY), True)
    if years[0] <= 1991 and years[-1] >= 1994:
        early = (years >= 1991) & (years <= 1994)
        found["biomass_threshold"] = (draws["adult_biomass"][early].sum(axis=1).mean(axis=0), True)
    if settings.components == 2:
        found["movement_history"] = (draws["movement"][-_MOVEMENT_YEARS:], True)
        found["older_movement_ratio"] = (draws["older_movement_ratio"], True)
    return found


def _relationships(fit: Fit, notes: list[str]) -> list[Fitted]:
    """Appendices B to E. The first year is left out, as it bears the mark of the starting state."""
    data, settings, draws = fit.data, fit.settings, fit.draws
    years, spawners, recruits = data.years, effective_spawners(fit), draws["recruits"]
    series = {
        "spawners": PastSeries(data.name, years, spawners),
        "recruits": PastSeries(data.name, years - 1, recruits[:, 0]),
    }
    history = History(series, [data.name])
    job = FitRequest(history, years=years[1:].tolist())
    curves = relationships.stock_recruit(FitRequest(history, years=job.years, exclude=_years_left_out(settings)))
    own = own_curve(fit)
    curves.quantities.update(recruitment_correlation=own.correlation, recruitment_residual=own.residual)
    if settings.components == 1:
        return [curves]

    caught = draws["catch_mass"].sum(axis=2)
    total = caught.sum(axis=1)
    tac = np.where(np.isnan(data.tac)[:, None], total, data.tac[:, None])
    for name, values in (
        ("west_biomass", draws["biomass"][:, 0]),
        ("movement", draws["movement"].clip(TINY, 1 - TINY)),
        ("west_share", caught[:, 0] / np.maximum(total, TINY)),
        ("sardine_tac", tac),
    ):
        series[name] = PastSeries(data.name, years, values)
    series["south_recruits"] = PastSeries(data.name, years - 1, recruits[:, 1])
    fits = [curves, relationships.two_step(job), relationships.movement(job)]
    fished = (np.minimum(total, tac) > 0).all(axis=1) & (years >= FIRST_SPLIT_YEAR)
    try:
        fits.append(relationships.catch_split(FitRequest(history, years=years[fished].tolist())))
    except InputError as error:
        notes.append(f"The split of the catch between coasts was not fitted. {error}")
    else:
        if np.isnan(data.tac[np.isin(years, fits[-1].years)]).any():
            notes.append("Where no TAC was given, the directed catch stands for it in the catch-split fit.")
    return fits
