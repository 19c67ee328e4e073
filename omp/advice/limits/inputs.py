"""What a year's catch limits are worked out from, and which of it a given rule asks for."""

from typing import Any

import param

from omp.advice.limits.history import OLDER
from omp.base.settings import Settings, about, explained, number, whole
from omp.base.units import KT
from omp.rules.method import is_plug_in
from omp.rules.sardine import BUILT_IN, Cmp1, Omp14
from omp.rules.settings import Rule

# Far above any real value, so that one typed in the wrong unit reaches the warning that says so.
_LARGEST = 1e15
_BILLION = "billion"


def _amount(label: str, doc: str, unit: str = KT) -> Any:
    return number(None, (0, _LARGEST), label, doc, unit=unit)


class YearInputs(Settings):
    """Surveys and last year's limits (OMP-14, Table 2), and the longer memory that flags need. None is not given."""

    year = param.Integer(None, bounds=(1984, 2200), label="Year of the limits", doc="The year that the limits are for.")
    sardine_biomass = _amount("Sardine survey", "Last November's survey of all sardine.")
    anchovy_biomass = _amount("Anchovy survey", "Last November's survey of anchovy.")
    previous_sardine_tac = _amount("Last year's sardine TAC", "Last year's directed sardine TAC, as finally awarded.")
    previous_anchovy_tac = _amount("Last year's anchovy TAC", "Last year's final anchovy TAC.")
    west_biomass = _amount("West survey", "Last November's survey of sardine west of Cape Agulhas.")
    earlier_sardine_biomass = _amount("Sardine survey a year earlier", "All sardine in the November before last.")
    earlier_west_biomass = _amount("West survey a year earlier", "West sardine in the November before last.")
    earliest_west_biomass = _amount("West survey two years earlier", "West sardine in the November before that.")
    previous_west_tac = _amount("Last year's west TAC", "The west's part of last year's directed sardine TAC.")
    earlier_sardine_tac = _amount("Sardine TAC a year earlier", "The directed sardine TAC of the year before last.")
    previous_west_share = number(None, (0, 1), "Last year's west share", "West share of last year's directed catch.")
    earlier_west_share = number(None, (0, 1), "West share a year earlier", "The same for the year before last.")
    previous_proportion = number(
        None, (0, 2), "Last year's proportion awarded", "The proportion of last year's TAC that the flags awarded."
    )
    missed_surveys = explained(
        whole(None, (0, 200), "November surveys missed in a row"),
        "How many November surveys have been missed since the last one held, which the survey inputs then give.",
    )
    tac_age = explained(
        whole(None, (0, 200), "Years the TAC has stood"),
        "Under rule.interval, the years for which last year's directed TAC has stood. By default a new one is due.",
    )
    recruit_survey_missed = param.Boolean(
        None, label="Recruit survey missed", doc="The year's recruit survey didn't happen, so January's limits stand."
    )

    sardine_recruits = _amount("Sardine recruits", "The recruit survey of sardine.", _BILLION)
    anchovy_recruits = _amount("Anchovy recruits", "The recruit survey of anchovy.", _BILLION)
    survey_time = number(
        None, (0, 6), "Start of the survey", "When the recruit survey began.", unit="months after 1 May"
    )
    juvenile_anchovy_catch = _amount(
        "Age-0 anchovy catch", "Anchovy of age 0 caught from 1 November to the recruit survey.", _BILLION
    )
    adult_anchovy_catch = _amount(
        "Age-1 anchovy catch", "Anchovy of age 1 caught over the same time. Zero if not given.", _BILLION
    )
    survey_ratio = number(None, (0, 100), "Ratio in the survey", "Juvenile sardine to anchovy by mass in the survey.")
    commercial_ratio = number(None, (0, 100), "Ratio in May's catches", "The same ratio in May's commercial catches.")

    def given(self) -> dict[str, float]:
        """The inputs that have a value."""
        return {name: value for name, value in self.flat().items() if value is not None}


INPUTS = tuple(YearInputs().flat())
MID_YEAR = INPUTS[INPUTS.index("sardine_recruits") :]
CIRCUMSTANCES = ("missed_surveys", "tac_age", "recruit_survey_missed")
"""Inputs that are left out in an ordinary year."""
SHARE_SURVEYS = ("sardine_biomass", "west_biomass", "earlier_sardine_biomass", "earlier_west_biomass")
"""What OMP-14's permitted range for the west share is worked out from."""

_WEST_SURVEYS = ("west_biomass", "earlier_west_biomass", "earliest_west_biomass")
_PARTS = {
    "west_biomass": "sardine_biomass",
    "earlier_west_biomass": "earlier_sardine_biomass",
    "previous_west_tac": "previous_sardine_tac",
}


