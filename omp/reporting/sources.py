"""What ``omp report`` and ``omp export`` take: scenarios, and at most one meeting, report or sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.analysis.grid import Axis, evaluate_cell
from omp.analysis.tradeoffs import CATCH, grid_of, trade_off_exhibit
from omp.base.errors import InputError
from omp.base.limits import MAX_UPLOAD_BYTES
from omp.base.version import VERSION
from omp.files.netcdf import is_netcdf
from omp.files.text import read_bytes, require_file
from omp.meeting.file import parse_meeting
from omp.meeting.gathering import Gathered, changed_candidate, on_terms
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.report_data import is_page
from omp.meeting.terms import Terms
from omp.reporting.reproduction import parse_report, reproduce, with_stale_exhibits
from omp.reporting.slider_grid import MAX_CELLS, MAX_SLIDERS, SliderGrid, sliders_of
from omp.scenario.loading import load, preset_names
from omp.scenario.naming import with_changes
from omp.scenario.scenario import Scenario
from omp.sweep.file import read_sweep

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Opened:
    """A meeting, and what else its file had to say."""

    meeting: Meeting
    warnings: list[str] = field(default_factory=list)
    confirmation: str = ""
    """That an earlier report's numbers were reproduced."""
    axes: tuple[Axis, ...] = ()
    """An earlier report's sliders, to be computed again with ``hold_risk``."""
    hold_risk: bool = False
    kept: Mapping[str, Any] = field(default_factory=dict)
    """The rule's settings that held under every kind of rule on those sliders."""
    sliders: SliderGrid | None = None
    """A sweep's cells."""
    renamed: dict[str, str] = field(default_factory=dict)
    """Each candidate's name, by the name that it had before the changes."""

    def name_now(self, name: str) -> str:
        """The name of a candidate that is asked for by its present or its earlier name."""
        return name if name in self.meeting.names else self.renamed.get(name, name)


def open_sources(sources: Sequence[str | Scenario], changes: Mapping[str, Any], terms: str | None = None) -> Opened:
    """One meeting from scenarios, presets and files, told apart by content. ``changes`` apply to every scenario.

    Scenarios keep their own models, unless ``terms`` are named or the meeting already has some.
    """
    wholes = [source for source in sources if isinstance(source, str) and _holds_meeting(source)]
    if len(wholes) > 1:
        raise InputError(f"Give one meeting, report or sweep, not both {wholes[0]} and {wholes[1]}.")
    singles = [source for source in sources if source not in wholes]
    origins = [source if isinstance(source, Scenario) else load(source) for source in singles]
    scenarios = [with_changes(origin, changes) for origin in origins]
    opened = _open_whole(wholes[0], changes) if wholes else Opened(Meeting(scenarios[0].changed()))
    meeting, warnings, renamed = opened.meeting, list(opened.warnings), dict(opened.renamed)
    if wholes and scenarios and not meeting.candidates:
        meeting = meeting.pin(unused_name(meeting.scenario.name, ()))
    for origin, scenario in zip(origins, scenarios, strict=True):
        meeting = meeting.pin_whole(unused_name(scenario.name, meeting.names), scenario)
        renamed[unused_name(origin.name, renamed)] = meeting.names[-1]
        if (scenario.sims, scenario.seed) != (meeting.sims, meeting.seed):
            shared = f"{meeting.sims:,} simulations and seed {meeting.seed}"
            warnings.append(f"'{scenario.name}' is run with {shared}, as the others are, and not with its own.")
    is_saved = bool(wholes) and not opened.meeting.own_models
    if terms is not None or (is_saved and meeting.terms != Terms()):
        if wholes and is_netcdf(_start(wholes[0])):
            raise InputError(f"{wholes[0]}: a sweep's results are fixed, so --terms can't apply to it.")
        judged = on_terms(Gathered(meeting, warnings, is_saved), terms, changes)
        meeting, warnings = judged.meeting, judged.notes
    return replace(opened, meeting=meeting, warnings=warnings, renamed=renamed)


