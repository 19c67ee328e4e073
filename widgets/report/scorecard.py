"""The section that scores the candidates on the meeting's terms."""

from typing import Any

from omp.analysis.score_exhibits import (
    CHANGE_KEY,
    VERDICT_KEY,
    basis,
    heading,
    models_exhibit,
    scorecard_exhibit,
    standing,
    weight_text,
)
from omp.analysis.scorecard import NOT_MET, Scorecard
from omp.analysis.what_matters import what_matters_exhibit
from omp.meeting.terms import WeightedModel
from omp.stats.labels import setting_label, value_text
from omp.stats.wording import error_text

from .paper import Paper

_ACROSS = 6


def section(paper: Paper, card: Scorecard) -> None:
    """The finding, its chart and its figures, then the terms, and what the choice of model does."""
    paper.section("Scorecard", "scorecard")
    paper.text(" ".join(filter(None, (card.finding(), card.unequal_risk()))))
    if len(card.candidates) > 1:
        paper.figure(scorecard_exhibit(card).figure())
    header = ["Candidate", *map(heading, card.objectives)]
    rows: list[list[Any]] = [
        [{"text": name, "note": standing(card, name)}, *(_cell(card, name, one.name) for one in card.objectives)]
        for name in card.candidates
    ]
    caption = f"{basis(card)} Below each figure is its Monte Carlo standard error. {VERDICT_KEY}"
    paper.table(caption, header, rows, "numbers small", _ACROSS)
    if others := [name for name in card.candidates if name != card.baseline]:
        header = ["Candidate", *(objective.name for objective in card.objectives)]
        rows = [[name, *(_change(card, name, objective.name) for objective in card.objectives)] for name in others]
        caption = f"Each candidate less the baseline, ‘{card.baseline}’. {CHANGE_KEY}"
        paper.table(caption, header, rows, "numbers small", _ACROSS)
    _terms(paper, card)
    if len(card.models) > 1:
        matters = what_matters_exhibit(card)
        paper.figure(matters.figure(), "what-matters")
        paper.table(f"{matters.title}. {matters.caption}", matters.header, matters.rows, "numbers small", _ACROSS)
        by_model = models_exhibit(card, matters.inputs["objective"])
        paper.table(f"{by_model.title}.", by_model.header, by_model.rows, "numbers small", 5)


def _cell(card: Scorecard, candidate: str, objective: str) -> dict[str, Any]:
    found = card.score(candidate, objective)
    return {
        "text": found.marked,
        "note": "" if found.se is None else f"± {error_text(card.objective(objective).statistic, found.se)}",
        "style": "over" if found.verdict == NOT_MET else "",
        "data": {"scored": candidate, "objective": objective},
    }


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
    return definition if objective.question else f"{objective.label}. {definition}"


def _settings(card: Scorecard, model: WeightedModel) -> str:
    scenario = card.meeting.scenario
    settings = {"model.base": scenario.model.base} | dict(model.settings)
    return "; ".join(
        f"{setting_label(scenario, key)}: {value_text(scenario, key, value)}" for key, value in settings.items()
    )
