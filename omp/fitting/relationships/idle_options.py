"""What was asked of a fit that had no bearing on it, and why."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from omp.base.errors import InputError
from omp.fitting.relationships.fits import FITS, ROUNDING, FitRequest, Fitted, spans

_READ_THE_MODEL = ("stock-recruit", "survey-correlation")


def idle_options(job: FitRequest, fitted: Fitted, options: Mapping[str, Any], is_written: bool) -> list[str]:
    """Notes on a fit made with ``options``. ``is_written`` says whether it goes into the job's model."""
    notes = []
    if lacking := sorted(set(job.years or ()) - set(job.exclude) - set(fitted.years.tolist())):
        notes.append(f"--years includes {spans(np.array(lacking))}, for which the history lacks what this fit needs.")
    if idle := _idle_exclusions(job, fitted, options):
        notes.append(f"--exclude changes nothing in {spans(np.array(idle))}, which the fit wouldn't use anyway.")
    if options.get("rounding", ROUNDING) != ROUNDING and not fitted.data["zeros"].any():
        notes.append("--rounding changes nothing here, since no bycatch beside an anchovy catch is 0.")
    if job.model is None:
        return notes
    info = job.model.info
    if not is_written and fitted.kind not in _READ_THE_MODEL:
        notes.append(f"--model changes nothing in a {fitted.kind} fit, unless -o writes the fit into it.")
    if is_written and fitted.kind == "movement" and info.movement != "density":
        notes.append(f"The model's movement is {info.movement}. Projections use this fit with model.movement=density.")
    if is_written and options.get("stock") == "west" and info.recruitment not in fitted.data:
        notes.append(
            f"The model's recruitment is {info.recruitment}, which wasn't fitted. Projections use a fitted curve "
            "when model.recruitment names it."
        )
    return notes


def _idle_exclusions(job: FitRequest, fitted: Fitted, options: Mapping[str, Any]) -> list[int]:
    """The excluded years that the fit would leave out in any case, found by trying each on the first draw."""
    series = {name: replace(past, values=past.values[:, :1]) for name, past in job.history.series.items()}
    trial = replace(job, history=replace(job.history, series=series))
    held = {year + lag for past in series.values() for year in past.years.tolist() for lag in (0, 1)}

    def would_be_used(year: int) -> bool:
        try:
            return year in FITS[fitted.kind](replace(trial, exclude=set(job.exclude) - {year}), **options).years
        except InputError:  # the year can't be fitted, so leaving it out matters
            return True

    return [year for year in sorted(job.exclude) if year not in held or not would_be_used(year)]
