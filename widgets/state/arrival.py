"""The meeting that a new page begins with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.autosaves import read_autosave
from omp.meeting.links import TOKEN, parse_link
from omp.meeting.meeting import Meeting
from omp.scenario.loading import load

from .access import Access
from .background import Cancelled, explanation
from .runs import Run, project_meeting

FIRST_PRESET = "red-flag-150"


@dataclass(frozen=True)
class Arrival:
    """A meeting and its run, the autosave that it came from, and what was wrong with the address."""

    meeting: Meeting
    run: Run
    token: str | None
    problems: str


def arrive(arguments: Mapping[str, Sequence[str]], access: Access, progress: Progress | None = None) -> Arrival:
    """Project what an address asks for; failing that, its autosave; and failing that, the first preset."""
    token, problems = arguments.get(TOKEN, [None])[0], []
    saved = link = None
    try:
        saved = None if token is None else read_autosave(token)
    except InputError as error:
        problems.append(f"No meeting was restored. {error}")
    try:
        link = parse_link(arguments)
    except InputError as error:
        problems.append(f"The address is damaged, so its scenario wasn't loaded: {error}")
    tries = [(saved, "The autosaved meeting")] if saved else []
    if link:
        holds: dict[str, Any] = {"hold_risk": link.hold_risk, "hold_anchovy_risk": link.hold_anchovy_risk}
        tries.insert(0, (replace(saved or Meeting(), scenario=link.scenario, **holds), "The address"))
    for meeting, source in tries:
        try:
            meeting, run = project_meeting(access.admit_meeting(meeting, {}), progress)
        except Cancelled:
            raise
        except Exception as error:
            problems.append(f"{source} can't be opened, so nothing has changed. {explanation(error)}")
        else:
            return Arrival(meeting, run, token if saved else None, " ".join(problems)[:1000])
    meeting, run = project_meeting(Meeting(load(FIRST_PRESET)), progress)
    return Arrival(meeting, run, None, " ".join(problems)[:1000])
