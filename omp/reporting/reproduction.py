"""What a report records so that it can be reproduced, and opening one again."""

import hashlib
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from omp.analysis.grid import Axis, Grid
from omp.analysis.run_summary import RunSummary
from omp.analysis.scorecard import Scorecard
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.base.version import VERSION
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.home import models_folder
from omp.meeting.meeting import Exhibit, Meeting
from omp.meeting.report_data import FORMAT, KIND, report_document
from omp.meeting.terms_file import terms_document
from omp.model.files.finding import load_model
from omp.reporting.paths import meeting_names, model_files, with_folders, without_folders
from omp.reporting.projected import projections, reported, reported_scorecard, tabled_names
from omp.stats.table import STATISTICS, statistics

_TOLERANCE = 1e-9  # relative: machines round differently, and nothing else may differ
_TELLING = ("start_year", "components", "statistics_from", "recruitment", "movement", "known")
_STALE = "This result hasn't been recalculated, though settings, a model or the program have changed since."

Figures = dict[str, dict[str, dict[str, float | None]]]


@dataclass(frozen=True)
class SavedReport:
    """A report's meeting, the sliders that it had, and what to check a new projection against."""

    source: str
    meeting: Meeting
    version: str
    statistics: Figures
    """By candidate, statistic and field."""
    checksums: dict[str, str]
    """The checksum that each operating-model file had, by its path here."""
    missing: frozenset[str]
    """The model files that weren't found."""
    axes: tuple[Axis, ...]
    hold_risk: bool
    kept: dict[str, Any]
    """The rule's settings that held under every kind of rule on the sliders."""
    scores: Figures
    """The scorecard's weighted figures, by candidate, objective and field. A report of format 1 has none."""
    format: int = FORMAT


@dataclass(frozen=True)
class Reproduction:
    """Whether a report's numbers came out again, in words too, and the meeting to carry on with."""

    matches: bool
    message: str
    meeting: Meeting


def record_of(
    meeting: Meeting, projected: Sequence[RunSummary], card: Scorecard | None, grid: Grid | None, files: Sequence[str]
) -> dict[str, Any]:
    """The document that a report embeds, with the checksums of some model ``files``. It names no folders."""
    axes = grid.to_dict()["axes"] if grid else []
    names = meeting_names(meeting, axes)
    document = {
        "kind": KIND,
        "format": FORMAT,
        "version": VERSION,
        "meeting": json.loads(meeting_text(meeting)),
        "statistics": {run.scenario.name: run.statistics for run in projected},
        "scores": _scores(card),
        "model_files": {path: found for path in files if (found := checksum(path))},
        "grid": {"axes": axes, "hold_risk": bool(grid and grid.hold_risk), "kept": dict(grid.kept if grid else ())},
    }
    return without_folders(document, names)


def _scores(card: Scorecard | None) -> Figures:
    if card is None:
        return {}
    return {
        name: {objective.name: {"value": card.score(name, objective.name).value} for objective in card.objectives}
        for name in card.candidates
    }


def _figures(document: Any) -> Figures:
    return {
        candidate: {
            name: {field: None if value is None else float(value) for field, value in summary.items()}
            for name, summary in table.items()
        }
        for candidate, table in document.items()
    }


