"""The report as a whole."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from bokeh.resources import Resources

from omp.analysis.compare import Comparison
from omp.analysis.grid import Grid
from omp.base.progress import Progress, part
from omp.base.version import VERSION
from omp.meeting.meeting import Meeting
from omp.meeting.report_data import KIND, script_json
from omp.meeting.terms_file import terms_document
from omp.reporting.paths import meeting_names, model_files, models_named, shortened, without_folders
from omp.reporting.projected import one_model_notes, project_all, reported, reported_names, reported_scorecard
from omp.reporting.reproduction import record_of
from omp.reporting.slider_grid import SliderGrid, evaluate_sliders, slider_notes

from . import candidates, kept, models, scorecard, sliders
from .paper import Paper, part_html

DEFAULT_TITLE = "Candidate management procedures for sardine and anchovy"

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Report:
    """A report's text, and the warnings at its head."""

    html: str
    warnings: list[str]


def build_report(
    meeting: Meeting,
    grid: Grid | SliderGrid | None = None,
    notes: Sequence[str] = (),
    progress: Progress | None = None,
    may_open: Callable[[str], bool] = lambda path: True,
) -> Report:
    """Project a meeting's candidates and write them up, with sliders over a ``grid`` and ``notes`` as warnings.

    A kept result may come from someone's upload, so a model file that it names is read only if ``may_open``.
    """
    scenarios = reported(meeting)
    share = len(scenarios) / (len(scenarios) + (grid.size if isinstance(grid, Grid) else 0))
    projecting = progress and (lambda done: progress(share * done))
    projected, card = project_all(meeting, part(projecting, 0, 2)), reported_scorecard(meeting, part(projecting, 1, 2))
    if isinstance(grid, Grid):
        grid = evaluate_sliders(grid, progress and (lambda done: progress(share + (1 - share) * done)))
    baseline = meeting.names.index(meeting.baseline) if meeting.baseline else 0
    comparison = Comparison(scenarios, projected, baseline, reported_names(meeting))
    plan = grid.grid.to_dict() if grid else {}
    names = meeting_names(meeting, plan)
    further = [warning for exhibit in meeting.exhibits for warning in exhibit.warnings]
    warnings = [comparison.mismatch, *notes, *comparison.warnings, *(grid.warnings if grid else [])]
    warnings += one_model_notes(meeting, "Outside the scorecard and any kept results, every figure is")
    warnings = list(dict.fromkeys(filter(None, [*warnings, *(card.warnings if card else [])])))

    paper = Paper()
    candidates.summary(paper, projected, comparison)
    if card:
        scorecard.section(paper, card)
    candidates.performance(paper, projected, comparison)
    candidates.projections(paper, projected, meeting.observations)
    moving = None
    if grid:
        start = baseline if baseline < grid.grid.shape[0] else 0
        moving = sliders.section(paper, grid, start, slider_notes(meeting, grid.grid.hold_risk))
    if meeting.exhibits:
        kept.section(paper, [shortened(exhibit, names) for exhibit in meeting.exhibits])
    used: list[Any] = [
        [scenario.to_dict() for scenario in scenarios],
        [exhibit.inputs for exhibit in meeting.exhibits],
        plan,
    ]
    used.append(terms_document(meeting.terms))
    files = [path for path in model_files(used) if may_open(path)]
    models.section(paper, models_named(used), files)
    paper.section("Reproducing this report", "reproducing")
    paper.add("reproducing")
    candidates.shared_settings(paper, scenarios)

    content = {
        "title": meeting.title.strip() or DEFAULT_TITLE,
        "author": meeting.author,
        "date": meeting.date.strip() or datetime.date.today().isoformat(),
        "notes": meeting.notes.strip(),
        "warnings": warnings,
        "sections": paper.sections,
        "script_data": {"plots": paper.plots, "grid": moving},
    }
    record = record_of(meeting, projected, card, grid.grid if grid else None, files)
    html = _render(without_folders(content, names), record)
    return Report(html, list(dict.fromkeys([*warnings, *further])))


def _render(content: dict[str, Any], record: dict[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals["part_html"] = part_html
    trusted = {
        "record": script_json(record),
        "data": script_json(content.pop("script_data")),
        "bokeh": "\n".join(Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw),
        "style": (_FOLDER / "report.css").read_text(encoding="utf-8"),
        "script": (_FOLDER / "report.js").read_text(encoding="utf-8"),
    }
    html = environment.get_template("report.html").render(content, trusted=trusted, record_id=KIND, version=VERSION)
    return html.encode("utf-8", "replace").decode()
