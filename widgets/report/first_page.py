"""Page one: what was found, the scorecard, one trade-off chart and the caveats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from omp.analysis.compare import Comparison
from omp.analysis.score_exhibits import VERDICT_KEY, basis, scorecard_exhibit
from omp.analysis.scorecard import CLOSE, NOT_MET, Scorecard
from omp.meeting.objectives import Objective
from omp.meeting.report_plan import ReportPlan
from omp.reporting.figures import candidates_figure
from omp.reporting.findings import Findings
from omp.reporting.standing import Standing
from omp.stats.table import figure_path
from omp.stats.wording import error_text, number_text

from .paper import Paper, candidate_cells, scored_figure

_ACROSS = 8
_STYLES = {NOT_MET: "over", CLOSE: "close"}
_ERROR_KEY = "Under each figure is its Monte Carlo error: the doubt left by simulating only so many futures."


def section(paper: Paper, findings: Findings, plan: ReportPlan, comparison: Comparison, caveats: Sequence[str]) -> None:
    """The user's wording stands alone only while it is of the present numbers."""
    paper.section("Findings", "findings")
    is_edited, is_stale = bool(plan.findings.strip()), findings.outdates(plan)
    if is_stale or not is_edited:
        paper.add("sentences", paragraphs=findings.paragraphs)
    if is_edited:
        paper.add("edited", text=plan.findings, is_stale=is_stale)

    card = findings.card
    if card is None:
        _own_models_table(paper, findings, comparison)
    else:
        _scorecard(paper, card)
    if card is None or len(card.objectives) == 1:
        figure = candidates_figure(comparison.outcomes, "risk-catch")
        figure = replace(figure, charts=figure.charts[:1])
    else:
        figure = scored_figure(scorecard_exhibit(card))
    paper.marker_figure(figure)
    paper.add("caveats", caveats=caveats)


def _firsts(cards: Mapping[str, Scorecard]) -> list[dict[str, Any]]:
    standings = [Standing.of(card, name).words for name, card in cards.items()]
    return candidate_cells(list(cards), standings)


def _scorecard(paper: Paper, card: Scorecard) -> None:
    header = ["Candidate", *(_heading(objective, objective.aim) for objective in card.objectives)]
    rows = [
        [first, *(_cell(card, first["text"], objective) for objective in card.objectives)]
        for first in _firsts(dict.fromkeys(card.candidates, card))
    ]
    has_limits = any(objective.limit is not None for objective in card.objectives)
    caption = f"The scorecard: {basis(card)} {_ERROR_KEY} {VERDICT_KEY if has_limits else ''}"
    paper.table(caption, header, rows, "numbers small cards scorecard", _ACROSS)


def _own_models_table(paper: Paper, findings: Findings, comparison: Comparison) -> None:
    """Each definition of risk has a column, and each candidate is held to its own limits."""
    objectives = {objective.figure: objective for card in findings.cards.values() for objective in card.objectives}
    columns = sorted(objectives.values(), key=lambda objective: objective.limit is None)
    rows = []
    for first, run in zip(_firsts(findings.cards), comparison.outcomes, strict=True):
        card, row = findings.cards[first["text"]], [first]
        own = {objective.figure: objective for objective in card.objectives}
        for column in columns:
            if objective := own.get(column.figure):
                cell = _cell(card, first["text"], objective)
                cell["note"] += "" if objective.limit is None else f", limit {objective.limit:g}"
            else:
                about, field = figure_path(column.figure)
                cell = {"text": number_text(about, run.statistics[about.name][field]), "note": "no limit"}
            row.append(cell)
        rows.append(row)
    header = ["Candidate", *(_heading(column, column.aim if column.limit is None else "") for column in columns)]
    scenario, spans = comparison.scenarios[0], " or ".join(dict.fromkeys(comparison.spans))
    futures = f"{scenario.sims:,} simulations with seed {scenario.seed}, over {spans}"
    caption = f"Each candidate on its own model and limits: {futures}. {_ERROR_KEY} {VERDICT_KEY}"
    paper.table(caption, header, rows, "numbers small cards scorecard", _ACROSS)


def _heading(objective: Objective, aim: str) -> dict[str, str]:
    return {"text": objective.name, "note": ", ".join(filter(None, (objective.statistic.unit, aim)))}


def _cell(card: Scorecard, candidate: str, objective: Objective) -> dict[str, Any]:
    found = card.score(candidate, objective.name)
    return {
        "text": found.marked,
        "note": "" if found.se is None else f"± {error_text(objective.statistic, found.se)}",
        "style": _STYLES.get(found.verdict, ""),
        "data": {"scored": candidate, "objective": objective.name},
    }
