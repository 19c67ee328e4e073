"""A projection's output as plain arrays with simulations last, and its labelled form."""

import json
import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.version import VERSION
from omp.model.nature import Nature
from omp.model.operating import ModelInfo
from omp.model.quantities import AGES, COMPONENTS
from omp.model.season import Catches
from omp.model.stocks import Stocks
from omp.projection.variables import VARIABLES
from omp.rules.observations import Limits
from omp.scenario.scenario import Scenario, as_document, dotted

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1


def model_notes(info: ModelInfo) -> list[str]:
    """What anyone who reads results from an operating model must be told."""
    notes = list(info.warnings)
    if info.reconstruction:
        own = any(origin["status"] in ("imported", "estimated") for origin in info.provenance.values())
        extent = "partly " * own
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
    """The first year that statistics cover."""
    settings: dict[str, Any]
    """The scenario, by dotted key."""
    warnings: list[str]

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    @staticmethod
    def of(result: "Results | xr.Dataset") -> "Results":
        """Plain arrays from a projection's Dataset, or from a selection of its simulations or early years."""
        if isinstance(result, Results):
            return result
        if result.attrs.get("format") != FORMAT or not set(VARIABLES) <= set(result.variables):
            raise InputError(f"This Dataset isn't a whole projection in result format {FORMAT}.")
        plain, variables = Results(), result.variables
        plain.arrays = {
            name: variables[name].values.transpose([variables[name].dims.index(dim) for dim in (*about.dims, "sim")])
            for name, about in VARIABLES.items()
        }
        plain.years, plain.first_year = variables["year"].values, int(result.attrs["statistics_from"])
        if not np.array_equal(plain.years, result.attrs["start_year"] + 1 + np.arange(len(plain.years))):
            raise InputError(
                "Statistics look back a year, so they need every year from the first. "
                "For a later period use result.assign_attrs(statistics_from=YEAR)."
            )
        plain.settings = dotted(json.loads(result.attrs["scenario"]))
        plain.warnings = json.loads(result.attrs["warnings"])
        return plain


class Record(Results):
    """The output of a run, filled in block by block."""

    def __init__(self, scenario: Scenario, info: ModelInfo) -> None:
        self.info, self.settings = info, scenario.flat()
        self.warnings = [*model_notes(info), *scenario.rule.sardine.warnings]
        self.years = np.arange(1, scenario.model.years + 1) + info.start_year
        self.first_year = min(max(info.statistics_from or 0, int(self.years[0])), int(self.years[-1]))
        sizes = {"year": len(self.years), "component": len(COMPONENTS), "age": len(AGES)}
        shapes = {name: (*(sizes[dim] for dim in about.dims), scenario.sims) for name, about in VARIABLES.items()}
        # One allocation for all the floats is several times quicker to touch than one for each.
        store = np.empty(sum(math.prod(shape) for name, shape in shapes.items() if VARIABLES[name].dtype is float))
        self.arrays = {}
        for name, shape in shapes.items():
            if VARIABLES[name].dtype is float:
                self.arrays[name], store = store[: math.prod(shape)].reshape(shape), store[math.prod(shape) :]
            else:
                self.arrays[name] = np.empty(shape, bool)

    def block(self, nature: Nature, sims: slice) -> "BlockRecord":
        """The part that one block writes to."""
        return BlockRecord(nature, {name: array[..., sims] for name, array in self.arrays.items()})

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
            "warnings": json.dumps(self.warnings),
        }
        data = {name: array.transpose(-1, *range(array.ndim - 1)) for name, array in self.arrays.items()}
        result = _labels(self.settings["sims"], *self.years[[0, -1]]).copy(deep=False, data=data)
        result.attrs = attributes
        return result


@lru_cache(maxsize=4)
def _labels(sims: int, first: int, last: int) -> "xr.Dataset":
    """A result with no data of its own. Copying it is several times quicker than building one."""
    import xarray as xr

    labels: dict[str, Any] = {"sim": np.arange(sims), "year": np.arange(first, last + 1)}
    labels |= {"component": list(COMPONENTS), "age": list(AGES)}
    variables = {
        name: (
            dims,
            np.broadcast_to(0, [len(labels[dim]) for dim in dims]),
            {"units": about.unit, "long_name": about.meaning},
        )
        for name, about in VARIABLES.items()
        for dims in [("sim", *about.dims)]
    }
    return xr.Dataset(variables, labels)


