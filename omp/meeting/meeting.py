"""A meeting: the scenario under discussion, the candidates pinned so far, and the results kept for the report."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.base.limits import require_within
from omp.meeting.exhibit import Exhibit
from omp.meeting.objectives import Objective
from omp.meeting.report_plan import ReportPlan
from omp.meeting.shared_model import differing_keys, on_model_of, shared_settings
from omp.meeting.terms import BASE, Terms, WeightedModel
from omp.observed.public import public_observations
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

__all__ = ["MAX_CANDIDATES", "OWN_MODELS", "Exhibit", "Meeting", "unused_name"]

MAX_CANDIDATES = 100
MAX_EXHIBITS = 200
MAX_NAME_LENGTH = 120
_HOLD_SWITCHES = {"rule.beta": "hold_risk", "rule.alpha": "hold_anchovy_risk"}
OWN_MODELS = (
    "These candidates keep their own operating models, years and risk limits, so they may differ by more than their "
    "rules. Put them on one model to compare them."
)


@dataclass(frozen=True)
class Meeting:
    """Immutable: each method returns a new meeting, as ``dataclasses.replace`` does for the plain fields.

    Candidates are scenarios with distinct names. They take the current scenario's seed, number of simulations,
    nature and risk limits, so that they differ only in their rules. The ``terms`` may lay several models over that
    nature. ``baseline`` names one candidate, the first unless chosen. Change no scenario held here in place; use
    ``Scenario.changed``.
    """

    scenario: Scenario = field(default_factory=Scenario)
    candidates: tuple[Scenario, ...] = ()
    baseline: str | None = None
    title: str = ""
    author: str = ""
    date: str = ""
    notes: str = ""
    hold_risk: bool = False
    exhibits: tuple[Exhibit, ...] = ()
    terms: Terms = field(default_factory=Terms)
    own_models: bool = False
    """The candidates came with different nature or risk limits, and keep them until ``on_one_model``."""
    observations: ObservationTable = field(default_factory=public_observations)
    """The real surveys, catches and TACs, for the year's advice and the dots on the fans."""
    report_plan: ReportPlan = field(default_factory=ReportPlan)
    hold_anchovy_risk: bool = False
    """The sidebar tunes α to the anchovy risk limit, as it tunes β under ``hold_risk``."""

    def __post_init__(self) -> None:
        require_within(len(self.candidates), MAX_CANDIDATES, "candidates")
        require_within(len(self.exhibits), MAX_EXHIBITS, "exhibits")
        object.__setattr__(self, "candidates", tuple(map(self._joined, self.candidates)))
        object.__setattr__(self, "own_models", self.own_models and bool(self.candidates))
        object.__setattr__(self, "exhibits", tuple(self.exhibits))
        names = self.names
        for name in names:
            if not name.strip() or len(name) > MAX_NAME_LENGTH:
                raise InputError(f"A candidate needs a name of 1 to {MAX_NAME_LENGTH} characters.")
            if names.count(name) > 1:
                raise InputError(f"There is already a candidate called '{name}'.")
        if self.baseline is None:
            object.__setattr__(self, "baseline", names[0] if names else None)
        elif self.baseline not in names:
            raise InputError(f"The baseline '{self.baseline}' is not one of the candidates.")

    def _joined(self, candidate: Scenario) -> Scenario:
        if not self.own_models:
            return on_model_of(candidate, self.scenario)
        is_paired = (candidate.seed, candidate.sims) == (self.seed, self.sims)
        return candidate if is_paired else candidate.changed({"seed": self.seed, "sims": self.sims})

    @classmethod
    def of(cls, scenarios: Iterable[Scenario]) -> "Meeting":
        """A meeting with each scenario pinned whole, and the first as current. A repeated name gets a number."""
        first, *others = scenarios
        meeting = cls(first.changed())
        for scenario in (first, *others):
            meeting = meeting.pin_whole(unused_name(scenario.name, meeting.names), scenario)
        return meeting

    @property
    def seed(self) -> int:
        """The seed that every candidate shares."""
        return self.scenario.seed

    @property
    def sims(self) -> int:
        """The number of simulations that every candidate shares."""
        return self.scenario.sims

    @property
    def names(self) -> list[str]:
        """The candidates' names, in the order pinned."""
        return [candidate.name for candidate in self.candidates]

    @property
    def held_keys(self) -> tuple[str, ...]:
        """The settings that the sidebar tunes to their limits at every change."""
        return tuple(key for key, switch in _HOLD_SWITCHES.items() if getattr(self, switch))

    def holding(self, keys: Collection[str]) -> "Meeting":
        """Hold these of ``rule.beta`` and ``rule.alpha`` at their limits, and not the other."""
        switches: dict[str, Any] = {switch: key in keys for key, switch in _HOLD_SWITCHES.items()}
        return replace(self, **switches)

    @property
    def models(self) -> tuple[WeightedModel, ...]:
        """The terms' models, or else the current scenario's."""
        return self.terms.models_for(self.scenario)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """The terms' objectives, or else the usual ones, with the current scenario's risk limits."""
        return self.terms.objectives_for(self.scenario)

    def spelt_out_terms(self) -> Terms:
        """The terms with the objectives in force, and with all that each model takes from the current scenario."""
        usual = _usual_settings()
        nature = {
            key: value
            for key, value in shared_settings(self.scenario).items()
            if key == BASE or (key.startswith("model.") and value != usual[key])
        }
        models = (model.laid_over(nature, self.scenario) for model in self.models)
        return Terms(self.terms.name, tuple(models), self.objectives)

    def with_terms(self, terms: Terms) -> "Meeting":
        """Judge on other terms, if they can be run with the current scenario."""
        terms.check(self.scenario)
        return replace(self, terms=terms)

    def with_models(self, models: Iterable[WeightedModel]) -> "Meeting":
        """List other models. With none, the current scenario's serves."""
        return self.with_terms(replace(self.terms, models=tuple(models)))

    def with_objectives(self, objectives: Iterable[Objective]) -> "Meeting":
        """List other objectives. With none, the usual ones serve."""
        return self.with_terms(replace(self.terms, objectives=tuple(objectives)))

    def on_one_model(self) -> "Meeting":
        """Give every candidate the current scenario's nature and risk limits in place of its own."""
        return replace(self, own_models=False)

    def candidate(self, name: str) -> Scenario:
        """A copy of the candidate with a name."""
        return self.candidates[self._index(name)].changed()

    def with_scenario(self, scenario: Scenario) -> "Meeting":
        """Another current scenario. The candidates follow it in all but their rules."""
        return replace(self, scenario=scenario)

    def pin(self, name: str, scenario: Scenario | None = None) -> "Meeting":
        """Add a copy of the current scenario, or of another, as a candidate."""
        pinned = (scenario or self.scenario).changed({"name": name.strip()})
        return replace(self, candidates=(*self.candidates, pinned))

    def pin_whole(self, name: str, scenario: Scenario) -> "Meeting":
        """Add a candidate that keeps its own nature and risk limits. If they differ, every candidate then does."""
        own_models = self.own_models or bool(differing_keys(scenario, self.scenario))
        pinned = scenario.changed({"name": name.strip()})
        return replace(self, candidates=(*self.candidates, pinned), own_models=own_models)

    def rename(self, name: str, new_name: str) -> "Meeting":
        """Give a candidate another name."""
        candidates, new_name = list(self.candidates), new_name.strip()
        candidates[self._index(name)] = self.candidate(name).changed({"name": new_name})
        baseline = new_name if self.baseline == name else self.baseline
        return replace(self, candidates=tuple(candidates), baseline=baseline)

    def remove(self, name: str) -> "Meeting":
        """Drop a candidate. If it was the baseline, the first one left takes over."""
        index = self._index(name)
        left = self.candidates[:index] + self.candidates[index + 1 :]
        return replace(self, candidates=left, baseline=None if self.baseline == name else self.baseline)

    def with_baseline(self, name: str) -> "Meeting":
        """Measure differences from another candidate."""
        return replace(self, baseline=self.names[self._index(name)])

    def keep(self, exhibit: Exhibit) -> "Meeting":
        """Keep a result for the report, unless the very same one is kept already."""
        return self if exhibit in self.exhibits else replace(self, exhibits=(*self.exhibits, exhibit))

    def discard(self, index: int) -> "Meeting":
        """Drop a kept result."""
        return replace(self, exhibits=self.exhibits[:index] + self.exhibits[index + 1 :])

    def _index(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no candidate called '{name}'.{suggestion(name, self.names)}")
        return self.names.index(name)


@cache
def _usual_settings() -> dict[str, Any]:
    return shared_settings(Scenario())


def unused_name(name: str, taken: Iterable[str]) -> str:
    """``name``, or ``name (2)`` and so on if it is taken."""
    taken, name = set(taken), name.strip()[: MAX_NAME_LENGTH - 6].strip() or "Candidate"
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(option for option in (name, *numbered) if option not in taken)
