"""Grids: scenarios crossed with the values of some settings, evaluated to a Dataset of statistics."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import NoneType
from typing import TYPE_CHECKING, Any

import numpy as np
import param

from omp.analysis.tuning import BETA, UnreachableError, tune
from omp.base.errors import InputError
from omp.base.limits import MAX_GRID_CELLS, MAX_SIM_YEARS, require_within
from omp.base.number_lists import SPELLING, listed, may_hold_decimals
from omp.base.numerals import typed_number
from omp.base.progress import Progress, part
from omp.base.settings import about, checked, parsed
from omp.base.version import VERSION
from omp.meeting.exhibit import has_shape, list_of, require
from omp.meeting.meeting import unused_name
from omp.projection.loop import simulate
from omp.projection.many import in_order, needed_for, record_of, simulate_many
from omp.projection.record import Record, model_notes
from omp.rules.slots import SLOTS, Slot
from omp.scenario.scenario import Scenario
from omp.stats.table import figure_path, statistic, statistics, usual_names

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
KIND = "omp-grid"
MAX_AXES = 10
MAX_SCENARIOS = 1000
USED_BETA = "beta"
"""The variable that holds the β of each cell, which differs from the scenario's where risk is held."""


@dataclass(frozen=True)
class Axis:
    """A setting and the values that it takes."""

    key: str
    values: tuple[Any, ...]


@dataclass(frozen=True)
class Cell:
    """One cell's result: a number for each of the grid's ``variables`` (NaN if undefined), and its warnings."""

    values: list[float]
    warnings: list[str]


@dataclass(frozen=True)
class Grid:
    """A checked plan, made by ``plan_grid``. Cells are numbered from 0 in C order over ``shape``."""

    scenarios: tuple[Scenario, ...]
    axes: tuple[Axis, ...]
    names: tuple[str, ...]
    hold_risk: bool = False
    kept: tuple[tuple[str, Any], ...] = ()
    """A rule's own settings that every cell has, though a change of the kind of rule would reset them."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of scenarios, then the length of each axis."""
        return (len(self.scenarios), *(len(axis.values) for axis in self.axes))

    @property
    def size(self) -> int:
        """The number of cells."""
        return math.prod(self.shape)

    @property
    def variables(self) -> list[str]:
        """``name`` for each statistic's value or mean, ``name.field`` for its other figures, and ``beta``."""
        paths = (
            f"{name}.{field}" if n else name for name in self.names for n, field in enumerate(statistic(name).fields)
        )
        return [*paths, USED_BETA]

    def scenario(self, cell: int) -> Scenario:
        """The scenario of a cell, before any tuning."""
        which, *places = np.unravel_index(cell, self.shape)
        values = {axis.key: axis.values[place] for axis, place in zip(self.axes, places, strict=True)}
        return self.scenarios[which].changed(dict(self.kept) | values)

    @property
    def varied_slots(self) -> list[Slot]:
        """The slots whose kind of rule is an axis."""
        return [slot for slot in SLOTS if any(axis.key == slot.kind_key for axis in self.axes)]

    def keeping(self, changes: Mapping[str, Any]) -> "Grid":
        """The grid with the changes that were made to its scenarios holding under every kind of rule too."""
        if not (prefixes := tuple(slot.prefix for slot in self.varied_slots)):
            return self
        first = self.scenarios[0]
        grid = replace(self, kept=tuple((key, first.get(key)) for key in changes if key.startswith(prefixes)))
        _check_trials(grid)
        return grid

    def keeping_choices(self) -> "Grid":
        """``keeping`` the choices that all its scenarios share, as far as every kind of rule on it has them."""
        if not (prefixes := tuple(slot.prefix for slot in self.varied_slots)):
            return self
        first, flats = self.scenarios[0], [scenario.flat() for scenario in self.scenarios]
        chosen = {key: flats[0][key] for key in first.chosen_keys() if key.startswith(prefixes)}
        shared = {key: value for key, value in chosen.items() if all(flat.get(key) == value for flat in flats)}

        def fits_every_kind(key: str) -> bool:
            kind_key = next(slot.kind_key for slot in SLOTS if key.startswith(slot.prefix))
            try:
                for kind in next(axis.values for axis in self.axes if axis.key == kind_key):
                    first.changed({kind_key: kind, key: shared[key]})
            except InputError:
                return False
            return True

        return self.keeping({key: value for key, value in shared.items() if fits_every_kind(key)})

    def to_dict(self) -> dict[str, Any]:
        """The plan as plain JSON data, fit to send to a worker or to tell two plans apart."""
        return {
            "scenarios": [scenario.to_dict() for scenario in self.scenarios],
            "axes": [{"key": axis.key, "values": list(axis.values)} for axis in self.axes],
            "names": list(self.names),
            "hold_risk": self.hold_risk,
            **({"kept": dict(self.kept)} if self.kept else {}),
        }

    @classmethod
    def from_dict(cls, document: Any) -> "Grid":
        """The inverse of ``to_dict``. It opens no operating model."""
        try:
            require_within(len(document["scenarios"]), MAX_SCENARIOS, "scenarios")
            require_within(len(document["axes"]), MAX_AXES, "axes")
            scenarios = tuple(Scenario.from_dict(entry) for entry in document["scenarios"])
            axes = tuple(Axis(str(axis["key"]), tuple(axis["values"])) for axis in document["axes"])
            names = tuple(dict.fromkeys(statistic(name).name for name in document["names"]))
            return cls(scenarios, axes, names, bool(document["hold_risk"]), tuple(document.get("kept", {}).items()))
        except (AttributeError, KeyError, TypeError) as error:
            raise InputError("The description of the grid is damaged.") from error


