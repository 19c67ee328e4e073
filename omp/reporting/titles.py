"""Titles that tell kept results apart."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from omp.meeting.exhibit import Exhibit
from omp.reporting.phrases import named
from omp.scenario.scenario import dotted


def distinct_titles(exhibits: Sequence[Exhibit]) -> list[str]:
    """Each one's title. Those that share a title gain what sets them apart or, failing that, the order of keeping."""
    titles = [exhibit.title for exhibit in exhibits]
    for places in _repeats(titles):
        remarks = _remarks([exhibits[place].inputs for place in places])
        for place, remark in zip(places, remarks, strict=True):
            titles[place] += f" ({remark})" if remark else ""
    while repeats := _repeats(titles):
        for places in repeats:
            for order, place in enumerate(places, 1):
                titles[place] += f" ({order} of {len(places)})"
    return titles


def _repeats(titles: Sequence[str]) -> list[list[int]]:
    places: dict[str, list[int]] = {}
    for place, title in enumerate(titles):
        places.setdefault(title, []).append(place)
    return [listed for listed in places.values() if len(listed) > 1]


def _remarks(inputs: Sequence[dict[str, Any]]) -> list[str]:
    """Of the ways in which some results' inputs differ, the first that tells the most of them apart."""
    ways = [[describe(own) for own in inputs] for describe in _DESCRIPTIONS]
    ways += _settings(inputs)
    best = max(ways, key=lambda remarks: len(set(remarks)))
    return best if len(set(best)) > 1 else [""] * len(inputs)


def scenarios_in(inputs: dict[str, Any]) -> list[Mapping[str, Any]]:
    """The scenarios among a kept result's inputs. A file may hold anything under these names."""
    listed = inputs.get("scenarios", [inputs.get("scenario")])
    return [scenario for scenario in listed if isinstance(scenario, Mapping)] if isinstance(listed, list) else []


def _candidates(inputs: dict[str, Any]) -> str:
    names = [str(scenario.get("name", "")) for scenario in scenarios_in(inputs)]
    return named(names) if names else ""


def _terms(inputs: dict[str, Any]) -> str:
    name = inputs["terms"].get("name") if isinstance(inputs.get("terms"), Mapping) else ""
    return f"on ‘{name}’" if name else ""


def _held(inputs: dict[str, Any]) -> str:
    return "at equal risk" if inputs.get("hold_risk") else ""


def _axes(inputs: dict[str, Any]) -> str:
    try:
        return "; ".join(f"{axis['values'][0]:g} to {axis['values'][-1]:g}" for axis in inputs["axes"])
    except (LookupError, TypeError, ValueError, OverflowError):
        return ""


def _settings(inputs: Sequence[dict[str, Any]]) -> Iterator[list[str]]:
    """For each setting of the first scenarios, its key and value in each."""
    flats = [dotted(next(iter(scenarios_in(own)), {})) for own in inputs]
    for key in flats[0]:
        if key not in ("name", "description"):
            yield [f"{key} = {flat[key]!s:.40}" if key in flat else "" for flat in flats]


_DESCRIPTIONS: tuple[Callable[[dict[str, Any]], str], ...] = (_held, _terms, _candidates, _axes)
