"""Putting the sections of a report in the order that its plan asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from omp.analysis.compare import Comparison
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import Meeting
from omp.meeting.report_plan import SECTIONS
from omp.model.operating import OperatingModel
from omp.reporting.chosen import projected_series, scored_statistics, usual_statistics
from omp.reporting.figures import candidates_figure, fans_figure
from omp.reporting.findings import Findings
from omp.reporting.projected import one_model_label
from omp.reporting.small_multiples import drawn_once

from . import candidates, first_page, kept, models, scorecard, statistics
from .paper import Paper
from .prose import anchor_of, terms_in
from .sliders import Sliders

_COASTS = ("biomass_west", "biomass_south", "biomass_adult")


@dataclass(frozen=True)
class Material:
    """All that has been worked out for a report."""

    meeting: Meeting
    findings: Findings
    comparison: Comparison
    caveats: Sequence[str]
    exhibits: Sequence[Exhibit]
    sliders: Sliders | None
    models: Mapping[str, OperatingModel | None]


def write_paper(material: Material) -> Paper:
    """Page one, the chosen sections that have something to hold, and the appendix."""
    paper, plan = Paper(), material.meeting.report_plan
    first_page.section(paper, material.findings, plan, material.comparison, material.caveats)
    for name in plan.sections:
        _WRITERS[name](paper, material)
    terms = terms_in(paper.sections)
    paper.begin_appendix()
    _appendix(paper, material)
    if "glossary" not in plan.sections:  # page one links to it
        _glossary(paper, material)
    (glossary,) = (section for section in paper.sections if section["anchor"] == "glossary")
    entries = [[term.name, term.explanation, anchor_of(term.name)] for term in terms]
    glossary["blocks"].append({"kind": "definitions", "entries": entries})
    return paper


def _kept(paper: Paper, material: Material) -> None:
    if material.exhibits:
        kept.section(paper, material.exhibits)


def _notes(paper: Paper, material: Material) -> None:
    if notes := material.meeting.notes.strip():
        paper.section(SECTIONS["notes"], "meeting-notes")
        paper.add("notes", text=notes)


def _candidates(paper: Paper, material: Material) -> None:
    candidates.section(paper, material.comparison)


def _statistics(paper: Paper, material: Material) -> None:
    meeting, chosen = material.meeting, material.meeting.report_plan.statistics
    names = chosen or usual_statistics(meeting)
    statistics.section(paper, material.comparison, names, one_model_label(meeting), are_chosen=bool(chosen))


def _sliders(paper: Paper, material: Material) -> None:
    if material.sliders:
        meeting = material.meeting
        names = [*scored_statistics(meeting), *meeting.report_plan.statistics]
        material.sliders.section(paper, names, one_model_label(meeting))


def _terms(paper: Paper, material: Material) -> None:
    if material.findings.card:
        scorecard.terms_section(paper, material.findings.card)


def _glossary(paper: Paper, material: Material) -> None:
    """It is filled in last, once it is known which words the other sections use."""
    paper.section(SECTIONS["glossary"], "glossary")


def _fans(name: str, subject: str, series: Callable[[Meeting], Sequence[str]]) -> Callable[[Paper, Material], None]:
    def write(paper: Paper, material: Material) -> None:
        meeting = material.meeting
        paper.section(SECTIONS[name] + one_model_label(meeting), name)
        figure = fans_figure(subject, series(meeting), material.comparison.outcomes, meeting.observations)
        paper.figure(replace(figure, charts=list(map(drawn_once, figure.charts))))

    return write


def _figure(name: str) -> Callable[[Paper, Material], None]:
    def write(paper: Paper, material: Material) -> None:
        meeting = material.meeting
        paper.section(SECTIONS[name] + one_model_label(meeting), name)
        paper.figure(candidates_figure(material.comparison.outcomes, name, meeting.observations))

    return write


def _rules(paper: Paper, material: Material) -> None:
    paper.section(SECTIONS["rules"], "rules")
    paper.figure(candidates_figure(material.comparison.outcomes, "rule"))


def _appendix(paper: Paper, material: Material) -> None:
    basis = one_model_label(material.meeting)
    if material.findings.card:
        scorecard.full_tables(paper, material.findings.card)
    statistics.full_tables(paper, material.comparison, basis)
    if material.sliders:
        material.sliders.full_table(paper, statistics.telling_names(material.comparison), basis)
    models.section(paper, material.models)
    paper.section("Settings", "settings")
    candidates.shared_settings(paper, material.comparison.scenarios)


_WRITERS: dict[str, Callable[[Paper, Material], None]] = {
    "kept": _kept,
    "notes": _notes,
    "candidates": _candidates,
    "statistics": _statistics,
    "projections": _fans("projections", "November biomass and total allowable catches", projected_series),
    "sliders": _sliders,
    "terms": _terms,
    "glossary": _glossary,
    "rules": _rules,
    "biomass": _fans("biomass", "Projected November biomass", lambda meeting: _COASTS),
    "surveys": _figure("surveys"),
    "catch-split": _figure("catch-split"),
}
