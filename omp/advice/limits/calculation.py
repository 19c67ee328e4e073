"""One year's catch limits from real surveys, by the same decision that each projected year makes."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from omp.advice.limits.circumstances import carried_inputs, circumstance_notes
from omp.advice.limits.history import LATEST, SERIES, Older, gaps, needed_by
from omp.advice.limits.inputs import (
    CIRCUMSTANCES,
    MID_YEAR,
    SHARE_SURVEYS,
    YearInputs,
    asked_for,
    label,
    optional_for_built_ins,
    part_above_whole,
    unit_warnings,
)
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.settings import checked
from omp.rules.anchovy import Omp14Anchovy
from omp.rules.method import has_plug_in, is_plug_in
from omp.rules.observations import Limits, MidYear, Observations
from omp.rules.occasion import Occasion
from omp.rules.procedure import Decision, survey_share_range
from omp.rules.sardine import BUILT_IN, Omp14
from omp.rules.settings import Rule
from omp.rules.watching import ALL_YEARS
from omp.rules.working import NO_WORKING, Notes, Step, Working
from omp.scenario.scenario import Scenario

LIMITS = {
    "sardine_tac": "Directed sardine TAC",
    "west_tac": "West sardine TAC",
    "south_tac": "South sardine TAC",
    "anchovy_tac": "Anchovy TAC",
    "small_sardine_tab": "Small sardine TAB with directed sardine",
    "sardine_tab_with_anchovy": "Small sardine TAB with anchovy",
    "large_sardine_tab": "Large sardine TAB with round herring and anchovy",
    "small_sardine_tab_with_round_herring": "Small sardine TAB with round herring",
    "anchovy_tab": "Anchovy TAB for sardine-only right holders",
}
DRAWS_RANDOMLY = "The rule draws random numbers."
WORKING_HEADER = ("Stage", "Limit", "Equation", "Step", "Value", "Bound")

Values = dict[str, float]
_NEW_SURVEYS = "new_surveys"  # travels beside the older years, though it isn't an input


class MissingInputs(InputError):
    """A rule needs inputs that weren't given. ``names`` lists them."""

    def __init__(self, message: str, names: list[str]) -> None:
        super().__init__(message)
        self.names = names


