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
from omp.projection.record import model_notes
from omp.reporting.caveats import caveats, few_simulations, with_changes_noted
from omp.reporting.findings import STALE, Findings, findings_of
from omp.reporting.paths import meeting_names, model_files, models_named, shortened, without_folders
from omp.reporting.projected import one_model_notes, project_all, reported, tabled_names
from omp.reporting.reproduction import record_of
from omp.reporting.slider_grid import SliderGrid, evaluate_sliders, slider_limit_notes

from . import models
from .paper import part_html
from .prose import TermLinker
from .sliders import Sliders
from .users_text import users_html
from .writing import Material, write_paper

DEFAULT_TITLE = "Candidate management procedures for sardine and anchovy"

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Report:
    """A report's text, the caveats on its first page, what its numbers say, and a preview in plain text."""

    html: str
    warnings: list[str]
    findings: Findings
    outline: str


def build_report(
    meeting: Meeting,
    grid: Grid | SliderGrid | None = None,
    notes: Sequence[str] = (),
    progress: Progress | None = None,
    may_open: Callable[[str], bool] = lambda path: True,
) -> Report:
    """Project a meeting's candidates and write them up, with sliders over a ``grid`` and ``notes`` as caveats.

    A kept result may come from someone's upload, so a model file that it names is read only if ``may_open``.
    """
    scenarios, plan = reported(meeting), meeting.report_plan
    grid = grid if "sliders" in plan.sections else None
    share = len(scenarios) / (len(scenarios) + (grid.size if isinstance(grid, Grid) else 0))
    projecting = progress and (lambda done: progress(share * done))
    projected, findings = project_all(meeting, part(projecting, 0, 2)), findings_of(meeting, part(projecting, 1, 2))
    if isinstance(grid, Grid):
        grid = evaluate_sliders(grid, progress and (lambda done: progress(share + (1 - share) * done)))
    baseline = meeting.names.index(meeting.baseline) if meeting.baseline else 0
    comparison = Comparison(scenarios, projected, baseline, tabled_names(meeting))
    sliders = Sliders(grid, baseline if baseline < grid.grid.shape[0] else 0) if grid else None

    exhibits = meeting.exhibits if "kept" in plan.sections else ()
    grid_plan = grid.grid.to_dict() if grid else {}
    names = meeting_names(meeting, grid_plan)
    settings = [scenario.to_dict() for scenario in scenarios]
    used = [settings, [exhibit.inputs for exhibit in exhibits], grid_plan, terms_document(meeting.terms)]
    files = [path for path in model_files([used, [kept.inputs for kept in meeting.exhibits]]) if may_open(path)]
    opened = models.opened(models_named(used), files)

    general = [*notes, *_general_caveats(meeting, findings, comparison, grid)]
    told = {*general, *(warning for exhibit in exhibits for warning in exhibit.warnings)}
    infos = [model.info for model in opened.values() if model]
    general += [note for info in infos for note in model_notes(info) if note not in told]
    noted = [with_changes_noted(exhibit, scenarios) for exhibit in exhibits]
    warnings = caveats(general, noted, comparison.mismatch, infos, _own_warnings(meeting))
    shown = [shortened(exhibit, names) for exhibit in exhibits]
    paper = write_paper(Material(meeting, findings, comparison, warnings, shown, sliders, opened))

    content = {
        "title": meeting.title.strip() or DEFAULT_TITLE,
        "author": meeting.author,
        "date": meeting.date.strip() or datetime.date.today().isoformat(),
        "sections": paper.sections,
        "prints_appendix": plan.appendix,
        "script_data": {"plots": paper.plots, "grid": sliders and sliders.script_data()},
    }
    record = record_of(meeting, projected, findings.card, grid.grid if grid else None, files)
    html = _render(without_folders(content, names), record)
    return Report(html, warnings, findings, _outline(content, meeting, findings, warnings))


def _own_warnings(meeting: Meeting) -> dict[str, list[str]]:
    """Each candidate's warnings about its settings, on any of the models."""
    warnings: dict[str, list[str]] = {}
    for model in meeting.models:
        for scenario in reported(meeting, model):
            warnings.setdefault(scenario.name, []).extend(scenario.idle_warnings())
    return warnings


def _general_caveats(
    meeting: Meeting, findings: Findings, comparison: Comparison, grid: SliderGrid | None
) -> list[str]:
    """Those on the findings, then on the candidates and their models, and then on the later pages."""
    listed = [STALE if findings.outdates(meeting.report_plan) else "", few_simulations(meeting.sims)]
    listed += comparison.warnings
    if card := findings.card:
        listed += [card.unequal_risk(), *card.warnings]
    later = "The other statistics, the projections and the sliders" if grid else "The other statistics and projections"
    listed += one_model_notes(meeting, f"The scorecard is weighted. {later} are")
    if grid:
        listed += [*grid.warnings, *slider_limit_notes(meeting)]
    return listed


def _outline(content: dict[str, Any], meeting: Meeting, findings: Findings, warnings: Sequence[str]) -> str:
    plan = meeting.report_plan
    is_edited = plan.findings.strip() and not findings.outdates(plan)
    lines = [content["title"], "", "Findings", plan.findings if is_edited else findings.text]
    if findings.outdates(plan):
        lines += ["", "Edited for earlier numbers, and out of date", plan.findings]
    if warnings:
        lines += ["", "Caveats", *(f"- {warning}" for warning in warnings)]
    titles = [section["title"] for section in content["sections"] if not section["in_appendix"]]
    lines += ["", "Sections", *(f"{number}. {title}" for number, title in enumerate(titles, 1))]
    return "\n".join([*lines, f"The appendix {'prints too' if plan.appendix else 'prints only if it is opened'}."])


def _render(content: dict[str, Any], record: dict[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(part_html=part_html, users_html=users_html, linked=TermLinker())
    trusted = {
        "record": script_json(record),
        "data": script_json(content.pop("script_data")),
        "bokeh": "\n".join(Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw),
        "style": (_FOLDER / "report.css").read_text(encoding="utf-8"),
        "script": (_FOLDER / "report.js").read_text(encoding="utf-8"),
    }
    html = environment.get_template("report.html").render(content, trusted=trusted, record_id=KIND, version=VERSION)
    return html.encode("utf-8", "replace").decode()
