"""The sardine rule's TACs and harvest rates at each level of the November survey: OMP-14's Figures 1 and 2."""

from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLACK, BLUE, ORANGE
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, require, require_columns
from omp.rules.observations import MidYear, Observations
from omp.rules.procedure import Decision
from omp.scenario.scenario import Scenario

_SURVEYS = np.arange(5.0, 2001.0, 5.0)
_LISTED = (100, 200, 300, 450, 600, 1000, 2000)
_AVERAGE_RECRUITS, _AVERAGE_ANCHOVY = 13.74, 1380.0  # OMP-14's Table 1
_VERY_STRONG = 10  # times average recruitment, which takes OMP-14 to its ceiling at every survey
_KEYS = {
    "original": Key("Original: after average recruitment", BLACK),
    "initial": Key("Initial: awarded in January", BLUE, "dashed"),
    "maximum": Key("Maximum: after very strong recruitment", ORANGE, "dashdot"),
}


def tacs_by_survey(scenario: Scenario, survey: Array) -> dict[str, Array]:
    """The ``original``, ``initial`` and ``maximum`` directed TAC at each November survey, before any flag."""
    zero, rule = np.zeros_like(survey), scenario.rule
    year = scenario.model.operating().info.start_year + 1
    average = getattr(rule.sardine, "average_recruits", _AVERAGE_RECRUITS)
    decision = Decision(rule, Observations(year, (survey,), (survey / 2,), zero + _AVERAGE_ANCHOVY, (zero,), zero))

    def after(recruits: float) -> Array:
        return decision.revise(MidYear(zero + recruits, zero + 100, 0.5, zero, zero, zero)).tac_before_flags

    initial = decision.initial.tac_before_flags
    return {"original": after(average), "initial": initial, "maximum": after(_VERY_STRONG * average)}


def harvest_rates(scenario: Scenario) -> Exhibit:
    """A scenario's TACs, and each one over the survey that it was set on."""
    tacs = tacs_by_survey(scenario, _SURVEYS)
    is_revised = not (np.allclose(tacs["initial"], tacs["original"]) and np.allclose(tacs["initial"], tacs["maximum"]))
    shown = list(_KEYS) if is_revised else ["original"]
    words = [f"{name.capitalize()} " if is_revised else "" for name in shown]
    header = ["November survey", *(f"{word}TAC" for word in words), *(f"{word}TAC ÷ survey" for word in words)]
    rows = []
    for survey in _LISTED:
        listed = [float(tacs[name][np.searchsorted(_SURVEYS, survey)]) for name in shown]
        rows.append([survey, *(f"{tac:.1f}" for tac in listed), *(f"{tac / survey:.3f}" for tac in listed)])
    caption = [
        "Thousand tonnes. The harvest rate is the directed sardine TAC over the November survey, as in OMP-14's "
        "Figure 2. It is not the share of the true stock that is caught.",
        f"Very strong recruitment is {_VERY_STRONG} times the average."
        if is_revised
        else "This rule doesn't revise its TAC after the recruit survey, so there is one line.",
        "The TACs are before any flag, with half the survey in the west and no limit on the decrease from last year.",
    ]
    data = {"survey": _SURVEYS, "critical": scenario.rule.sardine.critical_biomass}
    data |= {name: tacs[name] for name in shown}
    return Exhibit(
        HARVEST_RATES,
        f"Harvest rates of {scenario.name}",
        " ".join(caption),
        header,
        rows,
        list(scenario.rule.sardine.warnings),
        {"scenario": scenario.to_dict()},
        data,
    )


def _figure(exhibit: Exhibit) -> Figure:
    data = exhibit.data
    survey, across = np.array(data["survey"]), f"November survey ({KT})"
    keys = _KEYS if "initial" in data else {"original": Key("TAC", BLACK)}
    tacs = {key: np.array(data[name], float) for name, key in keys.items()}
    rates = {key: tac / survey for key, tac in tacs.items()}
    # A minimum TAC over a survey of next to nothing has no bound, and would flatten the rest.
    highest = max(rate[survey >= min(_LISTED[0], survey.max())].max() for rate in rates.values())

    def chart(title: str, up: str, lines: dict[Key, Array], top: float) -> Chart:
        marks = [Mark("line", survey, values, key) for key, values in lines.items()]
        return Chart(title, across, up, marks, limits=[data["critical"]], y_top=top)

    charts = [
        chart("Harvest rate", "TAC ÷ survey", rates, 1.1 * highest),
        chart("Directed sardine TAC", KT, tacs, 1.1 * max(tac.max() for tac in tacs.values())),
    ]
    return Figure(f"{exhibit.title}. The upright dashed line is the critical biomass.", charts)


def _check(data: dict[str, Any]) -> None:
    require_columns(data, ["survey", *(_KEYS if "initial" in data else ["original"])])
    require(min(data["survey"]) > 0, "`data.survey` must be above zero")
    require(has_shape(data.get("critical"), ()), "`data.critical` must be a number")


HARVEST_RATES = declare_kind("harvest-rates", _figure, _check)
