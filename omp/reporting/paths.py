"""Operating-model files in a document that leaves this machine: named without their folders, and found again."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from omp.advice.short_term.settings import PAPER_MODELS
from omp.meeting.meeting import Exhibit, Meeting
from omp.meeting.terms_file import terms_document
from omp.model.files.finding import model_names

_BASE = "model.base"


def models_named(document: Any) -> list[str]:
    """Every operating model that plain data names, in a scenario, a change to one, terms or a grid's axis."""
    return list(dict.fromkeys(base for base in _bases(document) if base and isinstance(base, str)))


def model_files(document: Any) -> list[str]:
    """Those of ``models_named`` that aren't bundled."""
    return [base for base in models_named(document) if base not in model_names()]


def _bases(value: Any) -> Iterator[Any]:
    if isinstance(value, Mapping):
        yield value.get(_BASE)
        if isinstance(value.get("model"), Mapping):
            yield value["model"].get("base")
        elif isinstance(value.get("model"), list):  # terms
            yield from (model.get("base") for model in value["model"] if isinstance(model, Mapping))
        elif isinstance(value.get("model"), str) and value["model"] not in PAPER_MODELS:  # a short-term projection's
            yield value["model"]
        if value.get("key") == _BASE and isinstance(value.get("values"), list | tuple):
            yield from value["values"]
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _bases(item)


def short_names(paths: Iterable[str]) -> dict[str, str]:
    """Each path's file name. Files that share one keep just enough of their folders to tell them apart."""
    parsed = {path: PureWindowsPath(path) for path in paths}
    parts = {path: whole.parts[1:] if whole.anchor else whole.parts for path, whole in parsed.items()}
    places = {path: Path(path).absolute() for path in parts}
    names = {}
    for path, own in parts.items():
        others = [other_parts for other, other_parts in parts.items() if places[other] != places[path]]
        length = next(
            (n for n in range(1, len(own)) if all(other_parts[-n:] != own[-n:] for other_parts in others)), len(own)
        )
        name = "/".join(own[-length:])
        names[path] = f"./{name}" if name in model_names() else name
    return names


def meeting_names(meeting: Meeting, *others: Any) -> dict[str, str]:
    """``short_names`` of the model files in a meeting, and in any other plain data."""
    scenarios = [candidate.to_dict() for candidate in (meeting.scenario, *meeting.candidates)]
    inputs = [exhibit.inputs for exhibit in meeting.exhibits]
    return short_names(model_files([scenarios, terms_document(meeting.terms), inputs, others]))


def shortened(exhibit: Exhibit, names: Mapping[str, str]) -> Exhibit:
    """An exhibit ``without_folders``."""
    return Exhibit(**without_folders(vars(exhibit), names))


def without_folders(document: Any, names: Mapping[str, str]) -> Any:
    """Plain data with each path of ``names`` shortened wherever it stands, in labels and warnings too."""
    paths = sorted((path for path, name in names.items() if path != name), key=len, reverse=True)
    if not paths:
        return document
    pattern = re.compile("|".join(map(re.escape, paths)))
    return _each_text(document, lambda text: pattern.sub(lambda found: names[found[0]], text))


def with_folders(document: Any, paths: Mapping[str, str], key: str = "") -> Any:
    """Plain data in which each model file has its path here, from ``paths``. Labels keep the short names."""
    if isinstance(document, Mapping):
        keys = {"values": _BASE} if document.get("key") == _BASE else {}
        return {name: with_folders(item, paths, keys.get(name) or name) for name, item in document.items()}
    if isinstance(document, list):
        return [with_folders(item, paths, key) for item in document]
    return paths.get(document, document) if key in ("base", "model", _BASE) and isinstance(document, str) else document


def _each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, Mapping):
        return {_each_text(key, change): _each_text(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_each_text(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
