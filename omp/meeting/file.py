"""The meeting file: one JSON document that holds every setting of every candidate."""

import json
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, TypeVar

from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_TEXT_BYTES, MAX_UPLOAD_BYTES, require_within
from omp.base.version import VERSION
from omp.files.atomic import write_text
from omp.files.text import decode, read_bytes, require_few_values, require_size
from omp.meeting.meeting import MAX_CANDIDATES, Exhibit, Meeting
from omp.meeting.report_data import is_page, report_document
from omp.meeting.report_plan import ReportPlan
from omp.meeting.shared_model import differing_keys
from omp.meeting.terms import Terms
from omp.meeting.terms_file import terms_document, terms_from
from omp.observed.public import public_observations
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

FORMAT = 2
KIND = "omp-meeting"
SUFFIX = ".json"

_PLAIN: dict[str, type] = {"title": str, "author": str, "date": str, "notes": str, "hold_risk": bool}
_ENTRIES = {"kind", "format", "version", "seed", "sims", "baseline", "scenario", "candidates", "exhibits", *_PLAIN}
_ADDED_IN_FORMAT_2 = {"terms", "own_models", "observations", "report", "hold_anchovy_risk"}
_WORDS = {str: "text", bool: "true or false", list: "a list", dict: "a mapping", int: "a whole number"}

Part = TypeVar("Part")


def meeting_text(meeting: Meeting) -> str:
    """A meeting as the text of its file. One too large to be opened again is refused."""
    document = {
        "kind": KIND,
        "format": FORMAT,
        "version": VERSION,
        **{name: getattr(meeting, name) for name in _PLAIN},
        "hold_anchovy_risk": meeting.hold_anchovy_risk,
        "seed": meeting.seed,
        "sims": meeting.sims,
        "baseline": meeting.baseline,
        "scenario": _settings(meeting.scenario),
        "candidates": [_settings(candidate) for candidate in meeting.candidates],
        "own_models": meeting.own_models,
        "terms": terms_document(meeting.terms),
        "observations": meeting.observations.to_dict(),
        "report": meeting.report_plan.to_dict(),
        "exhibits": [asdict(exhibit) for exhibit in meeting.exhibits],
    }
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    data = text.encode("utf-8", "replace")
    require_size(len(data), "The meeting", MAX_TEXT_BYTES)
    require_few_values(text, "The meeting")
    return data.decode()


def parse_meeting(text: str | bytes, source: str = "The meeting") -> Meeting:
    """A meeting from its file's text or bytes, or a report's. No other file is opened, not even an operating model."""
    if is_page(text):
        text = json.dumps(report_document(text, source).get("meeting"))
    require_size(len(text), source, MAX_TEXT_BYTES)
    text = decode(text, source) if isinstance(text, bytes) else text
    require_few_values(text, source)
    try:
        return _meeting(json.loads(text))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: is damaged, or isn't a meeting file: {place}: {error.msg}.") from error
    except InputError as error:
        raise InputError(f"{source}: {error}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{source}: is damaged: it is nested too deeply or holds an endless number.") from error


def read_meeting(path: str | Path) -> Meeting:
    """Open a meeting file, or the meeting in a report."""
    return parse_meeting(read_bytes(path, MAX_UPLOAD_BYTES), str(path))


def write_meeting(meeting: Meeting, path: str | Path) -> None:
    """Save a meeting, whole or not at all."""
    write_text(path, meeting_text(meeting))


def _settings(scenario: Scenario) -> dict[str, Any]:
    return {key: value for key, value in scenario.to_dict().items() if key not in ("seed", "sims")}


def _entry(document: dict[str, Any], name: str, kind: type, default: Any = None) -> Any:
    value = document.get(name, default)
    if type(value) is not kind:
        raise InputError(f"`{name}` must be {_WORDS[kind]}." if name in document else f"has no `{name}`.")
    return value


def _known(document: dict[str, Any], names: set[str]) -> None:
    for name in document.keys() - names:
        raise InputError(f"has the unknown entry '{name}'.{suggestion(name, names)}")


def _part(place: str, document: Any, read: Callable[[dict[str, Any]], Part]) -> Part:
    try:
        if not isinstance(document, dict):
            raise InputError("must be a mapping.")
        return read(document)
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def _exhibit(document: dict[str, Any]) -> Exhibit:
    _known(document, {field.name for field in fields(Exhibit)})
    return Exhibit(**document | {name: _entry(document, name, str) for name in ("kind", "title")})


def _observations(document: dict[str, Any]) -> ObservationTable:
    if "observations" not in document:
        return public_observations()
    return ObservationTable.from_dict(document["observations"], "observations")


def _meeting(document: Any) -> Meeting:
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise InputError(f'isn\'t a meeting file: it lacks `"kind": "{KIND}"`.')
    if (version := _entry(document, "format", int)) not in (1, FORMAT):
        raise InputError(f"has format {version}, but this version of OMP Explorer reads formats 1 and {FORMAT}.")
    _known(document, _ENTRIES if version == 1 else _ENTRIES | _ADDED_IN_FORMAT_2)
    shared = {name: _entry(document, name, int) for name in ("seed", "sims")}
    Scenario().changed(shared)

    def scenario(settings: dict[str, Any]) -> Scenario:
        return Scenario.from_dict(settings | shared)

    candidates, exhibits = _entry(document, "candidates", list), _entry(document, "exhibits", list, [])
    require_within(len(candidates), MAX_CANDIDATES, "candidates")
    current = _part("scenario", _entry(document, "scenario", dict), scenario)
    pinned = tuple(_part(f"candidate {n}", entry, scenario) for n, entry in enumerate(candidates, 1))
    # In format 1 every candidate had a model of its own. No file loses one by being opened.
    differ = any(differing_keys(candidate, current) for candidate in pinned)
    return Meeting(
        scenario=current,
        candidates=pinned,
        own_models=_entry(document, "own_models", bool, False) or differ,
        hold_anchovy_risk=_entry(document, "hold_anchovy_risk", bool, False),
        terms=_part("terms", document["terms"], terms_from) if "terms" in document else Terms(),
        observations=_observations(document),
        report_plan=_part("report", document.get("report", {}), ReportPlan.from_dict),
        baseline=None if document.get("baseline") is None else _entry(document, "baseline", str),
        exhibits=tuple(_part(f"exhibit {n}", entry, _exhibit) for n, entry in enumerate(exhibits, 1)),
        **{name: _entry(document, name, kind, kind()) for name, kind in _PLAIN.items()},
    )
