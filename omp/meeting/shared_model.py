"""What belongs to the meeting and not to a candidate: nature, the years and the definition of risk."""

from collections.abc import Sequence
from typing import Any

from omp.meeting.terms import BASE, Terms
from omp.scenario.scenario import Scenario

CANDIDATES_OWN = "model.fleet.min_west_share"
"""The one ``model.*`` key that stays with a candidate, since the red-flag paper treats it as part of one."""


def is_shared(key: str) -> bool:
    """Whether a scenario key is the meeting's."""
    return key.startswith(("model.", "risk.")) and key != CANDIDATES_OWN


def shared_settings(scenario: Scenario) -> dict[str, Any]:
    """A scenario's values of the keys that are the meeting's."""
    return {key: value for key, value in scenario.flat().items() if is_shared(key)}


def differing_keys(candidate: Scenario, scenario: Scenario) -> list[str]:
    """The meeting's keys in which a candidate differs from a scenario."""
    theirs = shared_settings(scenario)
    return [key for key, value in shared_settings(candidate).items() if value != theirs[key]]


def on_model_of(candidate: Scenario, scenario: Scenario) -> Scenario:
    """A candidate's rule with a scenario's nature, risk limits, seed and number of simulations."""
    wanted = shared_settings(scenario) | {"seed": scenario.seed, "sims": scenario.sims}
    own = candidate.flat()
    return candidate if all(own[key] == value for key, value in wanted.items()) else candidate.changed(wanted)


def set_aside_notes(candidates: Sequence[Scenario], scenario: Scenario, terms: Terms) -> list[str]:
    """A note for each candidate that would lose settings of its own by running on a meeting's models."""
    shared, notes = shared_settings(scenario), []
    models = [shared | dict(model.settings) for model in terms.models] or [shared]
    for candidate in candidates:
        lost = []
        for key, value in shared_settings(candidate).items():
            kept = [model[key] == value for model in models]
            is_its_own = value != shared[key] or (key == BASE and not any(kept))
            is_judged = not (key.startswith("risk.") and terms.objectives)
            if is_its_own and is_judged and not all(kept):
                lost.append(f"{key} = {'unset' if value is None else value}")
        if lost:
            notes.append(
                f"Every candidate runs on the same models and definition of risk, so these settings of "
                f"'{candidate.name}' are set aside: {', '.join(lost)}."
            )
    return notes
