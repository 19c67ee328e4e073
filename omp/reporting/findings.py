"""A meeting's findings: the sentences made from its numbers, and the user's own wording in their place."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from omp.analysis.scorecard import Scorecard, score
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting
from omp.meeting.report_plan import ReportPlan
from omp.reporting.projected import reported, reported_scorecard
from omp.reporting.sentences import NOT_RANKED, limit_sentences, scorecard_sentences

STALE = (
    "The numbers have changed since the findings were edited. Page one gives sentences made from the present "
    "numbers, and then the edited wording, marked as out of date."
)


@dataclass(frozen=True)
class Findings:
    """What the numbers say."""

    paragraphs: list[str]
    card: Scorecard | None
    """There is none for candidates on their own models, unless terms were set."""
    cards: Mapping[str, Scorecard]
    """The scorecard that each candidate is judged by: ``card``, or else one of its own."""

    @property
    def digest(self) -> str:
        """It changes whenever a sentence does, or any figure or verdict of the scorecard as printed, on any model."""
        figures = [
            [
                name,
                objective.name,
                objective.figure,
                objective.aim,
                model,
                card.score(name, objective.name, model).marked,
            ]
            for name, card in self.cards.items()
            for objective in card.objectives
            for model in (None, *(listed.name for listed in card.models))
        ]
        return hashlib.sha256(json.dumps([self.paragraphs, figures]).encode()).hexdigest()[:16]

    @property
    def text(self) -> str:
        """The paragraphs as a list for the user to edit, which reads the same when it is rendered."""
        return "\n".join("- " + paragraph.replace("*", r"\*") for paragraph in self.paragraphs)

    def reworded(self, plan: ReportPlan, text: str) -> ReportPlan:
        """A plan with the user's wording of these findings. No text, or just the same text, is no edit."""
        if text.strip() in ("", self.text):
            return replace(plan, findings="", written_for="")
        return replace(plan, findings=text, written_for=self.digest)

    def outdates(self, plan: ReportPlan) -> bool:
        """Whether a plan has wording that was written for other numbers."""
        return bool(plan.findings.strip()) and plan.written_for != self.digest


def findings_of(meeting: Meeting, progress: Progress | None = None) -> Findings:
    """Score the candidates that a report covers, and put the result in words."""
    if card := reported_scorecard(meeting, progress):
        return Findings(scorecard_sentences(card), card, dict.fromkeys(card.candidates, card))
    scenarios = reported(meeting)
    cards = {
        scenario.name: score(Meeting.of([scenario]), progress=part(progress, place, len(scenarios)))
        for place, scenario in enumerate(scenarios)
    }
    if len(cards) == 1:
        return Findings(scorecard_sentences(cards[scenarios[0].name]), None, cards)
    return Findings([limit_sentences(cards), NOT_RANKED], None, cards)
