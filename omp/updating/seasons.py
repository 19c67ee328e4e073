"""What an update is told of each year: the table's row, with its blanks filled from the model's known years."""

from collections.abc import Collection
from dataclasses import dataclass

from omp.base.errors import InputError
from omp.base.limits import MAX_YEARS, require_within
from omp.base.year_lists import year_spans
from omp.model.known import UNKNOWN, Known
from omp.model.operating import ModelInfo
from omp.observed.columns import NOVEMBER_SURVEYS, RECRUIT_SURVEYS, SURVEYS
from omp.observed.table import ObservationTable

SPECIES = ("sardine", "anchovy")
_SARDINE_IN_NOVEMBER = NOVEMBER_SURVEYS[:3]
_CAUGHT_BEFORE_SURVEY = {"sardine_recruits": "juvenile_sardine_catch", "anchovy_recruits": "juvenile_anchovy_catch"}

Row = dict[str, float]
Notes = dict[str, list[int]]
"""Sentences with a place for ``{years}``, and the years of which each is true."""


@dataclass(frozen=True)
class Season:
    """One year's fishing, and the surveys of its May and November.

    ``values`` has the table's columns. Where it has no ``sardine_catch``, ``directed`` is the directed catch and the
    bycatch comes on top. ``landed`` names the species whose catch is real, and so must have been there to be caught.
    """

    year: int
    values: Row
    directed: float | None
    landed: tuple[str, ...]


def seasons_of(
    info: ModelInfo,
    known: dict[int, Known],
    table: ObservationTable,
    species: Collection[str],
    catch_from_tac: bool,
    last_year: int | None = None,
) -> tuple[list[Season], list[str]]:
    """The years from the model's start to the table's last November, and notes on what had to be assumed."""
    last = _last_november(info, table, species, last_year)
    seasons, missing = [], {name: list[int]() for name in SPECIES}
    notes: Notes = {}
    for year in range(info.start_year + 1, last + 1):
        facts = known.get(year, UNKNOWN)
        values = {name: value for name, value in table.row(year).items() if species_of(name) in (*species, None)}
        said = _add_known_surveys(values, facts, species, info.components)
        directed, landed = None, []
        for name in SPECIES:
            if f"{name}_catch" in values:
                landed.append(name)
            elif name not in species:
                values[f"{name}_catch"] = 0.0
            elif (catch := _stand_in(name, values, facts, year in table.years, catch_from_tac, said)) is None:
                missing[name].append(year)
            elif name == "sardine":
                directed = catch
            else:
                values["anchovy_catch"] = catch
        if "sardine" in species:
            said += _add_known_fishery(values, facts, info.components)
        said += _drop_unusable(values, info.components)
        for sentence in said:
            notes.setdefault(sentence, []).append(year)
        seasons.append(Season(year, values, directed, tuple(landed)))
    _require_catches(missing, table, catch_from_tac)
    if catch_from_tac and all(len(season.landed) == len(species) for season in seasons):
        notes["Taking catches from the TAC has no effect, because the table has every catch."] = []
    if later := [year for year in table.years if year > last and table.row(year)]:
        notes["The table's figures for {years} are not used, for want of a November survey or all the catches."] = later
    return seasons, [sentence.format(years=year_spans(years)) for sentence, years in notes.items()]


def species_of(column: str) -> str | None:
    """The species that a column of the table is about, or None if it is about both."""
    if column in ("survey_time", "survey_ratio", "commercial_ratio"):
        return None
    return "anchovy" if "anchovy" in column else "sardine"


def _last_november(info: ModelInfo, table: ObservationTable, species: Collection[str], given: int | None) -> int:
    """The year of the last November survey. Later years whose catches are all given had theirs missed, and count."""
    wanted = [name for name in NOVEMBER_SURVEYS if species_of(name) in species]
    last = given or max((year for name in wanted for year in table.series(name)), default=0)
    if last <= info.start_year:
        raise InputError(
            f"{table.source}: has no November survey after {info.start_year}, when '{info.name}' starts, so there is "
            "nothing to update it with. To revise those years, update a model that starts earlier."
        )
    while not given and all(f"{name}_catch" in table.row(last + 1) for name in species):
        last += 1
    require_within(last - info.start_year, MAX_YEARS, "years to update")
    return last