def spaced(start: float, stop: float, count: int) -> tuple[float, ...]:
    """Evenly spaced values, both ends included, free of rounding noise."""
    require_within(count, MAX_GRID_CELLS, "grid cells")
    values = np.linspace(start, stop, count)
    values[np.abs(values) < 1e-12 * max(abs(start), abs(stop))] = 0
    return tuple(float(f"{value:.12g}") for value in values)


def parse_axis(text: str, scenario: Scenario) -> Axis:
    """An axis from ``KEY=A:B:N`` (N values from A to B) or ``KEY=X,Y,Z``, with values of the setting's type."""
    key, equals, values = (piece.strip() for piece in text.partition("="))
    if not (key and equals and values):
        raise InputError(f"An axis is KEY=A:B:N or KEY=X,Y,Z, not '{text}'.")
    if not isinstance(scenario.parameter(key), param.Number):
        return _typed(Axis(key, tuple(value.strip() for value in values.split(","))), scenario)
    if ":" not in values:
        items = listed(values)
        try:
            return _typed(Axis(key, tuple(items)), scenario)
        except InputError as error:
            if may_hold_decimals(values):
                raise InputError(f"{error} {SPELLING}") from error
            raise
    form = f"'{text}': a range is A:B:N, two numbers and a whole count."
    if values.count(":") != 2:
        raise InputError(form)
    first, last, number = values.split(":")
    try:
        start, stop, steps = typed_number(first), typed_number(last), typed_number(number, whole=True)
    except InputError as error:
        raise InputError(f"'{text}': in a range A:B:N, each part must be a number. {error}") from error
    if start is None or stop is None or steps is None:
        raise InputError(form)
    count = int(steps)
    if count < (1 if start == stop else 2):
        raise InputError(f"'{text}': a range needs a count of at least 2.")
    _typed(Axis(key, tuple({start, stop})), scenario)
    return _typed(Axis(key, spaced(start, stop, count)), scenario)


def spelling_notes(texts: Iterable[str], scenario: Scenario) -> list[str]:
    """A note for each axis whose commas were taken to separate values, where they may have been decimal marks."""
    notes = []
    for text in texts:
        key, _, values = (piece.strip() for piece in text.partition("="))
        if may_hold_decimals(values) and type(scenario.parameter(key)) is param.Number:
            notes.append(f"{key} takes the values {' and '.join(listed(values))}. {SPELLING}")
    return notes


def _typed(axis: Axis, scenario: Scenario) -> Axis:
    if axis.key in ("name", "description"):
        raise InputError(f"{axis.key} can't be varied: it changes no result.")
    require_within(len(axis.values), MAX_GRID_CELLS, "grid cells")
    parameter = scenario.parameter(axis.key)
    read = (parsed(parameter, value, axis.key) if isinstance(value, str) else value for value in axis.values)
    values = tuple(checked(parameter, axis.key, value) for value in read)
    if not values or None in values or "" in values:
        raise InputError(f"{axis.key}: an axis can't hold an empty value.")
    if len(set(values)) < len(values):
        raise InputError(f"{axis.key}: an axis can't hold the same value twice.")
    return Axis(axis.key, values)


