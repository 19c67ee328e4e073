"""Real surveys and catches that fall inside a projection's years (the framework's items i to viii)."""

from collections.abc import Container
from dataclasses import dataclass, fields, replace
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.model.operating import ModelInfo
from omp.observed.public import public_observations
from omp.rules.observations import Flags, Limits
from omp.rules.settings import Bycatch

Triple = tuple[float, float, float]
"""West sardine (or the single stock), south sardine, anchovy."""


@dataclass(frozen=True)
class Known:
    """What is known of one year, in thousand tonnes and billions. None leaves a thing to the simulation."""

    sardine_initial: float | None = None
    sardine_tac: float | None = None
    """The directed TAC, or the catch where it was undercaught."""
    west_share: float | None = None
    anchovy_initial: float | None = None
    anchovy_tac: float | None = None
    tab_with_anchovy: float | None = None
    small_bycatch: float | None = None
    """Small sardine caught with directed sardine, all in the west."""
    anchovy_bycatch: float | None = None
    """Small sardine caught with anchovy."""
    recruits: Triple | None = None
    recruit_cv: Triple = (0.0, 0.0, 0.0)
    catch_before_survey: Triple = (0.0, 0.0, 0.0)
    survey_time: float = 0.5
    november: Triple | None = None
    sardine_survey: float | None = None
    """November's survey of all sardine. It and the next two serve where only part of ``november`` is known."""
    west_survey: float | None = None
    anchovy_survey: float | None = None
    november_missed: float = 0
    """1 if a November up to the starting one had no survey. Its survey facts then repeat the last one held."""
    west_tac: float | None = None
    """The west's part of the TAC. Only that of the starting year is used, as a rule's last west TAC."""

    def surveyed(self, name: str) -> float | None:
        """November's ``sardine_survey``, ``west_survey`` or ``anchovy_survey``, however it was given."""
        if (value := getattr(self, name)) is not None or not self.november:
            return value
        west, south, anchovy = self.november
        return {"sardine_survey": west + south, "west_survey": west, "anchovy_survey": anchovy}[name]

    def override(self, limits: Limits, final: bool) -> Limits:
        """``limits`` with whatever was really set put in their place. No flag acts on a known TAC."""

        def level(initial: float | None, whole: float) -> Array:
            return np.full_like(limits.sardine_tac, whole if final or initial is None else initial)

        if self is UNKNOWN:
            return limits
        limits = replace(limits)  # a copy, to write on
        if self.sardine_tac is not None:
            limits.sardine_tac = limits.tac_before_flags = tac = level(self.sardine_initial, self.sardine_tac)
            limits.flags, limits.imposed_split, limits.stands = Flags(), None, False
            limits.small_sardine_tab = Bycatch.small_share * tac
            if limits.west_tac is not None:
                share = self.west_share if self.west_share is not None else (limits.west_range or (0.0,))[0]
                limits.west_tac = share * tac
        if self.west_share is not None:
            limits.west_range, limits.imposed_split = (self.west_share, self.west_share), None
        if self.anchovy_tac is not None:  # a season that is over ran under OMP-14's fixed allowances
            limits.anchovy_tac = level(self.anchovy_initial, self.anchovy_tac)
            limits.large_sardine_tab, limits.anchovy_tab = Bycatch.large_sardine, Bycatch.anchovy
            limits.small_sardine_tab_with_round_herring = Bycatch.small_sardine
        if self.tab_with_anchovy is not None:
            limits.sardine_tab_with_anchovy = level(None, self.tab_with_anchovy)
        return limits


UNKNOWN = Known()
_TRIPLES = ("recruits", "recruit_cv", "catch_before_survey", "november")
_NOVEMBER_PARTS = ("sardine_survey", "west_survey", "anchovy_survey")
_PUBLIC_COLUMNS = {"sardine_survey": "sardine_total", "anchovy_survey": "anchovy"}
_GOES_WITH = {
    "sardine_initial": "sardine_tac",
    "anchovy_initial": "anchovy_tac",
    "recruit_cv": "recruits",
    "catch_before_survey": "recruits",
}