@dataclass(frozen=True)
class CatchLimits:
    """A year's limits in thousand tonnes. ``final`` is None until the recruit survey is in."""

    scenario: Scenario
    inputs: Values
    initial: Values
    final: Values | None
    west_share: tuple[float, float] | None
    """The least and greatest share of the directed catch that may be taken in the west."""
    flags: dict[str, Any]
    steps: list[Step]
    warnings: list[str]
    older: Older = field(default_factory=dict)

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The limits, with a column for each stage."""
        stages = [self.initial] if self.final is None else [self.initial, self.final]
        rows = [[LIMITS[name], *(stage[name] for stage in stages)] for name in self.initial]
        return ["Limit (thousand t)", "Initial", "Final"][: 1 + len(stages)], rows

    def working(self) -> list[list[Any]]:
        """The steps, as rows under ``WORKING_HEADER``."""
        return [
            [step.stage, LIMITS.get(step.limit, step.limit), step.equation, step.text, step.value, "yes" * step.bound]
            for step in self.steps
        ]

    def inputs_text(self) -> str:
        """The control parameters and the inputs that were used."""
        rule = self.scenario.rule
        controls = [f"β = {rule.beta:g}"] if rule.sardine.uses_beta else []
        if rule.sardine.other_fisheries and is_plug_in(rule.anchovy):
            controls.append(rule.anchovy.title or rule.anchovy_kind)
        if rule.sardine.other_fisheries and rule.anchovy.uses_alpha:
            controls.append(f"α = {rule.alpha:g}")
        given = "; ".join(f"{label(name)} {value:.10g}" for name, value in self.inputs.items() if name != "year")
        text = f"{', '.join([rule.sardine.title or rule.kind, *controls])}."
        return f"{text} Inputs, in thousand t and billions: {given}." if given else text

    def remarks(self) -> list[str]:
        """Sentences on what bound, on the flags, and on where the catch may be taken."""
        bound = dict.fromkeys(
            f"{step.text} ({', '.join(filter(None, (step.equation, LIMITS.get(step.limit))))})"
            for step in self.steps
            if step.bound
        )
        remarks = [f"What bound: {'; '.join(bound)}." if bound else "No constraint or flag bound."]
        if self.west_share is not None:
            low, high = self.west_share
            span = f"{low:.1%}" if low == high else f"from {low:.1%} to {high:.1%}"
            remarks.append(f"Share of the directed catch to be taken west of Cape Agulhas: {span}.")
        if self.flags["imposed_west_share"] is not None:
            remarks.append(
                f"The preventative flag imposes a west share of {self.flags['imposed_west_share']:.1%}, "
                f"with a weight of {self.flags['strength']:.2f}."
            )
        return remarks

    def document(self) -> dict[str, Any]:
        """Everything, as plain data."""
        return {
            "initial": self.initial,
            "final": self.final,
            "west_share": self.west_share and dict(zip(("min", "max"), self.west_share, strict=True)),
            "flags": self.flags,
            "working": [{key: value for key, value in asdict(step).items() if key != "year"} for step in self.steps],
            "inputs": {**self.inputs, **self.older},
            "scenario": self.scenario.to_dict(),
            "warnings": self.warnings,
        }


def catch_limits(
    scenario: Scenario,
    inputs: YearInputs,
    mid_year: bool | None = None,
    naming: Callable[[str], str] = label,
    older: Older | None = None,
    offered: Collection[str] = (),
    new_surveys: Sequence[bool] | None = None,
) -> CatchLimits:
    """The limits under a scenario's rule, revised at mid-year if asked or, by default, if any of its inputs is given.

    ``naming`` words an input's name for messages. ``older`` holds further years for a rule of the user's own.
    The inputs named in ``offered`` came from a table, so nothing is said if the rule has no use for them. A table also
    gives ``new_surveys``: whether each of the latest Novembers brought a survey, oldest first.
    """
    rule, given = scenario.rule, inputs.given()
    carried = carried_inputs(given)
    given, offered = carried | given, {*offered, *carried}
    revise = any(name in given for name in MID_YEAR) if mid_year is None else mid_year
    if revise and inputs.recruit_survey_missed:
        raise InputError(
            f"{naming('recruit_survey_missed')} can't go with the recruit survey or other mid-year inputs."
        )
    usable = asked_for(rule, inputs.year, inputs.missed_surveys or 0, inputs.tac_age or 0)
    asked = {name: need for name, need in usable.items() if revise or name not in MID_YEAR}
    values = {name: value for name, value in given.items() if name in asked or name == "year"}
    if wrong := part_above_whole(values):
        part, whole = wrong
        raise InputError(
            f"{naming(part)} is {values[part]:g}, but is part of {naming(whole)}, which is {values[whole]:g}. "
            "Both are in thousand tonnes."
        )
    warnings = unit_warnings({name: value for name, value in values.items() if name not in offered})
    older = {name: list(years) for name, years in (older or {}).items() if years}
    for name, years in older.items():
        for value in years:
            checked(YearInputs.param[LATEST[name][0]], naming(name), value)
            if name not in offered:
                warnings += unit_warnings({LATEST[name][0]: value})
    unused = [name for name in given if name not in asked]
    history: Older = older if new_surveys is None else {**older, _NEW_SURVEYS: new_surveys}
    if has_plug_in(rule):
        unread, too_short = _require_what_is_read(scenario, asked, values, history, revise, naming)
        unused += unread
        warnings += too_short
    else:
        unused, older, history = [*unused, *older], {}, {}
    if unused := [name for name in unused if name not in offered]:
        warnings.append(f"Not used by this rule and its flags: {', '.join(map(naming, unused))}.")
    warnings += [*rule.sardine.warnings, *rule.anchovy.warnings]
    warnings += _require_inputs(scenario, asked, values, revise, naming, offered)
    warnings += ignored_settings(scenario, values.get("year"))
    warnings += circumstance_notes(scenario, values, naming, offered)

    notes = Notes()
    seen = _observations(values, notes, history, Occasion(scenario.seed))
    initial, final = _decide(rule, seen, values, revise)
    west_range = initial.west_range
    if west_range is None and isinstance(rule.sardine, Omp14) and all(name in values for name in SHARE_SURVEYS):
        west_range = survey_share_range(seen, rule.spatial.tolerance)
    raised = initial.flags
    flags = {name: bool(_one(getattr(raised, name))) for name in ("preventative", "penalty", "green")} | {
        "strength": _one(raised.strength),
        "proportion": _one(raised.proportion),
        "imposed_west_share": initial.imposed_split[1] if initial.imposed_split and _one(raised.strength) else None,
    }
    # The areas' TACs lead to the whole TAC, and so come first.
    order = {name: rank for rank, name in enumerate(dict.fromkeys(("west_tac", "south_tac", *LIMITS)))}
    steps = sorted(notes.steps, key=lambda step: (step.stage == "final", order.get(step.limit, len(order))))
    share = None if west_range is None else (_one(west_range[0]), _one(west_range[1]))
    revised = None if final is None else _tonnages(final)
    return CatchLimits(scenario, values, _tonnages(initial), revised, share, flags, steps, warnings, older)


def idle_changes(keys: Collection[str], warnings: list[str], result: str) -> list[str]:
    """A note for each changed scenario key that can't act on a ``result`` which came with these ``warnings``."""
    is_random = any(warning.startswith(DRAWS_RANDOMLY) for warning in warnings)
    idle = [
        key for key in keys if key.startswith(("model.", "risk.")) or key == "sims" or (key == "seed" and not is_random)
    ]
    return [f"{key} has no effect on {result}." for key in idle]


