"""A meeting's results in the forms that other programs read.

Each function writes its file whole or not at all, saves the results' warnings with it, and returns them.
``notes`` are further warnings to save.
"""

import csv
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from omp.analysis.score_exhibits import LONG_HEADER, by_year_exhibit, long_rows, scorecard_exhibit
from omp.analysis.scorecard import Scorecard
from omp.analysis.what_matters import what_matters_exhibit
from omp.base.errors import InputError
from omp.base.plain import cell
from omp.base.progress import Progress
from omp.base.version import VERSION
from omp.files.atomic import replacing, require_writable
from omp.files.guard import guarding
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms
from omp.meeting.terms_file import terms_document, terms_text
from omp.reporting.exports import mseviz
from omp.reporting.exports.by_simulation import is_a_mean
from omp.reporting.exports.rds import write_rds
from omp.reporting.exports.slick import slick_object
from omp.reporting.exports.tables import on_every_model, statistics_tables
from omp.reporting.figures import candidates_figure, require_figure, survey_credit
from omp.reporting.paths import meeting_names, shortened, without_folders
from omp.reporting.projected import (
    one_model_notes,
    project_all,
    projections,
    reported,
    reported_names,
    reported_scorecard,
)
from omp.reporting.small_multiples import drawn_once, is_crowded, small_multiples
from omp.stats.table import FIELDS, STATISTICS, statistic

FORMAT = 1
IMAGES = (".png", ".svg", ".pdf")
KEPT = "kept-"
"""With a number from 1, the name of a kept result's figure."""

_SCORED: dict[str, Callable[[Scorecard], Exhibit]] = {
    "scorecard": scorecard_exhibit,
    "what-matters": what_matters_exhibit,
    "risk-by-year": by_year_exhibit,
}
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
    scenario = chosen.candidates[0] if candidate is None else chosen.candidate(candidate)
    ((_, record),) = projections([scenario], progress)
    record.warnings[:0] = [*notes, *one_model_notes(meeting, "This projection is")]
    write_result(record.to_dataset(), file)
    return record.warnings


@guarding()
def export_statistics(
    meeting: Meeting, path: str | Path, every: bool = False, notes: Sequence[str] = (), progress: Progress | None = None
) -> list[str]:
    """A row for each candidate and statistic, as CSV or Excel. A workbook also holds settings and kept results."""
    file = output_path(path, (".csv", ".xlsx"))
    names = list(dict.fromkeys([*(STATISTICS if every else ()), *reported_names(meeting)]))
    rows, origins, warnings = [], [], list(notes)
    for table in statistics_tables(meeting, names, progress):
        warnings += table.warnings
        origin = (table.model, meeting.sims, meeting.seed, VERSION, FORMAT, " ".join([*notes, *table.warnings]))
        for name, summary in table.statistics.items():
            about, figures = statistic(name), map(summary.get, FIELDS)
            rows.append((table.candidate, name, about.label, about.unit, *figures, *table.span(name), about.definition))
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

        sheet = [_STATISTICS_HEADER, *rows]
        if meeting.terms.models:
            models = ["model", *(origin[0] for origin in origins)]
            sheet = [(*row, model) for row, model in zip(sheet, models, strict=True)]
        sheets = {"Statistics": sheet, **_other_sheets(meeting, warnings)}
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
    if meeting.terms != Terms() and (card := reported_scorecard(meeting)):
        sheets["Scorecard"] = [LONG_HEADER, *long_rows(card)]
        sheets["About"].append(("terms", terms_text(meeting.spelt_out_terms())))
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
    file, short = output_path(path, (".csv",)), meeting_names(meeting)
    names, warnings = reported_names(meeting), list(notes)
    labels, scenarios = on_every_model(meeting)
    models = without_folders(labels if meeting.terms.models else mseviz.model_labels(scenarios), short)
    if len(meeting.terms.models) > 1:
        warnings.append("The table has every model of the terms, robustness tests included, but not their weights.")
    if not yearly:
        asked = [objective for objective in meeting.terms.objectives if objective.question]
        warnings += [
            f"'{objective.name}' is left out, since it isn't a mean over the simulations."
            for objective in asked
            if not is_a_mean(objective.statistic.name)
        ]

    def rows() -> Iterable[Iterable[Any]]:
        for model, (scenario, record) in zip(models, projections(scenarios, progress), strict=True):
            warnings.extend(warning for warning in record.warnings if warning not in warnings)
            values = mseviz.yearly_values(record) if yearly else mseviz.statistic_values(record, names)
            yield from mseviz.long_rows(cell(model), cell(scenario.name), values)

    with replacing(file.with_suffix(".about.json")) as beside, replacing(file) as scratch:
        _write_csv(scratch, "utf-8", mseviz.HEADER, rows())
        warnings += mseviz.cautions(scenarios, models, yearly)
        about: dict[str, Any] = {"kind": "omp-mseviz", "format": FORMAT, "version": VERSION, "warnings": warnings}
        about["terms"] = terms_document(meeting.terms)
        document = without_folders(about | {"scenarios": [scenario.to_dict() for scenario in scenarios]}, short)
        beside.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
    return warnings


@guarding()
def export_slick(
    meeting: Meeting, path: str | Path, notes: Sequence[str] = (), progress: Progress | None = None
) -> list[str]:
    """The candidates, models and objectives as a file that Slick opens. The warnings are in its introduction."""
    file = output_path(path, (".slick",))
    slick, warnings = slick_object(meeting, notes, progress)
    write_rds(slick, file)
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
    """One of ``FIGURES``, a scorecard's, or a kept result's (``kept-1`` onwards), as PNG, SVG or PDF."""
    from omp.files.image import write_figure

    file = output_path(path, IMAGES)
    if name.startswith(KEPT):
        kept = {f"{KEPT}{number}": exhibit for number, exhibit in enumerate(meeting.exhibits, 1)}
        if name not in kept:
            raise InputError(f"There is no {name}: the number of kept results is {len(kept)}.")
        exhibit = shortened(kept[name], meeting_names(meeting))
        figure, warnings = exhibit.figure(), [*notes, *exhibit.warnings]
    elif name in _SCORED:
        card = reported_scorecard(meeting, progress)
        if card is None:
            raise InputError(f"The {name} figure needs candidates on the same models. Give --terms.")
        exhibit = _SCORED[name](card)
        figure, warnings = exhibit.figure(), [*notes, *exhibit.warnings]
    else:
        require_figure(name)
        projected = project_all(meeting, progress)
        notes = [*notes, *one_model_notes(meeting, "This figure is")]
        figure = candidates_figure(projected, name, meeting.observations)
        warnings = list(dict.fromkeys([*notes, *(warning for run in projected for warning in run.warnings)]))
    credit = survey_credit(meeting.observations)
    credits = [credit] if credit in figure.caption else []
    charts = [drawn_once(chart) for chart in figure.charts]
    multiples = {f"{chart.title} ({chart.y_label})": small_multiples(chart) for chart in charts if is_crowded(chart)}
    figure = replace(figure, charts=[chart for chart in charts if not is_crowded(chart)])
    write_figure(figure, without_folders([*warnings, *credits], meeting_names(meeting)), file, multiples)
    return warnings
