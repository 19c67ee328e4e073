"""OMP-14's trade-off curve (its Figure 3): the sardine and anchovy catches that both risk limits allow."""

from dataclasses import dataclass
from typing import Any

from omp.analysis.grid import Grid, spaced
from omp.analysis.tuning import ALPHA, BETA, UnreachableError, tune, usual_range
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.errors import InputError
from omp.base.palette import THRESHOLD
from omp.base.progress import Progress, part
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, require, require_columns
from omp.projection.loop import simulate
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, risk_label
from omp.stats.table import figure

NEAR_MAXIMUM = 0.99
"""The paper asks for a "near-maximum" anchovy catch at the corner, and gives no figure."""
_ROUNDS = 3
_COLUMNS = {
    "beta": "β",
    "alpha": "α",
    "sardine": f"Mean directed sardine catch ({KT})",
    "anchovy": f"Mean anchovy catch ({KT})",
}


@dataclass(frozen=True)
class _Point:
    alpha: float
    beta: float
    sardine: float
    anchovy: float
    sardine_risk: float
    anchovy_risk: float


def frontier(scenario: Scenario, points: int = 16, progress: Progress | None = None) -> Exhibit:
    """The highest β that the sardine limit allows at each α, up to the highest α that both limits allow.

    The curve ends by lowering β at that α. Its corner has the most sardine among the points whose mean anchovy
    catch is within 1% of the greatest. Every point has been projected, and meets both limits.
    """
    if not (scenario.applies(BETA) and scenario.applies(ALPHA)):
        raise InputError("The sardine–anchovy curve needs a rule that uses both β and α.")
    if not 2 <= points <= 200:
        raise InputError(f"The curve needs from 2 to 200 points, not {points}.")
    parts, span = points + 3, usual_range(scenario, ALPHA)
    tops = (
        _highest(scenario, ALPHA, "anchovy", span, part(progress, 0, parts)),
        _highest(scenario.changed({BETA: 0}), ALPHA, "sardine", span, part(progress, 1, parts)),
    )
    if not (tops[0] and tops[1]):
        species = "sardine" if tops[0] else "anchovy"
        raise UnreachableError(
            f"The {species} risk limit, on {risk_label(scenario, species)}, can't be met at any α above 0, "
            "even with β at 0."
        )
    top, found, trial = min(tops[0], tops[1]), [], scenario
    for index, alpha in enumerate(spaced(0, top, points)):
        point = _on_the_limit(trial.changed({ALPHA: float(f"{alpha:.4g}")}), part(progress, index + 2, parts))
        if point:
            found.append(point)
            trial = scenario.changed({BETA: point.beta})
    if not found:
        raise UnreachableError("No β and α were found that meet both risk limits.")
    last, missing = found[-1], points - len(found)
    for beta in dict.fromkeys(round(last.beta * share, 4) for share in (2 / 3, 1 / 3, 0)):
        point = _project(scenario.changed({ALPHA: last.alpha, BETA: beta}), part(progress, parts - 1, parts))
        if beta < last.beta and _allowed(scenario, point):
            found.append(point)

    warnings = simulate(scenario.changed({"sims": 1})).warnings
    if top == span[1]:
        warnings.append(f"Neither limit is reached by α = {top:g}, where the curve stops.")
    if missing:
        warnings.append(f"At {missing} of the {points} values of α, no β was found that meets both limits.")
    return _exhibit(scenario, found, points, warnings)


def _highest(
    scenario: Scenario, key: str, species: str, span: tuple[float, float], progress: Progress | None
) -> float | None:
    """The value at which a species' risk meets its limit; the top of ``span`` if it never gets there."""
    name, limit = scenario.risk.statistic(species), scenario.risk.limit(species)
    try:
        return tune(scenario, limit, key, name, span, progress=progress).value
    except UnreachableError as error:
        return span[1] if error.reach and error.reach[1] <= limit else None


