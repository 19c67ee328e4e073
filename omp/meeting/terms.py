"""A meeting's terms: the weighted operating models and the objectives that every candidate is judged on."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.base.limits import require_within
from omp.base.numerals import is_finite_number
from omp.meeting.objectives import Objective, default_objectives, require_name
from omp.model.files.finding import load_model
from omp.scenario.scenario import Scenario
from omp.stats.question_notes import projected_years

MAX_MODELS = 50
MAX_OBJECTIVES = 30
BASE = "model.base"
_RECRUITMENT = "model.recruitment"


@dataclass(frozen=True)
class WeightedModel:
    """The ``model.*`` settings that one model lays over the meeting's. A weight of 0 makes it a robustness test."""

    name: str
    weight: float = 1.0
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_name(self.name)
        if not is_finite_number(self.weight) or not 0 <= self.weight <= 1e9:
            raise InputError(f"`weight` must be a number from 0 to a billion, not {self.weight!r:.40}.")
        object.__setattr__(self, "weight", float(self.weight))
        for key in self.settings:
            if not key.startswith("model."):
                raise InputError(f"'{key}' is not a setting of the model.")
        if self.settings:
            trial = Scenario().changed(self.settings)
            object.__setattr__(self, "settings", {key: trial.get(key) for key in self.settings})

    def changes(self, scenario: Scenario) -> dict[str, Any]:
        """What it changes in a scenario. If it lacks the scenario's recruitment curve, it keeps its own."""
        changes, curve = dict(self.settings), scenario.model.recruitment
        if BASE in changes and curve != "as-model" and not load_model(changes[BASE]).has(curve):
            changes.setdefault(_RECRUITMENT, "as-model")
        return changes

    def laid_over(self, nature: Mapping[str, Any], scenario: Scenario) -> "WeightedModel":
        """This model, with the ``nature`` that it takes from a scenario made its own."""
        whole = copy(self)  # all of these values have been checked, which is slow
        object.__setattr__(whole, "settings", {**nature, **self.changes(scenario)})
        return whole

    def under(self, scenario: Scenario) -> Scenario:
        """A copy of a scenario that runs on this model."""
        return scenario.changed(self.changes(scenario))


@dataclass(frozen=True)
class Terms:
    """Immutable: change it with ``dataclasses.replace``. With no models or no objectives, the scenario's serve."""

    name: str = ""
    models: tuple[WeightedModel, ...] = ()
    objectives: tuple[Objective, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError("`name` must be text in quotes.")
        for kind, most in (("models", MAX_MODELS), ("objectives", MAX_OBJECTIVES)):
            members = tuple(getattr(self, kind))
            object.__setattr__(self, kind, members)
            require_within(len(members), most, kind)
            names = [member.name for member in members]
            for name in names:
                if names.count(name) > 1:
                    raise InputError(f"Two {kind} are called '{name}'. Give each its own name.")
        if self.models and not any(model.weight for model in self.models):
            raise InputError("No model has a weight above zero, so there is nothing to average.")

    def models_for(self, scenario: Scenario) -> tuple[WeightedModel, ...]:
        """The listed models, or else the scenario's own, under its operating model's name."""
        return self.models or (WeightedModel(scenario.model.operating().info.name.strip()[:120] or "Model"),)

    def objectives_for(self, scenario: Scenario) -> tuple[Objective, ...]:
        """The listed objectives, or else the usual ones, with the scenario's risk limits."""
        return self.objectives or default_objectives(scenario)

    def held_objective(self, scenario: Scenario) -> Objective:
        """The objective that tuning holds at its limit: the first with one, or else the scenario's sardine risk."""
        objectives = (*self.objectives, default_objectives(scenario)[0])
        return next(objective for objective in objectives if objective.limit is not None)

    def with_weight(self, name: str, weight: float) -> "Terms":
        """Give a model another weight."""
        names = [model.name for model in self.models]
        if name not in names:
            raise InputError(f"There is no model called '{name}'.{suggestion(name, names)}")
        models = (replace(model, weight=weight) if model.name == name else model for model in self.models)
        return replace(self, models=tuple(models))

    def with_bases(self, locate: Callable[[str], str]) -> "Terms":
        """The same terms, with each operating model's name or file passed through ``locate``."""

        def located(model: WeightedModel) -> WeightedModel:
            if BASE not in model.settings or (base := locate(model.settings[BASE])) == model.settings[BASE]:
                return model
            return replace(model, settings={**model.settings, BASE: base})

        return replace(self, models=tuple(map(located, self.models)))

    def fixes(self, key: str) -> bool:
        """Whether every listed model sets a key itself, so that the meeting's own value of it does nothing."""
        return bool(self.models) and all(key in model.settings for model in self.models)

    def check(self, scenario: Scenario) -> None:
        """Refuse terms that can't be run with a scenario's nature. This opens each operating model."""
        for model in self.models_for(scenario):
            with placed(f"model '{model.name}'"):
                settings = model.under(scenario).model
                settings.statistics_years()
                if settings.recruitment not in settings.recruitments():
                    raise InputError(f"'{settings.base}' has no parameters for recruitment = {settings.recruitment}.")
            for objective in self.objectives:
                if objective.question:
                    with placed(f"objective '{objective.name}', on the model '{model.name}'"):
                        objective.question.require_within(*projected_years(settings))


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Begin the message of any bad input within the block with where it stands."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
