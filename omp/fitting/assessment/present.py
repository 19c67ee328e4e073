"""What a sardine assessment's model needs of the present besides sardine: anchovy, and the last surveys and TACs."""

from dataclasses import dataclass, replace

import numpy as np

from omp.base.year_lists import year_spans
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.filling import with_filled_warning
from omp.model.operating import Draws, OperatingModel
from omp.model.provenance import Provenance
from omp.observed.table import ObservationTable
from omp.updating.present import with_present
from omp.updating.update import update_model

_STATES = ("anchovy_numbers", "anchovy_residual")


@dataclass(frozen=True)
class Anchovy:
    """The anchovy of November ``year``. ``values`` is empty if it is the donor's own, unchanged."""

    year: int
    values: Draws
    provenance: Provenance
    warnings: list[str]


def present_anchovy(donor: OperatingModel, table: ObservationTable, start: int, draws: int, seed: int) -> Anchovy:
    """The donor's anchovy, carried through the table's catches and surveys as near to November ``start`` as they go."""
    first = donor.info.start_year
    last = max((year for year in table.series("anchovy") if first < year <= start), default=first)
    uncaught = [year for year in range(first + 1, last + 1) if table.value(year, "anchovy_catch") is None]
    if last == first or uncaught:
        lacking = f"anchovy_catch for {year_spans(uncaught)}" if uncaught else f"anchovy survey after {first}"
        stale = f"Anchovy starts as it was in November {first}, and not {start}, since the data have no {lacking}."
        return Anchovy(first, {}, {}, [stale] if first < start else [])
    while last < start and table.value(last + 1, "anchovy_catch") is not None:  # its survey was missed
        last += 1

    rows = {
        year: {name: value for name, value in row.items() if "anchovy" in name or name == "survey_time"}
        for year, row in table.given().items()
        if first <= year <= last
    }
    anchovy_table = ObservationTable.of(rows, table.source)
    update = update_model(donor, anchovy_table, draws=draws, seed=seed, species=("anchovy",))
    updated = update.model.draws(0, draws)
    values = {name: updated[name] for name in sorted(update.model.quantities) if name.startswith("anchovy_")}
    provenance = {name: update.model.info.provenance[name] for name in _STATES if name in values}
    warnings = [] if update.explained else [f"Anchovy: {update.warnings[0]}"]
    if last < start:
        warnings.append(f"Anchovy starts as it was in November {last}, where its data end, and not {start}.")
    warnings.append(
        f"Anchovy is that of '{donor.info.name}', updated with the surveys and catches of "
        f"{year_spans(range(first + 1, last + 1))}. Its draws are worth {update.effective_draws:,.0f} independent ones."
    )
    return Anchovy(last, values, provenance, warnings)


def with_history(
    model: OperatingModel, table: ObservationTable, settings: AssessmentSettings, donor: OperatingModel
) -> OperatingModel:
    """The model with the table's real surveys, TACs and west shares as what its first January knows.

    A last TAC that is set in ``settings`` comes first, then the table's, then that of a donor of the same year.
    """
    start, draws = model.info.start_year, model.draws(0, model.size or 1)
    kept_origins = {}
    for species in ("sardine", "anchovy"):
        column, name = f"{species}_tac", f"previous_{species}_tac"
        donors_serves = donor.info.start_year == start and table.value(start, column) is None
        if getattr(settings, name) is not None or donors_serves:
            table = table.with_row(start, {column: float(np.median(draws[name]))})
            kept_origins[name] = model.info.provenance[name]
    told = with_present(model, table)
    return replace(told, info=with_filled_warning(replace(told.info, provenance=told.info.provenance | kept_origins)))