def plan_grid(
    scenarios: Sequence[Scenario],
    axes: Sequence[Axis | str],
    names: Iterable[str] | None = None,
    hold_risk: bool = False,
) -> Grid:
    """Check a grid before any work is done. An axis may be given as text for ``parse_axis``.

    ``names`` are the statistics, by default the usual ones. With ``hold_risk``, β is tuned in every cell to the
    scenario's sardine risk limit. A repeated scenario name gets a number.
    """
    if not scenarios:
        raise InputError("A grid needs at least one scenario.")
    require_within(len(scenarios), MAX_SCENARIOS, "scenarios")
    require_within(len(axes), MAX_AXES, "axes")
    named: list[Scenario] = []
    for scenario in scenarios:
        named.append(scenario.changed({"name": unused_name(scenario.name, (earlier.name for earlier in named))}))
    typed = [parse_axis(axis, named[0]) if isinstance(axis, str) else _typed(axis, named[0]) for axis in axes]
    keys = [axis.key for axis in typed]
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"{key} is varied twice.")
    if hold_risk and BETA in keys:
        raise InputError(f"{BETA} can't be varied while risk is held, since holding risk sets it.")
    if names is None:
        names = (name for scenario in named for name in usual_names(scenario.flat()))
    chosen = tuple(dict.fromkeys(figure_path(name)[0].name for name in names))
    grid = Grid(tuple(named), tuple(typed), chosen, hold_risk)
    require_within(grid.size, MAX_GRID_CELLS, "grid cells")
    _check_trials(grid)
    return grid


def _check_trials(grid: Grid) -> None:
    for trial in trials(grid):
        require_within(trial.sims * trial.model.years, MAX_SIM_YEARS, "simulations × years")
        trial.model.operating()


def trials(grid: Grid) -> Iterable[Scenario]:
    """Each scenario at the grid's two corners, and from there with each choice on every other axis."""
    corners = [{axis.key: pick(axis.values) for axis in grid.axes} for pick in (min, max)]
    choices = [{axis.key: value} for axis in grid.axes for value in axis.values if isinstance(value, str)]
    for scenario in grid.scenarios:
        for values in (*corners, *(corners[1] | choice for choice in choices)):
            yield scenario.changed(dict(grid.kept) | values)


def evaluate_cell(grid: Grid, cell: int, progress: Progress | None = None) -> Cell:
    """One cell. It depends on no other, so cells can be evaluated in any order and in any process."""
    ((evaluated, _),) = project_grid(grid, [cell], progress)
    return evaluated


def project_grid(
    grid: Grid,
    cells: Sequence[int],
    progress: Progress | None = None,
    also: Sequence[str] = (),
    cores: int | None = None,
) -> Iterator[tuple[Cell, Record | None]]:
    """Some cells in order, each with its projection, of which there is none if risk is held and no β meets the limit.

    ``also`` names whatever the caller reads of the projections, besides the grid's statistics.
    """
    if grid.hold_risk:
        for index, cell in enumerate(cells):
            yield _held_cell(grid, cell, part(progress, index, len(cells)))
        return
    outcomes = simulate_many(map(grid.scenario, cells), len(cells), progress, needed_for(*grid.names, *also), cores)
    for cell, results in zip(cells, map(record_of, in_order(outcomes)), strict=True):
        yield _summarised(grid, cell, results), results


def _held_cell(grid: Grid, cell: int, progress: Progress | None) -> tuple[Cell, Record | None]:
    scenario = grid.scenario(cell)
    if scenario.applies(BETA):
        try:
            results = tune(scenario, progress=progress).results
        except UnreachableError:
            warning = "Cells in which no β meets the risk limit are left empty."
            warnings = [*model_notes(scenario.model.operating().info), warning]
            return Cell([math.nan] * len(grid.variables), warnings), None
    else:
        results = simulate(scenario, progress=progress)
        results.warnings.append(f"Risk isn't held for '{scenario.name}' where its rule has no β.")
    return _summarised(grid, cell, results), results


def _summarised(grid: Grid, cell: int, results: Record) -> Cell:
    for axis in grid.axes:  # what is idle in this cell may count in others
        here, somewhere = f"{axis.key} has no effect: ", f"{axis.key} has no effect in the cells where "
        results.warnings[:] = [warning.replace(here, somewhere) for warning in results.warnings]
    for slot in grid.varied_slots:
        results.warnings.extend(_reset_settings(grid, cell, slot))
    table = statistics(results, grid.names)
    figures = [table[name][field] for name in grid.names for field in statistic(name).fields]
    values = [math.nan if figure is None else figure for figure in figures]
    return Cell([*values, results.settings[BETA]], results.warnings)


