"""One simulated future, year by year: what was surveyed, what acted on the TAC, and what was caught."""

from typing import Any

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.charts import YEAR, Chart, Figure, Key, Mark
from omp.base.errors import InputError
from omp.base.palette import BLACK, SOUTH, THRESHOLD, WEST
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, require, require_columns
from omp.projection.loop import trace
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period

PICKS = {
    "worst": "Worst for the stock",
    "poor": "Poor: 1 in 10 is worse",
    "typical": "Typical",
    "best": "Best for the stock",
    "least-catch": "Least sardine caught",
}
_RANKS = {"worst": 0.0, "poor": 0.1, "typical": 0.5, "best": 1.0}
_AREAS = {"sardine_tac": "", "west_tac": "West: ", "south_tac": "South: "}
_WEST = Key("West", WEST)
_LINES = {
    "survey": Key("Total", BLACK),
    "west_survey": _WEST,
    "tac": Key("TAC", BLACK, "dashdot"),
    "west_catch": _WEST,
    "south_catch": Key("South", SOUTH, "dashed"),
    "stock": Key("Stock", WEST),
    "threshold": Key("Threshold", THRESHOLD, "dashed"),
}


def pick_future(results: Results, pick: str) -> int:
    """The simulation that one of ``PICKS`` means. The stock is judged by its lowest point over its risk threshold."""
    if pick not in PICKS:
        raise InputError(f"A future is one of {', '.join(PICKS)}, not '{pick}'.")
    period = Period(results)
    if pick == "least-catch":
        return int(period.catch.sum(0).argmin())
    stock, threshold, _ = judged_stock(results)
    order = np.argsort(stock[period.first :].min(0) / np.maximum(threshold, TINY), kind="stable")
    return int(order[round(_RANKS[pick] * (len(order) - 1))])


def judged_stock(results: Results) -> tuple[Array, Array, str]:
    """The biomass (year, sim) that the scenario's sardine risk is judged on, its threshold (sim) and its name."""
    if results.settings["risk.measure"] == "ever":
        return results["adult_biomass"], results["biomass_threshold"], "Total sardine 1+ biomass"
    return results["effective_ssb"][:, 0], results["risk_threshold"], "West effective spawners"


def future_series(results: Results, sim: int) -> dict[str, Array]:
    """One simulation by year. Surveys are those on which each year's TAC was set."""
    count = results["tac"].shape[-1]
    if not 0 <= sim < count:
        raise InputError(f"The simulation must be from 0 to {count - 1}, not {sim}.")
    surveys = results.survey_used("survey_biomass")[..., sim]
    stock, threshold, _ = judged_stock(results)
    return {
        "year": results.years,
        "survey": surveys.sum(1),
        "west_survey": surveys[:, 0],
        "rule_tac": results["tac_before_flags"][:, sim],
        "tac": results["tac"][:, sim],
        "west_catch": results["catch"][:, 0, sim],
        "south_catch": results["catch"][:, 1, sim],
        "anchovy_catch": results["anchovy_catch"][:, sim],
        "stock": stock[:, sim],
        "threshold": np.full(len(results.years), threshold[sim]),
    }


def one_future(scenario: Scenario, results: Results, sim: int) -> Exhibit:
    """The story of simulation ``sim`` (from 0) of a scenario's projection."""
    series, steps, stock = future_series(results, sim), trace(scenario, sim), judged_stock(results)[2]
    columns = {
        "survey": "Survey",
        "west_survey": "West survey",
        "rule_tac": "TAC before flags",
        "tac": "TAC awarded",
        "west_catch": "West catch",
        "south_catch": "South catch",
        "stock": stock,
    }
    rows, known = [], scenario.model.operating().info.known
    for t, year in enumerate(results.years):
        acted = [step for step in steps if step.year == year and step.bound]
        events = [_AREAS[step.limit] + step.text for step in acted if step.limit in _AREAS]
        anchovy = [step.text for step in acted if step.limit == "anchovy_tac"]
        if scenario.model.known_data and "sardine_tac" in known.get(str(year), {}):
            events.insert(0, "Set in advance")
        events[:0] = _missed_surveys(results, t, sim)
        if (shortfall := results["catch_shortfall"][t, sim]) > 0.05:
            events.append(f"{shortfall:.1f} of the TAC couldn't be caught")
        if results["anchovy_closed"][t, sim]:
            anchovy.append("Closed on its sardine bycatch")
        if series["stock"][t] < series["threshold"][t]:
            events.append("✗ Below threshold")
        figures = [round(float(series[name][t]), 1) for name in (*columns, "anchovy_catch")]
        texts = ["; ".join(dict.fromkeys(happenings)) for happenings in (events, anchovy)]
        rows.append([int(year), *figures[:-1], texts[0], figures[-1], texts[1]])
    caption = (
        "Thousand tonnes. The survey is the one on which the year's TAC was set: the November before's, unless that "
        "was missed, the data lag or the TAC stands. The stock is that of the November after. "
        f"This simulation's risk threshold is {series['threshold'][0]:.1f}."
    )
    header = ["Year", *columns.values(), "Sardine: what acted", "Anchovy catch", "Anchovy: what acted"]
    inputs = {"scenario": scenario.to_dict(), "sim": sim}
    data = {name: series[name] for name in ("year", *_LINES)} | {"stock_name": stock}
    return Exhibit(
        FUTURE, f"Simulation {sim} of {scenario.name}", caption, header, rows, results.warnings, inputs, data
    )


def _missed_surveys(results: Results, t: int, sim: int) -> list[str]:
    """Those that the limits of row ``t`` had to do without."""
    november, recruit = results.held("survey_biomass"), results.held("survey_recruits")
    missed = []
    if november is not None and t > 0 and not november[t - 1, sim]:
        missed.append("Last November's survey was missed")
    if recruit is not None and not recruit[t, sim]:
        missed.append("The recruit survey was missed")
    return missed


def _figure(exhibit: Exhibit) -> Figure:
    data = exhibit.data

    def chart(title: str, *names: str) -> Chart:
        marks = [Mark("line", data["year"], data[name], _LINES[name]) for name in names]
        top = 1.3 * max(max(data[name]) for name in names)  # with room for the legend
        return Chart(title, YEAR, KT, marks, x_span=(data["year"][0], data["year"][-1]), y_top=top)

    surveys = chart("Survey behind each TAC", "survey", "west_survey")
    catches = chart("TAC and catch", "tac", "west_catch", "south_catch")
    return Figure(f"{exhibit.title}.", [surveys, catches, chart(data["stock_name"], "stock", "threshold")])


def _check(data: dict[str, Any]) -> None:
    if data:  # one that was stored as a table alone has none
        require_columns(data, ["year", *_LINES])
        require(isinstance(data.get("stock_name"), str), "`data.stock_name` must be text")


FUTURE = declare_kind("future", _figure, _check)
