"""A meeting's results in the forms that other programs read.

Each function writes its file whole or not at all, saves the results' warnings with it, and returns them.
``notes`` are further warnings to save.
"""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from omp.analysis.compare import shared_names
from omp.base.errors import InputError
from omp.base.plain import cell
from omp.base.progress import Progress
from omp.base.version import VERSION
from omp.files.atomic import replacing, require_writable
from omp.files.guard import guarding
from omp.meeting.meeting import Meeting
from omp.reporting.exports import mseviz
from omp.reporting.figures import SURVEY_CREDIT, candidates_figure, require_figure
from omp.reporting.paths import meeting_names, shortened, without_folders
from omp.reporting.projected import project_all, projections, reported
from omp.stats.table import FIELDS, STATISTICS, statistics

FORMAT = 1
IMAGES = (".png", ".svg", ".pdf")
KEPT = "kept-"
"""With a number from 1, the name of a kept result's figure."""

_STATISTICS_HEADER = ("candidate", "statistic", "label", "unit", *FIELDS, "first_year", "last_year", "definition")


def output_path(path: str | Path, suffixes: Sequence[str]) -> Path:
    """A path to write to, checked before any work is done."""
    file = Path(path)
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{file}: the file's name must end in {' or '.join(suffixes)}.")
    require_writable(file)
    return file


@guarding()
def export_dataset(
    meeting: Meeting,
    path: str | Path,
    candidate: str | None = None,
    notes: Sequence[str] = (),
    progress: Progress | None = None,
) -> list[str]:
    """One candidate's whole projection as NetCDF, laid out as ``omp.project`` gives it."""
    from omp.projection.file import write_result

    file, chosen = output_path(path, (".nc",)), Meeting.of(reported(meeting))
    if candidate is None and len(chosen.names) > 1:
        raise InputError(f"A Dataset holds one candidate. Choose with --candidate from {', '.join(chosen.names)}.")
    scenario = chosen.candidates[0] if candidate is None else meeting.candidate(candidate)
    ((_, record),) = projections([scenario], progress)
    record.warnings[:0] = notes
    write_result(record.to_dataset(), file)
    return record.warnings


@guarding()
def export_statistics(
    meeting: Meeting, path: str | Path, every: bool = False, notes: Sequence[str] = (), progress: Progress | None = None
) -> list[str]:
    """A row for each candidate and statistic, as CSV or Excel. A workbook also holds settings and kept results."""
    file, scenarios = output_path(path, (".csv", ".xlsx")), reported(meeting)
    names = list(STATISTICS) if every else shared_names(scenarios)
    rows, origins, warnings = [], [], list(notes)
    for scenario, record in projections(scenarios, progress):
        warnings += record.warnings
        years = (record.first_year, int(record.years[-1]))
        caveats = " ".join([*notes, *record.warnings])
        origin = (scenario.model.base, scenario.sims, scenario.seed, VERSION, FORMAT, caveats)
        for name, summary in statistics(record, names).items():
            about = STATISTICS[name]
            rows.append(
                (scenario.name, name, about.label, about.unit, *map(summary.get, FIELDS), *years, about.definition)
            )
            origins.append(origin)
    warnings = list(dict.fromkeys(warnings))
    if file.suffix.lower() == ".csv":
        header = (*_STATISTICS_HEADER, "model", "sims", "seed", "version", "format", "warnings")
        whole = without_folders(
            [row + origin for row, origin in zip(rows, origins, strict=True)], meeting_names(meeting)
        )
        with replacing(file) as scratch:  # Excel reads UTF-8 only after a byte-order mark
            _write_csv(scratch, "utf-8-sig", header, (map(cell, row) for row in whole))
    else:
        from omp.reporting.exports.excel import write_workbook

        sheets = {"Statistics": [_STATISTICS_HEADER, *rows], **_other_sheets(meeting, warnings)}
        write_workbook(without_folders(sheets, meeting_names(meeting)), file)
    return warnings


def _other_sheets(meeting: Meeting, warnings: list[str]) -> dict[str, list[Any]]:
    about = {name: getattr(meeting, name) for name in ("title", "author", "date", "notes", "sims", "seed")}
    settings = [scenario.flat() for scenario in reported(meeting)]
    keys = dict.fromkeys(key for flat in settings for key in flat)
    about |= {"version": VERSION, "format": FORMAT}
    sheets: dict[str, list[Any]] = {
        "About": [("item", "value"), *about.items(), *(("warning", warning) for warning in warnings)],
        "Settings": [(key, *(flat.get(key) for flat in settings)) for key in keys],
    }
    for number, kept in enumerate(meeting.exhibits, 1):
        sheets[f"Kept {number}"] = [kept.header, *kept.rows]
        sheets["About"] += [(f"Kept {number}", text) for text in (kept.title, kept.caption, *kept.warnings) if text]
    return sheets


@guarding()
def export_mseviz(
    meeting: Meeting,
    path: str | Path,
    yearly: bool = False,
    notes: Sequence[str] = (),
    progress: Progress | None = None,
) -> list[str]:
    """Each simulation's statistics, or its ``yearly`` series, as mseviz's CSV.

    Its columns are fixed, so the scenarios, version and warnings go beside it in ``NAME.about.json``.
    """
    file, scenarios, short = output_path(path, (".csv",)), reported(meeting), meeting_names(meeting)
    names, warnings = shared_names(scenarios), list(notes)
    models = without_folders(mseviz.model_labels(scenarios), short)

    def rows() -> Iterable[Iterable[Any]]:
        for model, (scenario, record) in zip(models, projections(scenarios, progress), strict=True):
            warnings.extend(warning for warning in record.warnings if warning not in warnings)
            values = mseviz.yearly_values(record) if yearly else mseviz.statistic_values(record, names)
            yield from mseviz.long_rows(cell(model), cell(scenario.name), values)

    with replacing(file.with_suffix(".about.json")) as beside, replacing(file) as scratch:
        _write_csv(scratch, "utf-8", mseviz.HEADER, rows())
        about = {"kind": "omp-mseviz", "format": FORMAT, "version": VERSION, "warnings": warnings}
        document = without_folders(about | {"scenarios": [scenario.to_dict() for scenario in scenarios]}, short)
        beside.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
    return warnings


def _write_csv(path: Path, encoding: str, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


@guarding()
def export_figure(
    meeting: Meeting,
    path: str | Path,
    name: str = "biomass",
    notes: Sequence[str] = (),
    progress: Progress | None = None,
) -> list[str]:
    """One of ``FIGURES``, or a kept result's (``kept-1`` onwards), as PNG, SVG or PDF."""
    from omp.files.image import write_figure

    file = output_path(path, IMAGES)
    if name.startswith(KEPT):
        kept = {f"{KEPT}{number}": exhibit for number, exhibit in enumerate(meeting.exhibits, 1)}
        if name not in kept:
            raise InputError(f"There is no {name}: the number of kept results is {len(kept)}.")
        exhibit = shortened(kept[name], meeting_names(meeting))
        figure, warnings = exhibit.figure(), [*notes, *exhibit.warnings]
    else:
        require_figure(name)
        projected = project_all(reported(meeting), progress)
        figure = candidates_figure(projected, name)
        warnings = list(dict.fromkeys([*notes, *(warning for run in projected for warning in run.warnings)]))
    credits = [SURVEY_CREDIT] if SURVEY_CREDIT in figure.caption else []
    write_figure(figure, without_folders([*warnings, *credits], meeting_names(meeting)), file)
    return warnings
