"""Every view names a risk by its own label, and holds it only to the limit that was set for it."""

import re

import pytest

import omp
from omp.analysis.grid import evaluate_grid, plan_grid
from omp.analysis.tradeoffs import trade_off_exhibit
from omp.meeting.meeting import Meeting
from omp.projection.loop import simulate
from omp.stats.wording import just_over_text, percent_text
from omp_widgets.report import build_report
from omp_widgets.state.store import Run
from omp_widgets.tabs.explore.headlines import headlines_html


def tiles(preset, changes):
    scenario = omp.load(preset).changed({"sims": 100} | changes)
    results = simulate(scenario)
    html = headlines_html(Run(scenario, results, omp.statistics(results), False))
    return dict(re.findall(r'data-name="(\w+)"(.*?)</div></div>', html))


def test_the_tiles_name_their_risks_and_judge_anchovy_on_falling_at_least_once():
    found = tiles("cmp1-40", {"model.base": "single-stock-2011", "rule.alpha": 3})
    assert "West sardine risk, yearly" in found["risk_sardine"]
    assert "Anchovy risk, ever" in found["risk_anchovy_ever"]
    assert "✗ over the limit of 0.25" in found["risk_anchovy_ever"]
    assert "Total sardine risk, ever" in tiles("omp-14", {"model.base": "om1"})["risk_sardine_ever"]


def test_only_never_is_0_percent_and_only_always_100():
    assert list(map(percent_text, (0, 0.004, 0.27, 0.996, 1))) == ["0%", "<1%", "27%", ">99%", "100%"]


def test_a_risk_that_rounds_to_its_limit_gets_the_digits_that_show_it_over():
    found = [just_over_text(risk, 0.2) for risk in (0.1996, 0.2, 0.2003, 0.20004, 0.2006)]
    assert found == ["", "", "0.2003", "0.20004", ""]


def test_a_report_gives_each_definition_a_column_and_leads_with_different_futures():
    report = build_report(Meeting.of(omp.load(name).changed({"sims": 10}) for name in ("cmp1-40", "omp-14")))
    assert report.warnings[0].startswith("These candidates don't meet the same futures")
    first_table = re.search("<table.*?</table>", report.html.partition('id="findings"')[2], re.DOTALL)[0]
    assert "West sardine risk, yearly" in first_table
    assert "Total sardine risk, ever" in first_table
    assert first_table.count("no limit") == 2
    assert "paired on the same futures" not in report.html


@pytest.mark.parametrize("axes", [["rule.beta=0.1,0.2"], ["rule.beta=0.1,0.2", "rule.alpha=0.5,1"]])
def test_a_trade_off_draws_a_limit_only_on_its_own_risk(axes):
    limits = {"risk_sardine": 0.2, "risk_sardine_ever": None, "risk_anchovy": None, "risk_anchovy_ever": 0.25}
    dataset = evaluate_grid(plan_grid([omp.load("cmp1-40").changed({"sims": 5})], axes, [*limits, "catch_total"]))
    for risk, limit in limits.items():
        exhibit = trade_off_exhibit(dataset, risk)
        assert exhibit.data["limit"] == limit
        assert ("has no limit" in exhibit.figure().caption) == (limit is None)