class BlockRecord:
    """Writes one block's years. A single stock is shown as it lies on either side of Cape Agulhas."""

    def __init__(self, nature: Nature, arrays: dict[str, Array]) -> None:
        self._nature, self._arrays = nature, arrays

    def start(self, stocks: Stocks, survey: Array) -> None:
        """Write the starting November, and what doesn't change."""
        nature, out = self._nature, self._arrays
        adults, anchovy_adults = self._adults(stocks)
        values = {
            "initial_biomass": self._by_area(0, stocks.biomass[:-1]),
            "initial_adult_biomass": adults,
            "initial_effective_ssb": self._under_west(stocks.effective_spawners),
            "initial_survey_biomass": survey[:2],
            "initial_anchovy_biomass": stocks.biomass[-1],
            "initial_anchovy_adult_biomass": anchovy_adults,
            "initial_anchovy_survey_biomass": survey[2],
            "carrying_capacity": nature.capacity,
            "anchovy_carrying_capacity": nature.anchovy_capacity,
        }
        for name in ("risk_threshold", "biomass_threshold", "anchovy_threshold", "survey_bias", "anchovy_survey_bias"):
            values[name] = nature.draws[name]
        for name, value in values.items():
            out[name][...] = value

    def year(
        self, t: int, initial: Limits, final: Limits, recruits: Array, catches: Catches, stocks: Stocks, survey: Array
    ) -> None:
        """Write row ``t`` of the block's series: a season, and the November that ends it."""
        adults, anchovy_adults = self._adults(stocks)
        values = {
            "numbers": self._by_area(t, stocks.sardine),
            "biomass": self._by_area(t, stocks.biomass[:-1]),
            "adult_biomass": adults,
            "ssb": self._by_area(t, stocks.spawners),
            "effective_ssb": self._under_west(stocks.effective_spawners),
            "movement": stocks.movement,
            "survey_biomass": survey[:2],
            "survey_recruits": self._under_west(recruits[:-1]),
            "tac_before_flags": final.tac_before_flags,
            "tac_initial": initial.sardine_tac,
            "tac": final.sardine_tac,
            "tac_proportion": final.flags.proportion,
            "preventative_flag": final.flags.preventative,
            "penalty_flag": final.flags.penalty,
            "green_flag": final.flags.green,
            "catch": catches.directed,
            "catch_shortfall": catches.shortfall,
            "large_bycatch": catches.large_bycatch,
            "small_bycatch": catches.small_bycatch,
            "sardine_tab_with_anchovy": final.sardine_tab_with_anchovy,
            "anchovy_biomass": stocks.biomass[-1],
            "anchovy_adult_biomass": anchovy_adults,
            "anchovy_ssb": stocks.anchovy_spawners,
            "anchovy_recruits": stocks.anchovy[0],
            "anchovy_survey_biomass": survey[2],
            "anchovy_survey_recruits": recruits[-1],
            "anchovy_tac_initial": initial.anchovy_tac,
            "anchovy_tac": final.anchovy_tac,
            "anchovy_catch": catches.anchovy,
            "anchovy_closed": catches.anchovy_closed,
            "anchovy_catch_lost": catches.anchovy_lost,
            "anchovy_shortfall": np.maximum(final.anchovy_tac + final.anchovy_tab - catches.anchovy, 0.0),
        }
        for name, value in values.items():
            self._arrays[name][t - 1] = value

    def _adults(self, stocks: Stocks) -> tuple[Array, Array]:
        adults = stocks.adult_biomass
        return adults[0] if len(adults) == 2 else adults[0] + adults[1], adults[-1]

    def _by_area(self, t: int, values: Array) -> Array:
        if len(values) == 2:
            return values
        west = values[0] * self._nature.west_fraction[t]
        return np.stack([west, values[0] - west])

    def _under_west(self, values: Array) -> Array:
        return values if len(values) == 2 else np.concatenate([values, np.zeros_like(values)])