def _require_inputs(
    scenario: Scenario,
    asked: dict[str, bool],
    values: Values,
    revise: bool,
    naming: Callable[[str], str],
    offered: Collection[str],
) -> list[str]:
    """Name all that is missing. An optional input is missing only if its value could change a limit."""
    absent = [name for name in asked if name not in values]
    missing, warnings = [name for name in absent if asked[name]], []
    wants_share = any(name in values and not asked[name] and name not in offered for name in SHARE_SURVEYS)
    if type(scenario.rule.sardine) in BUILT_IN and wants_share:
        missing += [name for name in SHARE_SURVEYS if name in absent]
    if not missing:
        rule = scenario.rule
        if is_plug_in(rule.sardine):  # it has what it reads, and the anchovy rule doesn't depend on it
            rule = scenario.changed({"rule.kind": "no-directed-catch"}).rule
        sometimes = [name for name in absent if name in optional_for_built_ins(rule)]
        if is_plug_in(rule.anchovy):  # likewise
            rule = scenario.changed({"rule.kind": rule.kind, "rule.anchovy_kind": Omp14Anchovy.key}).rule
        missing = [name for name in sometimes if _could_matter(rule, values, name, revise)]
    if "adult_anchovy_catch" in missing:
        missing.remove("adult_anchovy_catch")
        warnings.append(
            f"{naming('adult_anchovy_catch')} wasn't given and is taken as zero, but its value could change the final "
            "anchovy TAC: next November's anchovy may be near or below their critical biomass (OMP.21)."
        )
    if missing:
        raise _missing(scenario, [name for name in asked if name in missing], naming)
    return warnings


def _missing(scenario: Scenario, names: list[str], naming: Callable[[str], str]) -> MissingInputs:
    return MissingInputs(f"The limits under {scenario.name} need {', '.join(map(naming, names))}.", names)


