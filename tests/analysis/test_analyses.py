"""Grids, trade-offs, robustness, distributions and one future, each against projections made one at a time."""

from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.analysis.distributions import TAIL_LEVELS, Spread
from omp.analysis.frontier import corner_of, frontier
from omp.analysis.future import one_future, pick_future
from omp.analysis.grid import Grid, assemble, evaluate_cell, evaluate_grid, parse_axis, plan_grid
from omp.analysis.robustness_tests import robustness_tests
from omp.analysis.tradeoff_figure import limit_contour
from omp.analysis.tradeoffs import scenario_at, trade_off, trade_off_exhibit
from omp.analysis.tuning import UnreachableError
from omp.base.charts import cell_edges
from omp.files.image import write_figure
from omp.projection.loop import simulate
from omp.stats.table import figure
from omp_widgets.parts.charts import draw_figure
from omp_widgets.parts.plots import render
from omp_widgets.tabs.futures.plots import tail_plot


def small(name="red-flag-150", **values):
    return omp.load(name).changed({"sims": 100} | values)


def measured(scenario, path="risk_sardine"):
    return figure(simulate(scenario), path)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("rule.beta=0.1:0.3:3", (0.1, 0.2, 0.3)),
        ("rule.beta = 0.3, 0.1", (0.3, 0.1)),
        ("model.stress.survey_drift=-0.03:0.06:4", (-0.03, 0, 0.03, 0.06)),
        ("rule.penalty.start_year=2020:2030:3", (2020, 2025, 2030)),
        ("rule.penalty.enabled=false,true", (False, True)),
        (r"model.base=om1,C:\models\a.nc", ("om1", r"C:\models\a.nc")),
    ],
)
def test_axes(text, values):
    assert parse_axis(text, small()).values == values


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        (["rule.beta"], "KEY=A:B:N"),
        (["rule.beta=0:1"], "A:B:N"),
        (["rule.beta=0:1:1"], "at least 2"),
        (["rule.beta=0:nan:3"], "must be a number"),
        (["rule.beta=0:2:3"], "from 0 to 1"),
        (["rule.betta=0:1:3"], "Did you mean"),
        (["rule.beta=0.1,0.1"], "twice"),
        (["rule.beta=0,1", "rule.beta=0.5"], "varied twice"),
        (["rule.penalty.start_year=2020:2021:3"], "whole number"),
        (["model.base=om1,om99"], "neither a bundled"),
        (["rule.beta=0:1:99999999999999"], "more than the limit"),
        (["rule.beta=0:1:1000", "rule.alpha=0:1:1000"], "more than the limit"),
        (["sims=100,200000", "model.years=5,100"], "more than the limit"),
    ],
)
def test_bad_grids_are_refused_before_any_work(axes, words):
    with pytest.raises(omp.InputError, match=words):
        plan_grid([small()], axes)