def _reset_settings(grid: Grid, cell: int, slot: Slot) -> list[str]:
    """A warning if the cell's kind of rule has undone a choice that its scenario made for another kind."""
    varied = [axis.key for axis in grid.axes]
    origin, scenario = grid.scenarios[cell // math.prod(grid.shape[1:])], grid.scenario(cell)
    now = scenario.flat()
    reset = [
        f"{key} is {now[key]}, not {value}"
        for key, value in origin.flat().items()
        if key.startswith(slot.prefix) and key not in varied
        if value != origin.parameter(key).default and now.get(key, value) != value
    ]
    if not reset:
        return []
    return [f"Under {now[slot.kind_key]}, '{origin.name}' takes that rule's own settings: {'; '.join(reset)}."]


def assemble(grid: Grid, cells: Sequence[Cell]) -> "xr.Dataset":
    """Every cell, in order, as a Dataset over ``scenario`` and each axis's key. It can be saved as NetCDF.

    The attributes ``grid`` (``Grid.to_dict``) and ``warnings`` are JSON text.
    """
    import xarray as xr

    if len(cells) != grid.size:
        raise ValueError(f"The grid has {grid.size} cells, not {len(cells)}.")
    dims = ("scenario", *(axis.key for axis in grid.axes))
    values = np.array([cell.values for cell in cells]).T.reshape(-1, *grid.shape)
    variables = {path: (dims, array, _about(path)) for path, array in zip(grid.variables, values, strict=True)}
    coordinates: dict[str, Any] = {"scenario": [scenario.name for scenario in grid.scenarios]}
    for axis in grid.axes:
        parameter = grid.scenarios[0].parameter(axis.key)
        described = {"long_name": parameter.label, "units": about(parameter, "unit") or ""}
        coordinates[axis.key] = (axis.key, list(axis.values), described)
    warnings = dict.fromkeys([*(warning for cell in cells for warning in cell.warnings), *idle_axes(grid)])
    attributes = {
        "kind": KIND,
        "format": FORMAT,
        "version": VERSION,
        "grid": json.dumps(grid.to_dict()),
        "warnings": json.dumps(list(warnings)),
    }
    return xr.Dataset(variables, coordinates, attributes)


def idle_axes(grid: Grid) -> list[str]:
    """A warning for each axis whose setting has no effect, given the others."""
    tried, warnings = list(trials(grid)), []
    for axis in grid.axes:
        reasons = [trial.why_idle(axis.key) for trial in tried]
        if all(reasons):
            warnings.append(f"{axis.key} has no effect with the other settings as they are: {reasons[0]}.")
        elif axis.key.startswith("risk.") and not (grid.hold_risk and axis.key != "risk.anchovy_limit"):
            warnings.append(f"{axis.key} has no effect on the cells: it counts only where that risk is held.")
    return warnings


def _about(path: str) -> dict[str, str]:
    if path == USED_BETA:
        return {"long_name": "β", "units": ""}
    found, field = figure_path(path)
    return {"long_name": found.label if field == "value" else f"{found.label}, {field}", "units": found.unit}


def evaluate_grid(grid: Grid, progress: Progress | None = None) -> "xr.Dataset":
    """Evaluate every cell in this process."""
    return assemble(grid, [cell for cell, _ in project_grid(grid, range(grid.size), progress)])


def fails(risk: Any, limit: float) -> Any:
    """Whether a risk is over its limit, by more than the rounding error of a weighted mean."""
    return risk > limit + 1e-12


def check_grid_data(data: dict[str, Any], figures: Sequence[str], most_axes: int) -> None:
    """Check an exhibit's ``data``: the ``scenarios``' names, the ``axes``, the risk ``limit`` and some figures.

    An axis is ``{"key", "label", "values"}``. A figure is ``{"name", "label", "values"}``, with its values nested by
    scenario and then by each axis.
    """
    names, axes = data.get("scenarios", []), data.get("axes", [])
    require(list_of(names, str) and bool(names), "`data.scenarios` must list names")
    fits = isinstance(axes, list) and 1 <= len(axes) <= most_axes and all(map(_is_axis, axes))
    require(fits, "`data.axes` must list axes, each with a key, a label and values")
    shape = (len(names), *(len(axis["values"]) for axis in axes))
    for name in figures:
        fits = _labelled(data.get(name), "name") and has_shape(data[name].get("values"), shape, (int, float, NoneType))
        require(fits, f"`data.{name}` must hold a name, a label and {' × '.join(map(str, shape))} values")
    require(has_shape(data.get("limit"), ()), "`data.limit` must be a number")


def _is_axis(axis: Any) -> bool:
    values = axis.get("values") if _labelled(axis, "key") else None
    return bool(values) and (list_of(values, str) or list_of(values, (int, float)))


def _labelled(value: Any, name: str) -> bool:
    return isinstance(value, dict) and list_of([value.get(name), value.get("label")], str)
