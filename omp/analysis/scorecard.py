"""The scorecard: candidates × operating models × objectives, and what follows from it."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.analysis.cells import SHARED, CellCache, ReducedCell, pooled_figure, reduced_cells
from omp.analysis.pooling_notes import pooling_notes
from omp.analysis.tuning import BETA
from omp.base.errors import InputError, suggestion
from omp.base.progress import Progress
from omp.meeting.meeting import OWN_MODELS, Meeting, unused_name
from omp.meeting.objectives import ROUNDING, Objective
from omp.meeting.terms_file import terms_document
from omp.scenario.scenario import Scenario
from omp.stats.estimates import CLEAR, Estimate, Occurrences, chances_by_year
from omp.stats.reduction import has_yearly_chance
from omp.stats.summary import Statistic
from omp.stats.wording import UNDEFINED, difference_text, number_text

if TYPE_CHECKING:
    import xarray as xr

MET, NOT_MET, CLOSE = "met", "not met", "too close to call"
BETTER, WORSE, NEGLIGIBLE = "better", "worse", "negligible"
SPELT_OUT = (BETTER, WORSE, NEGLIGIBLE)
SIGNS = {MET: "✓", NOT_MET: "✗", CLOSE: "≈", "": ""}
"""The marks of the verdicts that aren't spelt out, so that none rests on colour alone."""

_EQUAL_CHANCES = 0.005
_EQUAL_SHARE = 0.02  # of the limit, for a figure that isn't a probability


@dataclass(frozen=True)
class Score:
    """A figure or a difference, as numbers and in words. What is undefined is None."""

    value: float | None
    se: float | None
    text: str
    verdict: str
    """Of a figure: ``MET``, ``NOT_MET`` or ``CLOSE``. Of a difference: see ``change_verdict``. Or empty."""
    met: bool | None = None
    """Whether the figure itself is within its limit, however close. None if it has no limit or is undefined."""

    @property
    def marked(self) -> str:
        """The text after its verdict's sign, or before a verdict that is spelt out."""
        if self.verdict in SPELT_OUT:
            return f"{self.text}, {self.verdict}"
        return f"{SIGNS[self.verdict]} {self.text}".strip()


def change_verdict(about: Statistic, change: Estimate, direction: int) -> str:
    """``CLOSE``, ``NEGLIGIBLE``, ``BETTER`` or ``WORSE``; or empty, with no change or no better ``direction``.

    Pairing can make a trifle certain. One that rounds to nothing at its figure's own precision is negligible.
    """
    if change.value is None:
        return ""
    if abs(change.value) < CLEAR * (change.se or 0):
        return CLOSE
    if not direction or abs(change.value) <= ROUNDING:
        return ""
    if float(number_text(about, change.value)) == 0:
        return NEGLIGIBLE
    return BETTER if change.value * direction > 0 else WORSE