def _require_what_is_read(
    scenario: Scenario, asked: dict[str, bool], values: Values, older: Older, revise: bool, naming: Callable[[str], str]
) -> tuple[list[str], list[str]]:
    """Try a plug-in, and name all that it reads and wasn't given. Gives the inputs left unread, and warnings."""
    lacking = [name for name, always in asked.items() if always and name not in values]
    if lacking and scenario.rule.penalty.enabled:  # those flags can't be tried on a history that is too short
        raise _missing(scenario, lacking, naming)
    reads: dict[str, int] = {}
    seen, failure = _observations(values, NO_WORKING, older, Occasion(scenario.seed, reads=reads)), None
    try:
        with np.errstate(all="ignore"):
            _decide(scenario.rule, seen, values, revise)
    except InputError as error:
        failure = error
    needed, warnings = needed_by(reads, scenario.rule, values, older, naming)
    unsure = [name for name in asked if name in needed and name not in values]
    required = gaps(values, older) | {name for name, always in asked.items() if always}
    required.update(unsure if failure else _those_that_matter(scenario, values, older, unsure, revise))
    needed |= required
    if missing := [name for name in asked if name in required and name not in values]:
        raise _missing(scenario, missing, naming)
    if unsure:
        names = ", ".join(map(naming, unsure))
        warnings.append(f"The rule reads {names}, which you didn't give. No value that was tried changed a limit.")
    if failure:
        raise InputError(" ".join([str(failure), *warnings])) from failure
    if "occasion" in reads:
        warnings.append(f"{DRAWS_RANDOMLY} These are simulation 0's under the seed {scenario.seed}.")
    needed |= {*CIRCUMSTANCES, "adult_anchovy_catch"}
    if not is_plug_in(scenario.rule.sardine):
        needed |= optional_for_built_ins(scenario.rule)
    unread = [name for name in values if name not in needed]
    if ALL_YEARS in reads.values():
        return [], warnings
    depth = {older_name: reads.get(series, 0) - len(latest) for series, (older_name, latest) in SERIES.items()}
    by_area = scenario.rule.spatial.mode == "two-area"
    return unread + [name for name in depth if name in older and depth[name] <= 0 and not by_area], warnings


