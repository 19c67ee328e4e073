"""A projection's output as plain arrays with simulations last, and its labelled form."""

import json
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.base.arrays import Array
from omp.base.version import VERSION
from omp.model.dynamics import total
from omp.model.nature import Nature
from omp.model.operating import ModelInfo
from omp.model.quantities import AGES, COMPONENTS
from omp.model.season import AnchovyCatch, SardineCatch
from omp.model.stocks import Stocks, by_area
from omp.model.survey_settings import can_be_missed
from omp.projection.variables import SURVEY_OF, VARIABLES
from omp.rules.observations import Limits
from omp.rules.procedure import below_critical
from omp.scenario.scenario import Scenario, as_document

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
Block = dict[str, Array]  # the part of a record's arrays that one block writes to; it may leave variables out
Values = dict[str, Any]  # by the names of VARIABLES, which gives their units and shapes


def model_notes(info: ModelInfo) -> list[str]:
    """What anyone who reads results from an operating model must be told."""
    notes = list(info.warnings)
    if info.reconstruction:
        own = any(origin["status"] in ("imported", "estimated") for origin in info.provenance.values())
        extent = "partly " if own else ""
        notes.insert(0, f"The operating model '{info.name}' is {extent}a reconstruction from published summaries.")
    if info.components == 1:
        notes.append(f"'{info.name}' has one sardine stock, so “west effective” spawners are the whole coast's.")
    if summary := info.convergence.get("summary"):
        notes.append(f"Fit of '{info.name}': {summary}")
    return notes


class Results:
    """What statistics and views read: ``results[name]`` is a variable as (year, ..., sim)."""

    arrays: dict[str, Array]
    years: Array
    first_year: int
    last_year: int
    """The first and last year that statistics cover."""
    settings: dict[str, Any]
    """The scenario, by dotted key."""
    warnings: list[str]

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    def critical(self) -> Array:
        """Whether each year's TAC was set on a survey below the critical biomass, in either area if each has a TAC."""
        used = self.survey_used("survey_biomass")
        return below_critical(self.settings, used[:, 0], used[:, 1])

    def survey_used(self, name: str) -> Array:
        """``survey_biomass`` or ``anchovy_survey_biomass`` as the survey on which each year's TAC was set.

        That is last November's, unless it was missed, the data lag, or the sardine TAC stood from an earlier year.
        """
        used = np.concatenate([self[f"initial_{name}"][None], self[name][:-1]])
        if lag := self.settings.get("rule.data_lag", 0):
            used = used[np.maximum(np.arange(len(used)) - lag, 0)]
        if name == "survey_biomass" and self.settings.get("rule.interval", 1) > 1:
            for row in range(1, len(used)):
                used[row] = np.where(self["tac_stood"][row], used[row - 1], used[row])
        return used

    def held(self, name: str) -> Array | None:
        """For a survey's variable, whether it is a real estimate (year, sim). None if a variable always is."""
        kind = SURVEY_OF.get(name)
        if kind is None or not can_be_missed(self.settings, kind):
            return None
        return self[f"{kind}_survey_held"]


class Record(Results):
    """The output of a run, filled in block by block."""

    def __init__(self, scenario: Scenario, info: ModelInfo) -> None:
        self.info, self.settings = info, scenario.flat()
        self.warnings = [*model_notes(info), *scenario.rule.sardine.warnings, *scenario.rule.anchovy.warnings]
        self.years = np.arange(1, scenario.model.years + 1) + info.start_year
        self.first_year, self.last_year = scenario.model.statistics_years(info)
        for asked in (scenario.model.statistics_from, scenario.model.statistics_to):
            if asked is not None and asked not in self.years:
                covered = f"{self.first_year}–{self.last_year}"
                self.warnings.append(f"{asked} lies outside the projection, so the statistics cover {covered}.")
        self.arrays = {}

    def block(self, sims: slice) -> Block:
        """The part that some simulations write to."""
        return {name: array[..., sims] for name, array in self.arrays.items()}

    def to_dataset(self) -> "xr.Dataset":
        """The labelled result. A year's limits and catches are of its season, and its biomass of that November."""
        attributes = {
            "format": FORMAT,
            "version": VERSION,
            "name": self.settings["name"],
            "seed": self.settings["seed"],
            "scenario": json.dumps(as_document(self.settings), default=str),
            "model": json.dumps(vars(self.info)),
            "start_year": self.info.start_year,
            "statistics_from": self.first_year,
            "statistics_to": self.last_year,
            "warnings": json.dumps(self.warnings),
        }
        data = {name: array.transpose(-1, *range(array.ndim - 1)) for name, array in self.arrays.items()}
        result = _labels(self.settings["sims"], *self.years[[0, -1]]).copy(deep=False, data=data)
        result.attrs = attributes
        return result


