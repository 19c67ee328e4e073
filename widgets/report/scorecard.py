"""What lies behind page one's scorecard: the terms, the differences, and each model's own figures."""

from typing import Any

from omp.analysis.score_exhibits import CHANGE_KEY, VERDICT_KEY, models_exhibit, weight_text
from omp.analysis.scorecard import Scorecard
from omp.analysis.what_matters import what_matters_exhibit
from omp.meeting.report_plan import SECTIONS
from omp.meeting.terms import WeightedModel
from omp.stats.labels import setting_label, value_text

from .paper import Paper, candidate_cells, scored_figure

_ACROSS = 6


def terms_section(paper: Paper, card: Scorecard) -> None:
    """What each objective is, and what the choice of model does."""
    paper.section(SECTIONS["terms"] if card.meeting.terms.models else "Objectives", "terms")
    _terms(paper, card)
    if len(card.models) > 1:
        limited = (objective for objective in card.objectives if objective.limit is not None)
        paper.marker_figure(scored_figure(models_exhibit(card, next(limited, card.objectives[0]).name)))


def full_tables(paper: Paper, card: Scorecard) -> None:
    """The differences from the baseline, and every objective under each model."""
    others = [cell for cell in candidate_cells(card.candidates) if cell["text"] != card.baseline]
    if not others and len(card.models) == 1:
        return
    paper.section("The scorecard in full", "scorecard-in-full")
    if others:
        header = ["Candidate", *(objective.name for objective in card.objectives)]
        rows = [[cell, *(_change(card, cell["text"], name) for name in header[1:])] for cell in others]
        caption = f"Each candidate less the baseline, ‘{card.baseline}’. {CHANGE_KEY}"
        paper.table(caption, header, rows, "numbers small cards", _ACROSS)
    if len(card.models) > 1:
        matters = what_matters_exhibit(card)
        paper.figure(matters.figure(), "what-matters")
        paper.table(f"{matters.title}. {matters.caption}", matters.header, matters.rows, "numbers small", _ACROSS)
        for objective in card.objectives:
            by_model = models_exhibit(card, objective.name)
            key = "" if objective.limit is None else VERDICT_KEY
            caption = f"{by_model.title}, ± one Monte Carlo standard error. {key}"
            paper.table(caption, by_model.header, by_model.rows, "numbers small", 5)


def _change(card: Scorecard, candidate: str, objective: str) -> dict[str, Any]:
    change, _, error = card.difference(candidate, objective).marked.partition(" ± ")
    return {"text": change, "note": error and f"± {error}"}


def _terms(paper: Paper, card: Scorecard) -> None:
    terms = card.meeting.terms
    of_terms = f" of ‘{terms.name}’" if terms.name else ""
    rows = [[objective.name, _definition(card, objective.name), objective.aim] for objective in card.objectives]
    paper.table(f"The objectives{of_terms}.", ["Objective", "What it is", "Aim"], rows, "small")
    if terms.models:
        rows = [[model.name, weight_text(card, model), _settings(card, model)] for model in terms.models]
        caption = f"The operating models{of_terms}. A test is shown, but left out of the weighted figures."
        paper.table(caption, ["Model", "Weight", "Settings"], rows, "small")


def _definition(card: Scorecard, name: str) -> str:
    objective = card.objective(name)
    definition = objective.statistic.definition
    return definition if objective.question or objective.label == name else f"{objective.label}. {definition}"


def _settings(card: Scorecard, model: WeightedModel) -> str:
    scenario = card.meeting.scenario
    settings = {"model.base": scenario.model.base} | dict(model.settings)
    return "; ".join(
        f"{setting_label(scenario, key)}: {value_text(scenario, key, value)}" for key, value in settings.items()
    )