def known_years(info: ModelInfo) -> dict[int, Known]:
    """A model's known years, checked."""
    names = [item.name for item in fields(Known)]
    years = {}
    for year, facts in info.known.items():
        place = f"{info.name}: known year {year}"
        if not str(year).isdecimal() or not isinstance(facts, dict):
            raise InputError(f"{place} must be a year with a table of facts.")
        for key, value in facts.items():
            if key not in names:
                raise InputError(f"{place} has no '{key}'.{suggestion(key, names)}")
            numbers = value if key in _TRIPLES and isinstance(value, list | tuple) else [value]
            count, top = (
                3 if key in _TRIPLES else 1,
                {"west_share": 1, "survey_time": 6, "november_missed": 1}.get(key, 1e9),
            )
            if len(numbers) != count or not all(isinstance(item, Real) and 0 <= float(item) <= top for item in numbers):
                raise InputError(f"{place}: {key} must be {count} number(s) from 0 to {top:g}, not {value!r}.")
        years[int(year)] = Known(**facts)
        if "november" in facts and (parts := [name for name in _NOVEMBER_PARTS if name in facts]):
            raise InputError(f"{place} gives both november and {parts[0]}. Give the whole survey or its parts.")
        if facts.get("november_missed", 0) not in (0, 1):
            raise InputError(f"{place}: november_missed must be 0 or 1.")
        if facts.get("november_missed") and years[int(year)].surveyed("sardine_survey") is None:
            raise InputError(f"{place} has november_missed, so it must repeat the last sardine_survey that was held.")
        if facts.get("west_survey", 0) > facts.get("sardine_survey", np.inf):
            raise InputError(f"{place}: west_survey is more than sardine_survey, of which it is a part.")
    return years


def unused_facts(info: ModelInfo, projected: int) -> list[str]:
    """A warning for each known year that holds facts which a projection of so many years can't use."""
    first, last = info.start_year + 1, info.start_year + projected
    years = {int(year): facts for year, facts in info.known.items() if str(year).isdecimal()}
    warnings = []
    for year, facts in sorted(years.items()):
        if not isinstance(facts, dict):
            continue  # known_years refuses it
        reasons: dict[str, list[str]] = {}
        for name in facts:
            if year > last or (year < first and not is_history(name, year, years, info)):
                reasons.setdefault(f"{year} lies outside the projection, {first}–{last}", []).append(name)
            elif year >= first and (reason := why_unused(name, facts)):
                reasons.setdefault(reason, []).append(name)
        for reason, names in reasons.items():
            what = "" if len(names) == len(facts) else f"{', '.join(names)} of "
            warnings.append(f"'{info.name}': {what}the known year {year} can't be used: {reason}.")
    return warnings


def why_unused(name: str, facts: Container[str]) -> str:
    """Why a fact of a projected year can't act beside that year's other ``facts``. Empty if it can."""
    if name == "west_tac":
        return "a west TAC is used only in the starting year"
    if name == "november_missed":
        return "a projected year's survey is dropped by model.surveys.november_missed_years"
    return "" if _GOES_WITH.get(name, name) in facts else f"that year has no {_GOES_WITH[name]}"


def is_history(name: str, year: int, years: dict[int, Any], info: ModelInfo) -> bool:
    """Whether a fact from before the projection reaches the rule, which is told each series back to its first gap."""
    start = info.start_year
    if name in ("anchovy_tac", "west_tac"):
        return year == start
    if name == "november_missed":
        return is_history("sardine_survey", year, years, info)
    if name not in ("november", *_NOVEMBER_PARTS, "sardine_tac", "west_share"):
        return False
    needed = [("sardine_survey" if name == "november" else name, later) for later in range(year, start)]
    if name == "west_share":  # it is judged against that season's TAC and the survey before it
        needed += [(name, start), *(("west_survey", earlier) for earlier in range(year - 1, start))]
        needed += [("sardine_tac", later) for later in range(year, start)]

    def holds(fact: str, when: int) -> bool:
        if fact in _PUBLIC_COLUMNS and when in public_surveys(info, fact):
            return True
        facts = years.get(when, ())
        return fact in facts or (fact.endswith("_survey") and "november" in facts)

    return all(holds(fact, when) for fact, when in needed)


def public_surveys(info: ModelInfo, fact: str = "sardine_survey") -> dict[int, float]:
    """The public surveys of one species, if a model is a reconstruction whose starting stock wasn't replaced."""
    status = info.provenance.get("numbers", {}).get("status")
    if not info.reconstruction or status in ("imported", "estimated"):
        return {}
    return _public_series(_PUBLIC_COLUMNS[fact])


@cache
def _public_series(column: str) -> dict[int, float]:
    return public_observations().series(column)