class Scorecard:
    """Candidates, objectives and models are given by name. With no ``model``, a figure is the weighted one."""

    def __init__(
        self, meeting: Meeting, scenarios: Sequence[Scenario], live: str, cache: CellCache, progress: Progress | None
    ) -> None:
        self.meeting, self.live = meeting, live
        self.scenarios = {scenario.name: scenario for scenario in scenarios}
        self.candidates = list(self.scenarios)
        self.baseline = meeting.baseline or self.candidates[0]
        self.models = meeting.models
        self.objectives = meeting.objectives
        self.held = meeting.terms.held_objective(meeting.scenario)
        """The objective whose limit tuning aims at."""
        self.goal = next((objective for objective in self.objectives if objective.goal), None)
        """The objective that decides which candidate is best."""

        figures = list(dict.fromkeys(objective.figure for objective in (*self.objectives, self.held)))
        rows = reduced_cells(scenarios, self.models, figures, cache, progress)
        self._cache, self._cells = cache, dict(zip(self.candidates, rows, strict=True))
        self._weighted = {
            (candidate, figure): pooled_figure(row, figure, cache)
            for candidate, row in self._cells.items()
            for figure in figures
        }
        self.warnings = [OWN_MODELS] if meeting.own_models else []
        self.warnings += pooling_notes(meeting.scenario, self.models, self.objectives, rows)
        if not meeting.terms.objectives:
            self.warnings += meeting.scenario.risk.warnings()

    def objective(self, name: str) -> Objective:
        """The objective with a name."""
        return _named("objective", name, {objective.name: objective for objective in (self.held, *self.objectives)})

    def years(self, model: str | None = None) -> tuple[int, int]:
        """The first and last year that the statistics cover, in a model or in any of the weighted ones."""
        spans = [cell.facts.years for cell in self._row(self.candidates[0], model) if cell.weight or model]
        return min(first for first, _ in spans), max(last for _, last in spans)

    def estimate(self, candidate: str, objective: str, model: str | None = None) -> Estimate:
        """A figure with each simulation's part in its error."""
        cells, figure = self._row(candidate, model), self.objective(objective).figure
        return self._weighted[candidate, figure] if model is None else pooled_figure(cells, figure, self._cache)

    def score(self, candidate: str, objective: str, model: str | None = None) -> Score:
        """A figure, judged against its limit. Within two standard errors of it, it is too close to call."""
        about, estimate = self.objective(objective), self.estimate(candidate, objective, model)
        met, verdict = about.is_met(estimate.value), ""
        if met is not None:
            verdict = MET if met else NOT_MET
            if estimate.finite is not None and abs(estimate.finite - (about.limit or 0)) < CLEAR * (estimate.se or 0):
                verdict = CLOSE
        text = "never" if estimate.value == math.inf else number_text(about.statistic, estimate.finite)
        return Score(estimate.finite, estimate.se, text, verdict, met)

    def difference(self, candidate: str, objective: str, model: str | None = None, baseline: str = "") -> Score:
        """A figure less the baseline's, with its paired error. One that is exactly the same has no verdict."""
        about = self.objective(objective)
        theirs = self.estimate(baseline or self.baseline, objective, model)
        change = self.estimate(candidate, objective, model).minus(theirs)
        if change.value is None:
            return Score(None, None, UNDEFINED, "")
        verdict = change_verdict(about.statistic, change, about.direction)
        text = difference_text(about.statistic, {"value": change.value, "se": change.se})
        return Score(change.value, change.se, text, verdict)

    def by_year(self, candidate: str, objective: str, model: str | None = None) -> dict[int, Estimate]:
        """The chance in each year that an objective's condition holds."""
        about = self.objective(objective)
        if not has_yearly_chance(about.figure):
            raise InputError(f"'{about.name}' isn't the chance of something, so it has no chance by year.")
        cells = [cell for cell in self._row(candidate, model) if cell.weight or model]
        parts = [part for cell in cells if isinstance(part := cell.answers[about.figure].by_year, Occurrences)]
        return chances_by_year(parts, [cell.weight or 1 for cell in cells]) if len(parts) == len(cells) else {}

    def met(self, candidate: str, model: str | None = None) -> bool:
        """Whether a candidate is within every limit. An undefined figure isn't."""
        limited = [objective for objective in self.objectives if objective.limit is not None]
        return all(objective.is_met(self.estimate(candidate, objective.name, model).value) for objective in limited)

    def is_a_near_miss(self, candidate: str) -> bool:
        """Whether a candidate misses some limit, but none by more than Monte Carlo error."""
        limited = [objective for objective in self.objectives if objective.limit is not None]
        scores = [self.score(candidate, objective.name) for objective in limited]
        missed = [found for found in scores if not found.met]
        return bool(missed) and all(found.verdict == CLOSE for found in missed)

    def dominated_by(self, candidate: str) -> list[str]:
        """The candidates that are at least as good on every weighted objective, and better on one."""
        if self.meeting.own_models:
            return []
        own = self._merits(candidate)
        rivals = {name: self._merits(name) for name in self.candidates}
        return [
            name for name, their in rivals.items() if (their >= own - ROUNDING).all() and (their > own + ROUNDING).any()
        ]

    def ranking(self, model: str | None = None) -> list[str]:
        """The candidates that meet every limit, from the best on the first goal to the worst."""
        if self.goal is None or self.meeting.own_models:
            return []
        values = {name: self.estimate(name, self.goal.name, model).value for name in self.candidates}
        merits = {name: value * self.goal.direction for name, value in values.items() if value is not None}
        return sorted((name for name in merits if self.met(name, model)), key=lambda name: -merits[name])

    def best(self, model: str | None = None) -> str | None:
        """The first of ``ranking``, if any."""
        return next(iter(self.ranking(model)), None)

    def how_many(self, count: int) -> str:
        """Such as "2 of 3 candidates". It says so if one of those is the sliders' row, which nobody has pinned."""
        aside = " (counting the sliders)" if self.live and self.meeting.candidates else ""
        return f"{count} of {len(self.candidates)} candidates{aside}"

    def finding(self) -> str:
        """Who meets the limits and who is best, in sentences that claim nothing within Monte Carlo error."""
        if self.meeting.own_models:
            return "The candidates run on different models, so none is called best."
        passing = [name for name in self.candidates if self.met(name)]
        near = sum(map(self.is_a_near_miss, self.candidates))
        near_misses = [f"{near} {'misses' if near == 1 else 'miss'} only within Monte Carlo error."] if near else []
        if not passing:
            return " ".join(["No candidate meets every limit.", *near_misses])
        sentences = []
        if any(objective.limit is not None for objective in self.objectives):
            verb = "meets" if len(passing) == 1 else "meet"
            who = f"‘{passing[0]}’" if len(passing) == 1 else self.how_many(len(passing))
            sentences.append(f"{who} {verb} every limit.")
        sentences += near_misses
        best, *others = self.ranking() or passing
        if self.goal and others and self.best():
            ties = [name for name in others if self.difference(best, self.goal.name, None, name).verdict != BETTER]
            doubt = f", but can't be told apart from ‘{ties[0]}’" if ties else ""
            sentences.append(f"‘{best}’ is best on ‘{self.goal.name}’{doubt}.")
        close = [objective.name for objective in self.objectives if self.score(best, objective.name).verdict == CLOSE]
        if close:
            sentences.append(f"For ‘{best}’, ‘{close[0]}’ is within Monte Carlo error of its limit.")
        return " ".join(sentences)

    def unequal_risk(self) -> str:
        """A sentence if the pinned candidates that have a β differ in the objective that tuning holds; else empty."""
        tunable = [name for name, scenario in self.scenarios.items() if name != self.live and scenario.applies(BETA)]
        levels = {name: value for name in tunable if (value := self.estimate(name, self.held.name).finite) is not None}
        if len(levels) < 2 or self.meeting.own_models:
            return ""
        lowest, highest = min(levels, key=levels.__getitem__), max(levels, key=levels.__getitem__)
        gap = self.difference(highest, self.held.name, None, lowest)
        allowed = _EQUAL_CHANCES if self.held.statistic.is_probability else _EQUAL_SHARE * abs(self.held.limit or 0)
        if (gap.value or 0) <= allowed or gap.verdict == CLOSE:
            return ""
        low, high = (self.score(name, self.held.name).text for name in (lowest, highest))
        spread = f"‘{self.held.name}’ runs from {low} to {high}"
        return f"The candidates are at unequal risk: {spread}. Tuning to equal risk moves β, not α."

    def to_dict(self) -> dict[str, Any]:
        """The whole scorecard as plain data."""
        total = sum(model.weight for model in self.models)
        return {
            "candidates": [self._candidate_dict(name) for name in self.candidates],
            "baseline": self.baseline,
            "best": self.best(),
            "models": [
                {"name": model.name, "share": model.weight / total, "best": self.best(model.name)}
                for model in self.models
            ],
            "terms": terms_document(self.meeting.spelt_out_terms()),
            "sims": self.meeting.sims,
            "seed": self.meeting.seed,
            "warnings": [*filter(None, [self.unequal_risk()]), *self.warnings],
        }

    def _candidate_dict(self, name: str) -> dict[str, Any]:
        def figures(scores: dict[str, Score], *fields: str) -> dict[str, Any]:
            return {
                objective: {"value": found.value, "se": found.se} | {field: getattr(found, field) for field in fields}
                for objective, found in scores.items()
            }

        def scores(model: str | None = None) -> dict[str, Score]:
            return {objective.name: self.score(name, objective.name, model) for objective in self.objectives}

        differences = {objective.name: self.difference(name, objective.name) for objective in self.objectives}
        return {
            "name": name,
            "met": self.met(name),
            "dominated_by": self.dominated_by(name),
            "objectives": figures(scores(), "met", "verdict"),
            "models": {model.name: figures(scores(model.name)) for model in self.models},
            "differences": figures(differences, "verdict"),
        }

    def to_dataset(self) -> "xr.Dataset":
        """The scorecard over ``candidate``, ``model`` and ``objective``. What is undefined is NaN."""
        import xarray as xr

        document = self.to_dict()
        candidates = document["candidates"]

        def table(part: str, field: str, kind: type = float) -> tuple[Any, ...]:
            rows = [[found[field] for found in candidate[part].values()] for candidate in candidates]
            return ("candidate", "objective"), np.array(rows, kind)

        def cube(field: str) -> tuple[Any, ...]:
            rows = [
                [[found[field] for found in model.values()] for model in candidate["models"].values()]
                for candidate in candidates
            ]
            return ("candidate", "model", "objective"), np.array(rows, float)

        variables = {
            "value": table("objectives", "value"),
            "se": table("objectives", "se"),
            "verdict": table("objectives", "verdict", str),
            "difference": table("differences", "value"),
            "difference_se": table("differences", "se"),
            "model_value": cube("value"),
            "model_se": cube("se"),
            "met": ("candidate", [candidate["met"] for candidate in candidates]),
            "dominated": ("candidate", [bool(candidate["dominated_by"]) for candidate in candidates]),
        }
        labels = {
            "candidate": self.candidates,
            "model": [model.name for model in self.models],
            "objective": [objective.name for objective in self.objectives],
            "weight": ("model", [model.weight for model in self.models]),
            "label": ("objective", [objective.label for objective in self.objectives]),
            "aim": ("objective", [objective.aim for objective in self.objectives]),
        }
        attributes = {name: document[name] for name in ("baseline", "sims", "seed")} | {"best": self.best() or ""}
        attributes |= {name: json.dumps(document[name]) for name in ("terms", "warnings")}
        return xr.Dataset(variables, labels, attributes)

    def _row(self, candidate: str, model: str | None) -> list[ReducedCell]:
        row = _named("candidate", candidate, self._cells)
        if model is None:
            return row
        return [_named("model", model, {listed.name: cell for listed, cell in zip(self.models, row, strict=True)})]

    def _merits(self, candidate: str) -> np.ndarray:
        """Its figures, signed so that more is better. An undefined one is the worst there can be."""
        judging = [objective for objective in self.objectives if objective.direction]
        values = [(self._weighted[candidate, objective.figure].value, objective.direction) for objective in judging]
        return np.array([-math.inf if value is None else value * direction for value, direction in values])


def _named(kind: str, name: str, members: dict[str, Any]) -> Any:
    if name not in members:
        raise InputError(f"There is no {kind} called '{name}'.{suggestion(name, members)}")
    return members[name]


def score(meeting: Meeting, live: str = "", progress: Progress | None = None, cache: CellCache = SHARED) -> Scorecard:
    """Score a meeting's candidates on its terms. Only cells that the cache lacks are projected.

    With a name for it in ``live``, or with nothing pinned, the meeting's current scenario is a last row.
    """
    scenarios = list(meeting.candidates)
    if live or not scenarios:
        live = unused_name(live or meeting.scenario.name, meeting.names)
        scenarios.append(meeting.scenario.changed({"name": live}))
    return Scorecard(meeting, scenarios, live, cache, progress)