def label(name: str) -> str:
    """An input's name in words."""
    return OLDER.get(name) or str(YearInputs.param[name].label)


def asked_for(rule: Rule, year: int | None, missed_surveys: int = 0, tac_age: int = 0) -> dict[str, bool]:
    """The inputs that a rule can use in a year, each with whether it is always needed at its stage."""
    sardine: Any = rule.sardine
    needed, optional = set(), optional_for_built_ins(rule)
    is_rolled_over = missed_surveys > 0 and rule.missed_survey.fallback == "roll-over"
    if sardine.other_fisheries:
        needed |= {"sardine_biomass", "survey_ratio", "commercial_ratio"}
        optional |= {"missed_surveys", "recruit_survey_missed"}
        if is_plug_in(rule.anchovy):
            optional.update(INPUTS)
        else:
            needed |= {"anchovy_biomass", "previous_anchovy_tac", *MID_YEAR}
            needed -= {"sardine_recruits", "adult_anchovy_catch"}
        if is_rolled_over:
            needed.add("previous_anchovy_tac")
    if type(sardine) not in BUILT_IN:  # a plug-in may read anything
        needed.add("sardine_biomass")
        optional.update(INPUTS)
    elif isinstance(sardine, Cmp1 | Omp14):
        needed.add("previous_sardine_tac")
    if sardine.directed:
        if rule.interval > 1:
            optional.add("tac_age")
        if is_rolled_over or 0 < tac_age < rule.interval:
            needed.add("previous_sardine_tac")
            if rule.spatial.mode == "two-area":
                needed.add("previous_west_tac")
        if rule.spatial.mode == "survey-share":
            needed.update(SHARE_SURVEYS)
        elif rule.spatial.mode == "two-area" and (sardine.uses_beta or type(sardine) not in BUILT_IN):
            needed |= {"west_biomass", "previous_west_tac"}
        if rule.preventative.measure != "none":
            needed.update(_WEST_SURVEYS[: rule.preventative.years])
        if rule.penalty.enabled or rule.multiplier.factor != 1:
            needed.add("year")
        if rule.penalty.enabled and year is not None and year >= rule.penalty.start_year:
            needed |= _penalty_inputs(rule, year)
    return {name: name in needed for name in INPUTS if name in needed | optional}


def optional_for_built_ins(rule: Rule) -> set[str]:
    """The inputs that OMP-14's rules need only in some years."""
    names = {"sardine_recruits", *SHARE_SURVEYS} if isinstance(rule.sardine, Omp14) else set()
    if rule.sardine.other_fisheries and not is_plug_in(rule.anchovy):
        names.add("adult_anchovy_catch")
    return names


def _penalty_inputs(rule: Rule, year: int) -> set[str]:
    penalty, years = rule.penalty, rule.penalty.years
    names = {*("previous_sardine_tac", "earlier_sardine_tac")[:years]}
    names.update(("previous_west_share", "earlier_west_share")[:years])
    if penalty.trigger != "share":
        back = penalty.survey_lag - 1 if penalty.trigger == "share-and-biomass" else 1
        names.update(_WEST_SURVEYS[back : back + years])
    return names | ({"previous_proportion"} if year > penalty.start_year else set())


def part_above_whole(values: dict[str, float]) -> tuple[str, str] | None:
    """The first west figure that is greater than its total, with that total."""
    pairs = ((part, total) for part, total in _PARTS.items() if part in values and total in values)
    return next(((part, total) for part, total in pairs if values[part] > values[total]), None)


def unit_warnings(values: dict[str, float]) -> list[str]:
    """A warning for each input that is too large to be in its unit."""
    warnings = []
    for name, value in values.items():
        unit = about(YearInputs.param[name], "unit")
        if unit == KT:
            warnings += tonnes_warning(label(name), value, 1500 if name.endswith("_tac") else 10000)
        elif unit == _BILLION and value > (200 if name == "sardine_recruits" else 3000):
            warnings.append(f"{label(name)}: {value:,.10g} is very large. Numbers of fish are in billions.")
        elif name.endswith("_ratio") and value > 1:
            warnings.append(f"{label(name)}: {value:g} looks like a percentage. Write {value:g}% as {value / 100:g}.")
    return warnings


def tonnes_warning(what: str, value: float, plausible: float) -> list[str]:
    """A warning if a mass is above all that is plausible in thousand tonnes."""
    if value <= plausible:
        return []
    return [
        f"{what}: {value:,.10g} looks like tonnes, but masses are in thousand tonnes. Did you mean {value / 1000:.10g}?"
    ]