def empty_arrays(
    years: int, sims: int, names: Iterable[str] = VARIABLES, leading: tuple[int, ...] = ()
) -> dict[str, Array]:
    """Room for variables, after any ``leading`` axes. One allocation is several times quicker to touch than many."""
    sizes = {"year": years, "component": len(COMPONENTS), "age": len(AGES)}
    shapes = {name: (*leading, *(sizes[dim] for dim in VARIABLES[name].dims), sims) for name in names}
    unused = np.empty(sum(math.prod(shape) for name, shape in shapes.items() if VARIABLES[name].dtype is float))
    arrays = {}
    for name, shape in shapes.items():
        if VARIABLES[name].dtype is float:
            arrays[name] = unused[: math.prod(shape)].reshape(shape)
            unused = unused[math.prod(shape) :]
        else:
            arrays[name] = np.empty(shape, bool)
    return arrays


@lru_cache(maxsize=4)
def _labels(sims: int, first: int, last: int) -> "xr.Dataset":
    """A result with no data of its own. Copying it is several times quicker than building one."""
    import xarray as xr

    labels: dict[str, Any] = {"sim": np.arange(sims), "year": np.arange(first, last + 1)}
    labels |= {"component": list(COMPONENTS), "age": list(AGES)}
    variables = {}
    for name, about in VARIABLES.items():
        dims = ("sim", *about.dims)
        placeholder = np.broadcast_to(0, [len(labels[dim]) for dim in dims])
        variables[name] = (dims, placeholder, {"units": about.unit, "long_name": about.meaning})
    return xr.Dataset(variables, labels)


def write_start(block: Block, nature: Nature, november: Values) -> None:
    """Write the starting November, and what doesn't change."""
    values = {f"initial_{name}": value for name, value in november.items()}
    for name in ("risk_threshold", "biomass_threshold", "anchovy_threshold", "survey_bias", "anchovy_survey_bias"):
        values[name] = nature.draws[name]
    values |= {"carrying_capacity": nature.capacity, "anchovy_carrying_capacity": nature.anchovy_capacity}
    for name, value in values.items():
        if name in block:
            block[name][:] = value


def write_year(block: Block, t: int, values: Values) -> None:
    """Write row ``t`` of nature's series. Row 0 is the start, so this is the record's row ``t - 1``."""
    for name, value in values.items():
        if name in block:
            block[name][t - 1] = value


def november_values(nature: Nature, t: int, stocks: Stocks, survey: Array) -> Values:
    """What is recorded of the November of row ``t``."""
    return {
        "numbers": by_area(nature, t, stocks.sardine),
        "biomass": by_area(nature, t, stocks.biomass[:-1]),
        "adult_biomass": total(stocks.adult_biomass[:-1]),
        "ssb": by_area(nature, t, stocks.spawners),
        "effective_ssb": _under_west(stocks.effective_spawners),
        "movement": stocks.movement,
        "survey_biomass": survey[:2],
        "november_survey_held": nature.november_held[t],
        "anchovy_biomass": stocks.biomass[-1],
        "anchovy_adult_biomass": stocks.adult_biomass[-1],
        "anchovy_ssb": stocks.anchovy_spawners,
        "anchovy_recruits": stocks.anchovy[0],
        "anchovy_survey_biomass": survey[2],
    }


def season_values(
    initial: Limits, final: Limits, recruits: Array, held: Array | bool, sardine: SardineCatch, anchovy: AnchovyCatch
) -> Values:
    """What is recorded of a season's limits, recruit survey and catches."""
    return {
        "survey_recruits": _under_west(recruits[:-1]),
        "recruit_survey_held": held,
        "tac_stood": final.stands,
        "tac_before_flags": final.tac_before_flags,
        "tac_initial": initial.sardine_tac,
        "tac": final.sardine_tac,
        "tac_proportion": final.flags.proportion,
        "preventative_flag": final.flags.preventative,
        "penalty_flag": final.flags.penalty,
        "green_flag": final.flags.green,
        "catch": sardine.directed,
        "catch_shortfall": sardine.shortfall,
        "large_bycatch": sardine.large_bycatch,
        "small_bycatch": sardine.small_bycatch,
        "bycatch_with_anchovy": sardine.with_anchovy,
        "sardine_tab_with_anchovy": final.sardine_tab_with_anchovy,
        "anchovy_survey_recruits": recruits[-1],
        "anchovy_tac_initial": initial.anchovy_tac,
        "anchovy_tac": final.anchovy_tac,
        "anchovy_catch": anchovy.landed,
        "anchovy_closed": anchovy.closed,
        "anchovy_catch_lost": anchovy.lost,
        "anchovy_shortfall": np.maximum(final.anchovy_tac + final.anchovy_tab - anchovy.landed, 0.0),
    }


def _under_west(values: Array) -> Array:
    return values if len(values) == 2 else np.concatenate([values, np.zeros_like(values)])