def test_cells_land_under_their_labels_whatever_the_order_of_work():
    grid = plan_grid(
        [small(), small("cmp1")], ["rule.beta=0.1:0.3:3", "model.movement=random,density"], ["catch_total"]
    )
    shares = []
    dataset = evaluate_grid(grid, shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    cell = dataset.sel({"scenario": "cmp1", "rule.beta": 0.2, "model.movement": "density"})
    alone = small("cmp1", **{"rule.beta": 0.2, "model.movement": "density"})
    assert cell["catch_total.p05"] == measured(alone, "catch_total.p05")
    copy = Grid.from_dict(grid.to_dict())
    assert assemble(grid, [evaluate_cell(copy, n) for n in reversed(range(grid.size))][::-1]).identical(dataset)


def test_every_point_of_a_trade_off_loads_the_scenario_that_gave_it():
    axes = ["rule.beta=0.3,0.1", "rule.preventative.threshold=0:200:3", "rule.alpha=0.5,1"]
    dataset = evaluate_grid(plan_grid([small(), small("both-flags-100")], axes, ["risk_sardine", "catch_total"]))
    exhibit = trade_off_exhibit(dataset, at={"rule.preventative.threshold": 200})
    for point, (name, beta, alpha, risk, catch) in enumerate(exhibit.rows):
        scenario = scenario_at(exhibit, point)
        assert (scenario.name, scenario.rule.beta, scenario.rule.alpha) == (name, beta, alpha)
        assert scenario.rule.preventative.threshold == 200
        assert (measured(scenario), measured(scenario, "catch_total")) == pytest.approx((risk, catch), rel=1e-3)
    cells = draw_figure(exhibit.figure()).children[2][0].renderers[0].data_source.data
    rows = [exhibit.rows[int(point)] for point in cells["point"]]
    assert [row[0] for row in rows] == ["both-flags-100"] * 4
    assert cells["shade"] == pytest.approx([row[-1] for row in rows], rel=1e-3)
    assert np.add(cells["left"], cells["right"]) / 2 == pytest.approx([row[1] for row in rows])
    assert np.add(cells["bottom"], cells["top"]) / 2 == pytest.approx([row[2] for row in rows])


def test_a_trade_off_at_equal_risk_leaves_unreachable_points_empty():
    scenario = small(**{"risk.sardine_limit": measured(small(**{"rule.beta": 0.2}))})
    exhibit = trade_off([scenario], ["model.stress.mortality_factor=1,3"], hold_risk=True)
    assert 0 <= scenario.risk.sardine_limit - measured(scenario_at(exhibit, 0)) < 0.00051
    assert exhibit.rows[1][2:] == [None] * 3
    assert "α is not tuned" in exhibit.caption
    assert any("left empty" in warning for warning in exhibit.warnings)
    with pytest.raises(omp.InputError, match="No β"):
        scenario_at(exhibit, 1)
    assert len(draw_figure(exhibit.figure()).children) == 2


def test_rendering_leaves_the_current_document_alone(monkeypatch):
    monkeypatch.setattr("holoviews.plotting.renderer.curdoc", pytest.fail)
    monkeypatch.setattr("holoviews.plotting.bokeh.renderer.curdoc", pytest.fail)
    spread = Spread.of(small(), simulate(small()))
    assert render(tail_plot({"Only": spread}, ["black"])).document is None


def test_an_idle_axis_is_reported():
    assert any("has no effect" in warning for warning in trade_off([small()], ["rule.penalty.penalty=0,0.2"]).warnings)


def test_the_contour_of_a_plane_is_its_line():
    xs, ys = np.array([2.0, 0, 1]), np.array([0.0, 10])
    (line,) = limit_contour(xs, ys, xs[:, None] + ys / 10, 1.5)
    assert line[:, 0] + line[:, 1] / 10 == pytest.approx(1.5)


def test_the_frontier_meets_both_limits_and_touches_them():
    at = small("cmp1-40", **{"rule.beta": 0.15, "rule.alpha": 1.2, "risk.anchovy_measure": "yearly"})
    limits = {f"risk.{species}_limit": measured(at, f"risk_{species}") for species in ("sardine", "anchovy")}
    exhibit = frontier(at.changed(limits), points=4)
    risks = np.array(
        [
            [measured(scenario_at(exhibit, point), f"risk_{species}") for species in ("sardine", "anchovy")]
            for point in range(len(exhibit.rows))
        ]
    )
    assert (risks <= list(limits.values())).all()
    assert risks.max(0) == pytest.approx(list(limits.values()), abs=0.001)
    assert max(exhibit.data["alpha"]) == pytest.approx(1.2, rel=0.15)
    assert exhibit.data["sardine"][0] > exhibit.data["sardine"][exhibit.data["corner"]]
    with pytest.raises(UnreachableError, match="sardine risk limit"):
        frontier(at.changed({"risk.sardine_limit": 0, "sims": 20}))


def test_cells_reach_halfway_to_their_neighbours():
    assert np.array(cell_edges([4, 0, 1, 0])).tolist() == [[2.5, -0.5, 0.5, -0.5], [5.5, 0.5, 2.5, 0.5]]
    assert np.array(cell_edges([3])).tolist() == [[2.5], [3.5]]


@pytest.mark.parametrize(
    "axes",
    [
        ["model.movement=random,density"],
        ["rule.beta=0.3,0.1", "rule.alpha=0.5,1"],
        ["rule.penalty.enabled=false,true", "model.movement=random,density"],
    ],
)
def test_both_renderers_draw_a_trade_off(axes, tmp_path):
    figure = trade_off([small(sims=10)], axes).figure()
    write_figure(figure, [], tmp_path / "a.svg")
    for chart, (plot, *_) in zip(figure.charts, draw_figure(figure).children, strict=True):
        assert plot.title.text == chart.title
        assert chart.title[:20] in (tmp_path / "a.svg").read_text("utf-8")


def test_a_future_stored_as_a_table_alone_has_no_figure():
    exhibit = one_future(small(), simulate(small()), 0)
    assert exhibit.figure().charts[1].marks[0].y == pytest.approx([row[4] for row in exhibit.rows], abs=0.051)
    assert not replace(exhibit, data={}).has_figure
    with pytest.raises(omp.InputError, match=r"data\.tac"):
        replace(exhibit, data=exhibit.data | {"tac": [1]})


def test_the_corner_gives_up_little_anchovy():
    assert corner_of([200, 150, 140, 60], [100, 298, 300, 300.5]) == 1


@pytest.mark.parametrize("name", ["cmp1-40", "omp-14"])
def test_every_hypothesis_offered_changes_the_result(name):
    scenario = small(name, sims=20)
    tests = [{}, *(values for values in robustness_tests(scenario).values() if "model.base" not in values)]
    assert len({measured(scenario.changed(values), "catch_west") for values in tests}) == len(tests) > 3


def test_distributions_match_xarray():
    scenario = small()
    spread, whole = Spread.of(scenario, simulate(scenario)), omp.project(scenario)
    years = slice(whole.attrs["statistics_from"], None)
    result, west = whole.sel(year=years), whole.sel(year=years, component="west")
    assert spread.boxes["catch_west"] == pytest.approx(np.percentile(west.catch, [5, 25, 50, 75, 95]))
    assert spread.tail == pytest.approx(np.quantile(west.biomass, TAIL_LEVELS))
    assert (spread.unfished_tail > spread.tail).all()
    last = int(result.year[-1])
    assert spread.status["final_harvest"] == pytest.approx((west.catch[:, -1] / west.biomass.sel(year=last - 1)).values)
    assert spread.status["spawners"] == pytest.approx((west.effective_ssb / west.risk_threshold).median("sim").values)
    fewer = omp.statistics(omp.project(scenario.changed({"sims": 40})))
    for name in ("risk_sardine", "risk_sardine_ever"):
        settling = spread.settling[name]
        at = list(settling["sims"]).index(40)
        assert {"value": settling["risk"][at], "se": settling["se"][at]} == pytest.approx(fewer[name])


def test_one_future_tells_what_acted():
    scenario = small(**{"rule.preventative.smoothing": 0})
    results, result = simulate(scenario), omp.project(scenario)
    sim = pick_future(results, "worst")
    ratio = result.effective_ssb.sel(component="west", year=slice(results.first_year, None)) / result.risk_threshold
    assert sim == ratio.min("year").values.argmin()
    exhibit = one_future(scenario, results, sim)
    rows = [dict(zip(exhibit.header, row, strict=True)) for row in exhibit.rows if row[0] > 2018]
    for row in rows:
        flagged = row["West survey"] < 150
        assert ("Preventative red flag" in row["Sardine: what acted"]) == flagged
        assert row["TAC awarded"] == pytest.approx(row["TAC before flags"] / (1 + flagged), abs=0.1)
    assert any("metarule" in row["Sardine: what acted"] for row in rows)
    with pytest.raises(omp.InputError, match="from 0 to 99"):
        one_future(scenario, results, 100)