def _those_that_matter(scenario: Scenario, values: Values, older: Older, unsure: list[str], revise: bool) -> list[str]:
    """Of the inputs that a plug-in reads and wasn't given, those whose value can move a limit.

    Each runs over its range twice, with the others left out and with them at middling values.
    """

    def trials(name: str) -> list[float]:
        low, high = YearInputs.param[name].bounds
        if name == "year":
            return list(range(low, high + 1))
        return list(np.linspace(0, high, 11) if high < 10 else np.geomspace(0.1, 10000, 21))

    def outcome(own: Values) -> list[float] | None:
        try:
            with np.errstate(all="ignore"):
                seen = _observations(own, NO_WORKING, older, occasion)
                stages = _decide(scenario.rule, seen, own, revise)
        except InputError:
            return None
        return [_one(tac) for stage in stages if stage for tac in (stage.sardine_tac, stage.anchovy_tac)]

    def matters(name: str, others: Values) -> bool:
        usual = outcome(others)
        return any(outcome(others | {name: trial}) != usual for trial in trials(name))

    occasion = Occasion(scenario.seed)
    middling = values | {name: trials(name)[len(trials(name)) // 2] for name in unsure}
    return [name for name in unsure if matters(name, values) or (len(unsure) > 1 and matters(name, middling))]


def ignored_settings(scenario: Scenario, year: float | None) -> list[str]:
    """A warning for each chosen setting that can't change one year's limits."""
    warnings = []
    for key in scenario.chosen_keys():
        if key.startswith("rule.") and not scenario.applies(key):
            reason = scenario.why_idle(key)
        elif key.startswith(("rule.penalty.", "rule.multiplier.")) and year is not None:
            start = scenario.get(f"{key.rpartition('.')[0]}.start_year")
            reason = f"{year:g} is before its first year, {start}" if year < start else ""
        else:
            reason = ""
        if reason:
            warnings.append(f"{key} has no effect: {reason}.")
    return warnings


def _could_matter(rule: Rule, values: Values, name: str, revise: bool) -> bool:
    """Whether any limit moves as an input that wasn't given runs over its possible values."""

    def outcome(own: Values) -> list[float]:
        stages = _decide(rule, _observations(own, NO_WORKING), own, revise)
        return [value for stage in stages if stage for value in _tonnages(stage).values()]

    trials: Any = (1, 30, 300, 3000)
    if name == "adult_anchovy_catch":  # no more than January's whole allowance can have been caught
        first = Decision(rule, _observations(values, NO_WORKING)).initial
        trials = np.linspace(0, (_one(first.anchovy_tac) + first.anchovy_tab) / Omp14Anchovy.catch_weight_1, 9)[1:]
    without = outcome(values)
    return any(not np.allclose(outcome(values | {name: trial}), without, rtol=1e-9) for trial in trials)


def _observations(
    values: Values, working: Working, older: Older | None = None, occasion: Occasion | None = None
) -> Observations:
    """What the rule is told. An input that wasn't given, and so isn't read, stands as zero."""

    def series(field_name: str, at_least: int = 1) -> tuple[Array, ...]:
        older_name, latest = SERIES[field_name]
        years = max((back for back, name in enumerate(latest, 1) if name in values), default=at_least)
        oldest = [np.array([value], dtype=float) for value in (older or {}).get(older_name, ())]
        return tuple(reversed([*(_array(values, name) for name in latest[:years]), *oldest]))

    west_tacs, missed = series("west_tacs", at_least=0), int(values.get("missed_surveys", 0))
    return Observations(
        year=int(values.get("year", 0)),
        sardine_surveys=series("sardine_surveys"),
        west_surveys=series("west_surveys"),
        anchovy_biomass=_array(values, "anchovy_biomass"),
        sardine_tacs=series("sardine_tacs"),
        previous_anchovy_tac=_array(values, "previous_anchovy_tac"),
        west_shares=series("west_shares", at_least=0),
        previous_west_tac=west_tacs[-1] if west_tacs else None,
        previous_proportion=values.get("previous_proportion", 1.0),
        working=working,
        earlier_west_tacs=west_tacs[:-1],
        occasion=occasion or Occasion(),
        anchovy_surveys=series("anchovy_surveys"),
        missed_in_a_row=missed,
        new_surveys=tuple(map(bool, (older or {}).get(_NEW_SURVEYS, [False] * missed))),
        tac_age=int(values["tac_age"]) if "tac_age" in values else None,
    )


def _decide(rule: Rule, seen: Observations, values: Values, revise: bool) -> tuple[Limits, Limits | None]:
    decision = Decision(rule, seen)
    is_missed = bool(values.get("recruit_survey_missed"))
    if not revise and not is_missed:
        return decision.initial, None
    june = MidYear(
        sardine_recruits=_array(values, "sardine_recruits"),
        anchovy_recruits=_array(values, "anchovy_recruits"),
        survey_time=values.get("survey_time", 0.0),
        juvenile_anchovy_catch=_array(values, "juvenile_anchovy_catch"),
        adult_anchovy_catch=_array(values, "adult_anchovy_catch"),
        sardine_ratio=(_array(values, "survey_ratio") + _array(values, "commercial_ratio")) / 2,
        held=not is_missed,
    )
    return decision.initial, decision.revise(june)


def _tonnages(limits: Limits) -> Values:
    south = None if limits.west_tac is None else limits.sardine_tac - limits.west_tac
    values = {name: south if name == "south_tac" else getattr(limits, name) for name in LIMITS}
    return {name: _one(value) for name, value in values.items() if value is not None}


def _array(values: Values, name: str) -> Array:
    return np.array([values.get(name, 0.0)], dtype=float)


def _one(value: Array | float) -> float:
    return float(np.asarray(value).item())