def _add_known_surveys(values: Row, facts: Known, species: Collection[str], components: int) -> list[str]:
    """Fill in the surveys that only the model knows. Where both have one, the table's is the one that counts."""
    known: Row = {}
    if not any(name in values for name in _SARDINE_IN_NOVEMBER):
        total, west = facts.surveyed("sardine_survey"), facts.surveyed("west_survey")
        south = None if total is None or west is None else total - west
        parts = zip(_SARDINE_IN_NOVEMBER, (total, west, south), strict=True)
        known |= {name: value for name, value in parts if value is not None}
    if (anchovy := facts.surveyed("anchovy_survey")) is not None:
        known["anchovy"] = anchovy
    for stock, name in enumerate(RECRUIT_SURVEYS):
        has_stock = components == 2 or name != "south_recruits"
        if facts.recruits and has_stock and name not in values:
            known |= {name: facts.recruits[stock], "survey_time": facts.survey_time}
            if facts.recruit_cv[stock]:
                known[f"{name}_cv"] = facts.recruit_cv[stock]
            if name in _CAUGHT_BEFORE_SURVEY:
                known[_CAUGHT_BEFORE_SURVEY[name]] = facts.catch_before_survey[stock]
    added = {
        name: value for name, value in known.items() if name not in values and species_of(name) in (*species, None)
    }
    values |= added
    if any(name in SURVEYS for name in added):
        return ["Surveys of {years} that the table leaves blank were taken from the model's known years."]
    return []


def _stand_in(name: str, values: Row, facts: Known, has_row: bool, from_tac: bool, said: list[str]) -> float | None:
    """What stands for a missing catch. A known year's TAC is the catch where it was undercaught, so it comes first."""
    known = getattr(facts, f"{name}_tac")
    if known is not None and (from_tac or not has_row):
        said.append(f"The {name} catch of {{years}} is the one that the model's known years assume.")
        return float(known)
    if from_tac and f"{name}_tac" in values:
        bycatch = ", with simulated bycatch on top" if name == "sardine" else ""
        said.append(f"The {name} catch of {{years}} is taken to be the TAC{bycatch}.")
        return values[f"{name}_tac"]
    return None


def _add_known_fishery(values: Row, facts: Known, components: int) -> list[str]:
    if facts.small_bycatch is not None and facts.anchovy_bycatch is not None:
        small = facts.small_bycatch + facts.anchovy_bycatch
        values.setdefault("small_bycatch", min(small, values.get("sardine_catch", small)))
    if facts.west_share is not None:
        values.setdefault("west_share", facts.west_share)
    said = []
    if values.get("sardine_catch") != 0:
        if "small_bycatch" not in values:
            said.append("small_bycatch is blank for {years}, so the model's own bycatch with anchovy stands for it.")
        if "west_share" not in values and components == 2:
            said.append("west_share is blank for {years}, so the model's fleet divides the catch.")
    return said


def _drop_unusable(values: Row, components: int) -> list[str]:
    """Remove the surveys that the model has no counterpart of, and say which of the rest can't count."""
    said = []
    if components == 1:
        if values.pop("south_recruits", None) is not None:
            said.append("south_recruits of {years} is not used, since the model has one sardine stock.")
        if "sardine_total" not in values and any(name in values for name in _SARDINE_IN_NOVEMBER):
            said.append("One area's sardine survey of {years} is not used, since a single stock needs the total.")
    elif "sardine_total_cv" in values and values.get("sardine_west") and values.get("sardine_south"):
        said.append("sardine_total_cv of {years} is not used, since west and south count apart. Give each its CV.")
    said += [
        f"{name} is 0 in {{years}}, which has no logarithm, so it is left out. Give a small value to have it count."
        for name in SURVEYS
        if values.get(name) == 0
    ]
    return said


def _require_catches(missing: dict[str, list[int]], table: ObservationTable, catch_from_tac: bool) -> None:
    also = " or {name}_tac" if catch_from_tac else ""
    lacking = [
        f"no {name}_catch{also.format(name=name)} for {year_spans(years)}" for name, years in missing.items() if years
    ]
    if lacking:
        remedy = "." if catch_from_tac else ", or have a missing catch taken from the TAC (--catch-from-tac)."
        raise InputError(f"{table.source}: has {', and '.join(lacking)}. Give each year's catch, 0 if none{remedy}")