def checksum(path: str) -> str | None:
    """A digest of a model file's draws and settings, or None if it can't be read. Saving it again keeps this."""
    try:
        model = load_model(path)
    except InputError:
        return None
    digest = hashlib.sha256(json.dumps([getattr(model.info, name) for name in _TELLING], sort_keys=True).encode())
    for name, values in sorted(model.draws(0, model.size or 1).items()):
        digest.update(name.encode() + values.astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def parse_report(
    content: str | bytes, source: str, folders: Sequence[Path] = (), uploaded: Mapping[str, str] | None = None
) -> SavedReport:
    """A report's content.

    Its model files are sought in ``folders``, among ``uploaded`` (paths by label) and in the dashboard's own
    folder, and nowhere else. Of several with the right name, one that hasn't changed is preferred.
    """
    document = report_document(content, source)
    try:
        sums, names = dict(document["model_files"]), model_files(document)
        paths = {name: path for name in names if (path := _found(name, sums.get(name), folders, uploaded or {}))}
        document = with_folders(document, paths)
        numbers, scores = _figures(document["statistics"]), _figures(document.get("scores", {}))
        checksums = {path: str(sums[name]) for name, path in paths.items() if name in sums}
        axes = tuple(Axis(str(axis["key"]), tuple(axis["values"])) for axis in document["grid"]["axes"])
        kept = dict(document["grid"].get("kept", {}))
        text, version, hold_risk = json.dumps(document["meeting"]), document["version"], document["grid"]["hold_risk"]
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{source}: the record inside this report is damaged.") from error
    meeting, missing = parse_meeting(text, source), frozenset(names - paths.keys())
    return SavedReport(
        source,
        meeting,
        str(version),
        numbers,
        checksums,
        missing,
        axes,
        bool(hold_risk),
        kept,
        scores,
        document["format"],
    )


def _found(name: str, wanted: str | None, folders: Sequence[Path], uploaded: Mapping[str, str]) -> str | None:
    last = PureWindowsPath(name).name
    places = [str(folder / ending) for folder in folders for ending in (name, last)]
    places += [path for label, path in reversed(list(uploaded.items())) if last in (label, Path(path).name)]
    places += [str(path) for path in sorted(models_folder().rglob("*.nc")) if path.name == last]
    files = [place for place in places if os.path.isfile(place)]  # noqa: PTH113, as pathlib raises on a long name
    return next((place for place in files if checksum(place) == wanted), files[0] if files else None)


def reproduce(saved: SavedReport, changed: Meeting | None = None, progress: Progress | None = None) -> Reproduction:
    """Project a report's candidates again, or those of a ``changed`` copy of its meeting, and compare."""
    meeting, name = changed or saved.meeting, Path(saved.source).name
    pinned = [scenario.to_dict() for scenario in meeting.candidates or [meeting.scenario]]
    for base in model_files([pinned, terms_document(meeting.terms)]):
        if base in saved.missing:
            raise InputError(
                f"{saved.source}: needs the operating-model file {base}. Put it beside the report or, in the "
                "dashboard, bring it in on the Model tab first."
            )
    pairs, known = [], {*STATISTICS, *tabled_names(meeting)}
    names_then = saved.meeting.names or list(saved.statistics)  # a change renames a candidate, but doesn't move it
    for place, (scenario, record) in enumerate(projections(reported(meeting), progress)):
        then = saved.statistics.get(names_then[place], {}) if place < len(names_then) else {}
        now = statistics(record, [statistic_name for statistic_name in then if statistic_name in known])
        if not now:
            raise InputError(f"{saved.source}: the record inside this report has no numbers for '{scenario.name}'.")
        for statistic_name, summary in now.items():
            pairs += [
                (scenario.name, statistic_name, field, then[statistic_name].get(field), value)
                for field, value in summary.items()
            ]
    scores = _scores(reported_scorecard(meeting)) if saved.scores else {}
    for then_scored, (candidate, table) in zip(saved.scores.values(), scores.items(), strict=False):
        for objective, figures in table.items():
            if objective in then_scored:
                pairs.append((candidate, objective, "value", then_scored[objective].get("value"), figures["value"]))
    misses = [pair for pair in pairs if not _same(*pair[-2:])]
    if not misses:
        message = f"All {len(pairs):,} of the candidates' numbers in {name} are reproduced."
        return Reproduction(True, message, with_stale_exhibits(meeting, _changed_files(saved)))
    candidate, statistic, field, before, after = misses[0]
    message = (
        f"The numbers in {name} are NOT reproduced: {len(misses):,} of {len(pairs):,} differ. For '{candidate}', "
        f"{statistic}.{field} was {_shown(before)} and is now {_shown(after)}. {_cause(saved, meeting)}"
    )
    return Reproduction(False, message, with_stale_exhibits(meeting))


def with_stale_exhibits(meeting: Meeting, files: set[str] | None = None) -> Meeting:
    """A meeting whose kept results warn that they predate a change: all, or those that used some model ``files``."""

    def marked(exhibit: Exhibit) -> Exhibit:
        stale = files is None or files.intersection(model_files(exhibit.inputs))
        return replace(exhibit, warnings=list(dict.fromkeys([*exhibit.warnings, _STALE]))) if stale else exhibit

    return replace(meeting, exhibits=tuple(map(marked, meeting.exhibits)))


def _changed_files(saved: SavedReport) -> set[str]:
    return {path for path, then in saved.checksums.items() if checksum(path) != then}


def _same(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before is after
    return math.isclose(before, after, rel_tol=_TOLERANCE, abs_tol=1e-12)


def _shown(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.7g}"


def _cause(saved: SavedReport, meeting: Meeting) -> str:
    causes = []
    if [scenario.flat() for scenario in reported(meeting)] != [scenario.flat() for scenario in reported(saved.meeting)]:
        causes.append("Settings were changed on opening it.")
    if saved.version != VERSION:
        causes.append(f"It was made by version {saved.version}, and this is {VERSION}.")
    elif saved.format < FORMAT:
        causes.append("It was made by an earlier release, whose bundled models may differ from today's.")
    causes += [f"The operating-model file {Path(path).name} has changed." for path in sorted(_changed_files(saved))]
    unknown = "Its version and files are the same, so it was edited, or a bundled model or a rule's code has changed."
    return " ".join(causes) or unknown