def _start(source: str) -> bytes:
    try:
        with require_file(source).open("rb") as file:
            return file.read(200)
    except (InputError, OSError):
        return b""  # the scenario reader says why


def _holds_meeting(source: str) -> bool:
    start = b"" if source in preset_names() else _start(source)
    is_json = start.replace(b"\0", b"").decode("ascii", "ignore").lstrip().startswith("{")
    return is_json or is_page(start) or is_netcdf(start)


def _open_whole(source: str, changes: Mapping[str, Any]) -> Opened:
    if is_netcdf(_start(source)):
        if changes:
            raise InputError(f"{source}: a sweep's results are fixed, so --set, --sims and --seed can't apply to it.")
        return _open_sweep(source)
    content = read_bytes(source, MAX_UPLOAD_BYTES)
    if not is_page(content):
        meeting = parse_meeting(content, source)
        changed = _changed(meeting, changes)
        renamed = dict(zip(meeting.names, changed.names, strict=True))
        return Opened(meeting if changed is meeting else with_stale_exhibits(changed), renamed=renamed)
    saved = parse_report(content, source, [Path(source).parent, Path()])
    again = reproduce(saved, _changed(saved.meeting, changes))
    warnings, confirmation = ([], again.message) if again.matches else ([again.message], "")
    renamed = dict(zip(saved.meeting.names, again.meeting.names, strict=True))
    return Opened(again.meeting, warnings, confirmation, saved.axes, saved.hold_risk, saved.kept, renamed=renamed)


def _changed(meeting: Meeting, changes: Mapping[str, Any]) -> Meeting:
    before = (meeting.scenario, *meeting.candidates)
    after = [scenario.changed(changes) for scenario in before]
    if [scenario.flat() for scenario in after] == [scenario.flat() for scenario in before]:
        return meeting
    candidates: list[Scenario] = []
    for candidate in meeting.candidates:
        changed = changed_candidate(candidate, changes)
        name = unused_name(changed.name, (earlier.name for earlier in candidates))
        candidates.append(changed.changed({"name": name}))
    baseline = candidates[meeting.names.index(meeting.baseline)].name if meeting.baseline else None
    current = with_changes(meeting.scenario, changes)
    return replace(meeting, scenario=current, candidates=tuple(candidates), baseline=baseline)


def _open_sweep(source: str) -> Opened:
    dataset = read_sweep(source)
    grid = grid_of(dataset)
    meeting, warnings = Meeting.of(grid.scenarios), _sweep_warnings(dataset, Path(source).name)
    if grid.axes and {grid.scenarios[0].risk.statistic(), CATCH} <= set(grid.names):
        exhibit = trade_off_exhibit(dataset)
        meeting = meeting.keep(replace(exhibit, warnings=[*exhibit.warnings, *warnings]))
    sliding = [axis for axis in grid.axes if len(axis.values) > 1]
    if grid.size > MAX_CELLS or len(sliding) > MAX_SLIDERS:
        limit = f"{MAX_SLIDERS} settings and {MAX_CELLS:,} cells"
        return Opened(meeting, [*warnings, f"The sweep is over the sliders' limit of {limit}, so there are none."])
    return Opened(meeting, warnings, sliders=sliders_of(dataset) if sliding else None)


def _sweep_warnings(dataset: "xr.Dataset", name: str) -> list[str]:
    """A sweep may have taken hours, so only its middle cell is projected again."""
    grid = grid_of(dataset)
    then = [dataset[path].values.flat[grid.size // 2] for path in grid.variables]
    if np.allclose(evaluate_cell(grid, grid.size // 2).values, then, rtol=1e-9, atol=1e-12, equal_nan=True):
        return []
    version = dataset.attrs.get("version")
    cause = "An operating model or a rule has changed" if version == VERSION else f"It was made by version {version}"
    return [f"The numbers in {name} are NOT reproduced, and are shown as it saved them. {cause}."]
