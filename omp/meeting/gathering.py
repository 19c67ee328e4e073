"""Making one meeting of the scenarios and terms that a command or a script names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from omp.base.errors import InputError
from omp.meeting.file import SUFFIX, read_meeting
from omp.meeting.meeting import Meeting
from omp.meeting.shared_model import is_shared, set_aside_notes, shared_settings
from omp.meeting.terms import Terms, placed
from omp.meeting.terms_file import read_terms
from omp.scenario.loading import load
from omp.scenario.naming import described, with_changes
from omp.scenario.scenario import Scenario

Source = str | Path | Scenario
"""A scenario, a preset's name, or the file of a scenario, a meeting or a report."""


@dataclass(frozen=True)
class Gathered:
    """A meeting, and what its maker must be told."""

    meeting: Meeting
    notes: list[str]
    is_saved: bool = False
    """It began as a saved meeting, whose nature the room chose."""


def gather(sources: Sequence[Source], changes: Mapping[str, Any], baseline: str | None = None) -> Gathered:
    """The candidates, each still on its own model, with ``changes`` made. The first saved meeting brings its terms.

    The ``baseline`` may be named as it was before the changes, or after them.
    """
    if not sources:
        raise InputError("Name at least one scenario.")
    originals: list[Scenario] = []
    scenarios: list[Scenario] = []
    first_saved, saved_baseline = None, 0
    for source in sources:
        if isinstance(source, Scenario) or Path(source).suffix.lower() not in (SUFFIX, ".html", ".htm"):
            originals.append(source if isinstance(source, Scenario) else load(source))
            scenarios.append(with_changes(originals[-1], changes))
            continue
        saved = read_meeting(source)
        if not saved.candidates:
            raise InputError(f"{source}: the meeting has no pinned candidates.")
        if first_saved is None:
            first_saved, saved_baseline = saved, len(originals) + saved.names.index(saved.baseline or "")
        originals += saved.candidates
        scenarios += [changed_candidate(candidate, changes) for candidate in saved.candidates]
    meeting, names_before = Meeting.of(scenarios), Meeting.of(originals).names
    notes = []
    if any((scenario.seed, scenario.sims) != (meeting.seed, meeting.sims) for scenario in scenarios):
        notes.append(
            f"Every candidate takes the first one's seed ({meeting.seed}) and number of simulations ({meeting.sims})."
        )
    if baseline is None:
        baseline = meeting.names[saved_baseline]
    elif baseline not in meeting.names and baseline in names_before:
        baseline = meeting.names[names_before.index(baseline)]
    meeting = meeting.with_baseline(baseline)
    if first_saved is None:
        return Gathered(meeting, notes)
    shared = shared_settings(first_saved.scenario.changed(changes))
    if not first_saved.own_models and shared != shared_settings(meeting.scenario):
        meeting = replace(meeting, scenario=meeting.scenario.changed(shared), own_models=True)
    meeting = replace(meeting, terms=first_saved.terms, observations=first_saved.observations)
    return Gathered(meeting, notes, not first_saved.own_models)


def changed_candidate(candidate: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """A meeting's candidate, named for these changes alone. Running on the meeting's model is no change to it."""
    changed = candidate.changed(changes)
    return changed if "name" in changes else described(changed, [candidate])


def on_terms(gathered: Gathered, source: str | Path | None, changes: Mapping[str, Any]) -> Gathered:
    """Every candidate on the same models: those of the terms that ``source`` names, or else of the meeting's own.

    Beneath listed models lie the default settings with ``changes`` made, or a saved meeting's nature. With none
    listed, the first candidate's model serves.
    """
    meeting = gathered.meeting
    terms = meeting.terms if source is None else read_terms(source)
    scenario = meeting.scenario
    if not gathered.is_saved:
        scenario = scenario.changed(shared_settings((meeting.candidates or (scenario,))[0]))
        if terms.models:
            plain = Scenario().changed({key: value for key, value in changes.items() if key.startswith("model.")})
            nature = {key: value for key, value in shared_settings(plain).items() if key.startswith("model.")}
            scenario = scenario.changed(nature)
    with placed(str(source or "The meeting's terms")):
        terms.check(scenario)
    notes = [*gathered.notes, *set_aside_notes(meeting.candidates, scenario, terms), *_overridden(terms, changes)]
    return Gathered(replace(meeting, scenario=scenario, terms=terms, own_models=False), notes, gathered.is_saved)


def _overridden(terms: Terms, changes: Mapping[str, Any]) -> list[str]:
    notes = []
    for key in changes:
        if terms.fixes(key):
            notes.append(f"The {key} that was set has no effect, because every model in the terms sets its own.")
        elif is_shared(key) and key.startswith("risk.") and terms.objectives:
            notes.append(f"The {key} that was set has no effect on the scores, because the terms list the objectives.")
    return notes
