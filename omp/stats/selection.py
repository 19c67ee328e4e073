"""Reading a projection's Dataset by its labels, however it has been sorted, transposed or selected."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.model.quantities import AGES, COMPONENTS
from omp.projection.record import FORMAT, Results
from omp.projection.variables import VARIABLES
from omp.scenario.scenario import dotted

if TYPE_CHECKING:
    import xarray as xr

_LABELS: dict[str, list[Any]] = {"component": list(COMPONENTS), "age": list(AGES)}


class _StoredSettings(dict[str, Any]):
    def __missing__(self, key: str) -> Any:
        raise InputError(f"The result's `scenario` attribute has no {key}, which statistics need.")


class Selection(Results):
    """Some of a projection's simulations, over all its years or its early ones.

    A variable is checked when it is first read, so a statistic needs only those that it uses.
    """

    def __init__(self, dataset: "xr.Dataset") -> None:
        self.arrays = {}
        self._label_places: dict[str, list[int]] = {}
        self.settings, self.warnings, start_year, self.first_year = _attributes(dataset)
        for dimension in ("sim", "year"):
            dataset = _along(dataset, dimension)
        self._dataset, self.years = dataset, _labels(dataset, "year")
        if not np.array_equal(self.years, start_year + 1 + np.arange(len(self.years))):
            raise InputError(
                f"Statistics look back a year, so they need every year from {start_year + 1}, each once. "
                "For a later period use result.assign_attrs(statistics_from=YEAR)."
            )
        if self.first_year > self.years[-1]:
            raise InputError(f"The statistics start in {self.first_year}, but this result ends in {self.years[-1]}.")
        self.last_year = min(int(dataset.attrs.get("statistics_to", self.years[-1])), int(self.years[-1]))
        if self.last_year < self.first_year:
            raise InputError(f"The statistics can't run from {self.first_year} to {self.last_year}.")

    def __getitem__(self, name: str) -> Array:
        if name not in self.arrays:
            self.arrays[name] = self._read(name)
        return self.arrays[name]

    def _read(self, name: str) -> Array:
        if name not in self._dataset.variables:
            raise InputError(f"The result has no variable '{name}', which these statistics need.")
        about, variable = VARIABLES[name], self._dataset.variables[name]
        dimensions = (*about.dims, "sim")
        for dimension in dimensions:
            if dimension not in variable.dims:
                raise InputError(f"Statistics need '{name}' by {dimension}, and this result has selected or lost that.")
            if dimension in _LABELS and (places := self._places(dimension)) != list(range(variable.sizes[dimension])):
                variable = variable.isel({dimension: places})
        others = [dimension for dimension in variable.dims if dimension not in dimensions]
        values = variable.values.transpose([variable.dims.index(dimension) for dimension in (*others, *dimensions)])
        if about.dtype is bool and values.dtype == bool and not others:
            return np.ascontiguousarray(values)
        try:
            values = np.asarray(values, float)
        except (TypeError, ValueError) as error:
            raise InputError(f"The result's '{name}' doesn't hold numbers.") from error
        if np.isnan(values.min(initial=0)):  # any NaN is passed on
            raise InputError(f"The result's '{name}' has missing values. Mask or select only whole simulations.")

        # `where` repeats a variable along its condition's dimensions. Anything else along them isn't one projection.
        copies = values.reshape(-1, *values.shape[-len(dimensions) :])
        if others and (not len(copies) or (copies[1:] != copies[0]).any()):
            listed = ", ".join(map(str, others))
            raise InputError(f"The result's '{name}' also runs over {listed}. Select one projection first.")
        if about.dtype is bool and not np.isin(copies[0], (0, 1)).all():
            raise InputError(f"The result's '{name}' must be true or false.")
        return np.ascontiguousarray(copies[0], about.dtype)

    def _places(self, dimension: str) -> list[int]:
        """Where each of a dimension's labels stands, in the projection's own order."""
        if dimension not in self._label_places:
            wanted, found = _LABELS[dimension], _labels(self._dataset, dimension).tolist()
            if dimension not in self._dataset.coords or any(found.count(label) != 1 for label in wanted):
                raise InputError(f"Statistics need each {dimension} once, labelled {', '.join(map(str, wanted))}.")
            self._label_places[dimension] = [found.index(label) for label in wanted]
        return self._label_places[dimension]


def results_of(result: "xr.Dataset | Results") -> Results:
    """A projection as plain arrays, from its Dataset or a selection of it."""
    if isinstance(result, Results):
        return result
    if not hasattr(result, "data_vars"):
        raise InputError(f"Statistics need the Dataset that omp.project gives, not a {type(result).__name__}.")
    return Selection(result)


def _attributes(dataset: "xr.Dataset") -> tuple[dict[str, Any], list[str], int, int]:
    """The settings, the warnings, the starting November and the first year of the statistics."""
    attributes = dataset.attrs
    for name in ("format", "scenario", "start_year", "statistics_from"):
        if name not in attributes:
            raise InputError(f"The Dataset has no `{name}` attribute. Put them back with assign_attrs(original.attrs).")
    if not np.array_equal(attributes["format"], FORMAT):
        raise InputError(f"This Dataset isn't a projection in result format {FORMAT}.")
    try:
        settings = _StoredSettings(dotted(json.loads(attributes["scenario"])))
        warnings = json.loads(attributes.get("warnings", "[]"))
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError("The result's `scenario` or `warnings` attribute is damaged.") from error
    for name in ("start_year", "statistics_from", "statistics_to"):
        year = attributes.get(name, 0)
        if not isinstance(year, int | float | np.number) or float(year) % 1:
            raise InputError(f"The result's `{name}` attribute must be a year, not {year!r}.")
    return settings, warnings, int(attributes["start_year"]), int(attributes["statistics_from"])


def _labels(dataset: "xr.Dataset", dimension: str) -> Array:
    """``dataset[dimension].values``, without the time that it takes to build a DataArray."""
    return (dataset.variables if dimension in dataset.variables else dataset)[dimension].values


def _along(dataset: "xr.Dataset", dimension: str) -> "xr.Dataset":
    """A Dataset in rising order of ``sim`` or ``year``, without the labels at which everything is masked."""
    if dimension not in dataset.dims:
        if dimension not in dataset.coords or dataset[dimension].ndim:
            raise InputError(f"Statistics need a result by {dimension}, and this one has no such dimension.")
        dataset = dataset.expand_dims(dimension)
    labels = _labels(dataset, dimension)
    if labels.dtype.kind not in "iuf":
        raise InputError(f"The result's {dimension} labels must be numbers.")
    masked = np.ones(len(labels), bool)
    variables, coordinates = dataset.variables, set(dataset.coords)
    data = [variable for name, variable in variables.items() if name not in coordinates]
    for variable in reversed(data):  # the first is the largest, and one of the others usually settles it
        if not masked.any():
            break
        if dimension in variable.dims:
            values = variable.values
            missing = np.isnan(values) if values.dtype.kind == "f" else variable.isnull().values
            masked &= missing.all(tuple(axis for axis, other in enumerate(variable.dims) if other != dimension))
    order = np.argsort(labels, kind="stable")
    order = order[~masked[order]]
    if not order.size:
        raise InputError(f"The selection is empty: it leaves no {dimension} with any values.")
    return dataset if np.array_equal(order, np.arange(len(labels))) else dataset.isel({dimension: order})
