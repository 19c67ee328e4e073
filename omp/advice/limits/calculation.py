"""One year's catch limits from real surveys, by the same decision that each projected year makes."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from omp.advice.limits.inputs import (
    MID_YEAR,
    SHARE_SURVEYS,
    YearInputs,
    asked_for,
    label,
    part_above_whole,
    unit_warnings,
)
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.rules.anchovy import CATCH_WEIGHT_1
from omp.rules.observations import Limits, MidYear, Observations
from omp.rules.procedure import Decision, survey_share_range
from omp.rules.sardine import BUILT_IN, Omp14
from omp.rules.settings import Rule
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
WORKING_HEADER = ("Stage", "Limit", "Equation", "Step", "Value", "Bound")

Values = dict[str, float]
_TRIALS = {"year": (1984, 2200), "survey_time": (0.5, 2), "previous_proportion": (0.5, 1.1)}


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
        if rule.sardine.other_fisheries:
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
            "inputs": self.inputs,
            "scenario": self.scenario.to_dict(),
            "warnings": self.warnings,
        }


def catch_limits(
    scenario: Scenario, inputs: YearInputs, mid_year: bool | None = None, naming: Callable[[str], str] = label
) -> CatchLimits:
    """The limits under a scenario's rule, revised at mid-year if asked or, by default, if any of its inputs is given.

    ``naming`` words an input's name for messages.
    """
    rule, given = scenario.rule, inputs.given()
    revise = any(name in given for name in MID_YEAR) if mid_year is None else mid_year
    asked = {name: need for name, need in asked_for(rule, inputs.year).items() if revise or name not in MID_YEAR}
    values = {name: value for name, value in given.items() if name in asked or name == "year"}
    if wrong := part_above_whole(values):
        part, whole = wrong
        raise InputError(
            f"{naming(part)} is {values[part]:g}, but is part of {naming(whole)}, which is {values[whole]:g}. "
            "Both are in thousand tonnes."
        )
    warnings = unit_warnings(values)
    if unused := [naming(name) for name in given if name not in values]:
        warnings.append(f"Not used by this rule and its flags: {', '.join(unused)}.")
    warnings += rule.sardine.warnings
    warnings += _require_inputs(scenario, asked, values, revise, naming)

    notes = Notes()
    seen = _observations(values, notes)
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
    return CatchLimits(scenario, values, _tonnages(initial), revised, share, flags, steps, warnings)


def _require_inputs(
    scenario: Scenario, asked: dict[str, bool], values: Values, revise: bool, naming: Callable[[str], str]
) -> list[str]:
    """Name all that is missing. An optional input is missing only if its value could change a limit."""
    absent = [name for name in asked if name not in values]
    missing, warnings = [name for name in absent if asked[name]], []
    if type(scenario.rule.sardine) in BUILT_IN and any(name in values and not asked[name] for name in SHARE_SURVEYS):
        missing += [name for name in SHARE_SURVEYS if name in absent]
    if not missing:
        missing = [name for name in absent if _could_matter(scenario.rule, values, name, revise)]
    if "adult_anchovy_catch" in missing:
        missing.remove("adult_anchovy_catch")
        warnings.append(
            f"{naming('adult_anchovy_catch')} wasn't given and is taken as zero, but its value could change the final "
            "anchovy TAC: next November's anchovy may be near or below their critical biomass (OMP.21)."
        )
    if missing:
        names = [name for name in asked if name in missing]
        raise MissingInputs(f"The limits under {scenario.name} need {', '.join(map(naming, names))}.", names)
    return warnings


def _could_matter(rule: Rule, values: Values, name: str, revise: bool) -> bool:
    """Whether any limit moves as an input that wasn't given runs over its possible values."""

    def outcome(own: Values) -> list[float]:
        stages = _decide(rule, _observations(own, NO_WORKING), own, revise)
        return [value for stage in stages if stage for value in _tonnages(stage).values()]

    trials: Any = _TRIALS.get(name, (0.01, 0.5, 1) if name.endswith(("_share", "_ratio")) else (1, 30, 300, 3000))
    if name == "adult_anchovy_catch":  # no more than January's whole allowance can have been caught
        first = Decision(rule, _observations(values, NO_WORKING)).initial
        trials = np.linspace(0, (_one(first.anchovy_tac) + first.anchovy_tab) / CATCH_WEIGHT_1, 9)[1:]
    try:
        without = outcome(values)
    except InputError:  # a plug-in that fails without this input, or that fails whatever it is given
        try:
            outcome(values | {name: trials[-1]})
        except InputError:
            return False
        return True
    return any(not np.allclose(outcome(values | {name: trial}), without, rtol=1e-9) for trial in trials)


def _observations(values: Values, working: Working) -> Observations:
    """What the rule is told. An input that wasn't given, and so isn't needed, stands as zero."""

    def series(*names: str) -> tuple[Array, ...]:
        first = next((index for index, name in enumerate(names) if name in values), len(names) - 1)
        return tuple(_array(values, name) for name in names[first:])

    shares = ("earlier_west_share", "previous_west_share")
    return Observations(
        year=int(values.get("year", 0)),
        sardine_surveys=series("earlier_sardine_biomass", "sardine_biomass"),
        west_surveys=series("earliest_west_biomass", "earlier_west_biomass", "west_biomass"),
        anchovy_biomass=_array(values, "anchovy_biomass"),
        sardine_tacs=series("earlier_sardine_tac", "previous_sardine_tac"),
        previous_anchovy_tac=_array(values, "previous_anchovy_tac"),
        west_shares=series(*shares) if any(name in values for name in shares) else (),
        previous_west_tac=_array(values, "previous_west_tac") if "previous_west_tac" in values else None,
        previous_proportion=values.get("previous_proportion", 1.0),
        working=working,
    )


def _decide(rule: Rule, seen: Observations, values: Values, revise: bool) -> tuple[Limits, Limits | None]:
    decision = Decision(rule, seen)
    if not revise:
        return decision.initial, None
    june = MidYear(
        sardine_recruits=_array(values, "sardine_recruits"),
        anchovy_recruits=_array(values, "anchovy_recruits"),
        survey_time=values.get("survey_time", 0.0),
        juvenile_anchovy_catch=_array(values, "juvenile_anchovy_catch"),
        adult_anchovy_catch=_array(values, "adult_anchovy_catch"),
        sardine_ratio=(_array(values, "survey_ratio") + _array(values, "commercial_ratio")) / 2,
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