def _on_the_limit(scenario: Scenario, progress: Progress | None) -> _Point | None:
    """β moves the anchovy risk a little, through closures, so α may have to give way and β be found again."""
    for _ in range(_ROUNDS):
        beta = _highest(scenario, BETA, "sardine", (0, 1), progress)
        if beta is None:
            return None
        scenario = scenario.changed({BETA: beta})
        point = _project(scenario, None)
        if _allowed(scenario, point):
            return point
        alpha = point.alpha and _highest(scenario, ALPHA, "anchovy", (0, point.alpha), progress)
        if not alpha:
            return None
        scenario = scenario.changed({ALPHA: alpha})
    return None


def _project(scenario: Scenario, progress: Progress | None) -> _Point:
    results, risk = simulate(scenario, progress=progress), scenario.risk
    names = ("catch_total", "catch_anchovy", risk.statistic("sardine"), risk.statistic("anchovy"))
    return _Point(scenario.rule.alpha, scenario.rule.beta, *(figure(results, name) or 0.0 for name in names))


def _allowed(scenario: Scenario, point: _Point) -> bool:
    return point.sardine_risk <= scenario.risk.sardine_limit and point.anchovy_risk <= scenario.risk.anchovy_limit


def corner_of(sardine: list[float], anchovy: list[float]) -> int:
    """The index of the greatest sardine catch among points with a near-maximum anchovy catch."""
    near = [index for index, catch in enumerate(anchovy) if catch >= NEAR_MAXIMUM * max(anchovy)]
    return max(near, key=sardine.__getitem__)


def _exhibit(scenario: Scenario, found: list[_Point], points: int, warnings: list[str]) -> Exhibit:
    data = {name: [getattr(point, name) for point in found] for name in _COLUMNS}
    corner, risk = corner_of(data["sardine"], data["anchovy"]), scenario.risk
    names = ("catch_total", "catch_anchovy", risk.statistic("sardine"), risk.statistic("anchovy"))
    rows = [
        [*(float(f"{value:.4g}") for value in vars(point).values()), "corner" if index == corner else ""]
        for index, point in enumerate(found)
    ]
    caption = (
        f"Every point keeps {risk_label(scenario)} within {risk.sardine_limit:g} and "
        f"{risk_label(scenario, 'anchovy')} within {risk.anchovy_limit:g} "
        f"({scenario.sims:,} simulations, seed {scenario.seed}). The corner, at β = {found[corner].beta:g} and "
        f"α = {found[corner].alpha:g}, has the most sardine with an anchovy catch within {1 - NEAR_MAXIMUM:.0%} of "
        "its greatest."
    )
    return Exhibit(
        FRONTIER,
        f"Sardine–anchovy trade-off for {scenario.name}",
        caption,
        ["α", "β", *map(figure_label, names), "Note"],
        rows,
        warnings,
        Grid((scenario,), (), names).to_dict() | {"points": points},
        {**data, "corner": corner},
    )


def _figure(exhibit: Exhibit) -> Figure:
    """The two species' catches with the corner marked, then the β and α behind them."""
    data, corner = exhibit.data, exhibit.data["corner"]
    tips = {label: [f"{value:.4g}" for value in data[name]] for name, label in _COLUMNS.items()}
    curve, cross = Key("Within both risk limits"), Key("Corner point", THRESHOLD, marker="x", scale=2)

    def chart(title: str, across: str, up: str) -> Chart:
        x, y = data[across], data[up]
        marks = [
            Mark("line", x, y, curve),
            Mark("points", x, y, curve, tips=tips, rows=range(len(x))),
            Mark("points", [x[corner]], [y[corner]], cross),
        ]
        return Chart(title, _COLUMNS[across], _COLUMNS[up], marks, from_zero=False)

    catches = chart("Catches within both risk limits", "sardine", "anchovy")
    controls = chart("The control parameters behind them", "beta", "alpha")
    return Figure(f"{exhibit.title}. {exhibit.caption}", [catches, controls])


def _check(data: dict[str, Any]) -> None:
    count = require_columns(data, list(_COLUMNS))
    require(type(data.get("corner")) is int and 0 <= data["corner"] < count, "`data.corner` must index a point")


FRONTIER = declare_kind("frontier", _figure, _check)
