import json
import math

import param
import pytest

import omp
from omp.analysis.search import Search
from omp.analysis.tradeoffs import scenario_at, trade_off
from omp.analysis.tuning import UnreachableError, tunable_keys, tune
from omp.cli import main
from omp.projection.loop import simulate
from omp.rules import registry
from omp.stats.table import figure

# The red-flag paper's Table 6: β at the risk of CMP1-40, for an explicit split and for half the TAC.
TABLE_6 = {200: (0.189, 0.254), 150: (0.179, 0.226), 100: (0.166, 0.196)}


def small(name="cmp1-40", **values):
    return omp.load(name).changed({"sims": 200} | values)


def measured(scenario, path="risk_sardine"):
    return figure(simulate(scenario), path)


def search(function, low, high, start=0.1, whole=False, top=1):
    found = Search(function, (low, high), 0, top, (0, top), whole)
    return found, found.run(start)


def test_search_climbs_a_staircase():
    found, values = search(lambda x: math.floor(100 * x * x) / 100, 0.4899, 0.4901)
    assert len(values) == 1
    assert 0.7 <= values[0] < math.sqrt(0.5)
    assert len(found.tried) < 12


def test_search_crosses_a_plateau_and_goes_downhill():
    _, (value,) = search(lambda x: min(1, 4 * (1 - x)), 0.499, 0.501)
    assert value == pytest.approx(0.875, abs=3e-4)


def test_search_finds_a_target_behind_a_slope_that_leads_away():
    # From 0.1 the function improves towards 0, where it stops short. The only root is at 0.9.
    _, (value,) = search(lambda x: 1 + x if x < 0.5 else 1.5 - 2.5 * (x - 0.5), 0.499, 0.501)
    assert value == pytest.approx(0.9, abs=5e-4)


def test_search_finds_a_peak_between_the_values_it_scans():
    _, (value,) = search(lambda x: 1 - 20 * abs(x - 0.56), 0.949, 0.951, start=0)
    assert abs(value - 0.56) == pytest.approx(0.0025, abs=1e-4)


def test_search_reports_both_sides_of_a_jump():
    assert search(lambda x: float(x >= 0.3), 0.49, 0.51)[1] == [0.2999, 0.3]
    assert search(lambda x: x, 6.4, 6.6, start=2, whole=True, top=20)[1] == [6, 7]


def test_search_skips_where_the_function_is_undefined():
    assert search(lambda x: math.nan, 0.4, 0.5)[1] == []
    _, (value,) = search(lambda x: x if x > 0.3 else math.nan, 0.5999, 0.6001)
    assert value == pytest.approx(0.6, abs=1e-4)


def test_table_6_at_equal_risk():
    base = omp.load("cmp1-40")
    risk, found = measured(base), {}
    for level in TABLE_6:
        flags = [
            {"rule.preventative.measure": measure, "rule.preventative.threshold": level}
            for measure in ("explicit-split", "scale-tac")
        ]
        tunings = [tune(base.changed(flag), risk) for flag in flags]
        assert all(tuning.projections <= 7 and risk - 0.0005 <= tuning.achieved <= risk for tuning in tunings)
        found[level] = tuple(tuning.value for tuning in tunings)
    assert all(split < cut for split, cut in found.values())
    assert all(a > b > c > base.rule.beta for a, b, c in zip(*found.values(), strict=True))
    for level, published in TABLE_6.items():
        assert found[level] == pytest.approx(published, rel=0.08), found


def test_the_value_reported_gives_the_result_reported():
    scenario = small()
    target = measured(scenario.changed({"rule.beta": 0.25}))
    tuning = tune(scenario, target)
    assert measured(scenario.changed({"rule.beta": str(tuning.value)})) == tuning.achieved <= target
    assert tuning.value == pytest.approx(0.25, abs=0.01)
    assert scenario.rule.beta == 0.144


def test_a_warm_start_is_cheaper():
    base = omp.load("red-flag-150")
    cold = tune(base, measured(base.changed({"rule.beta": 0.24})))
    assert tune(cold.scenario, cold.target).projections == 1
    moved = cold.scenario.changed({"rule.preventative.threshold": 145})
    assert tune(moved, cold.target, slope=cold.slope).projections <= 4


@pytest.mark.parametrize(
    ("key", "value", "path"),
    [
        ("rule.alpha", 0.5, "catch_anchovy"),
        ("rule.preventative.threshold", 220, "p_preventative_flag"),
        ("rule.sardine.max_tac", 120, "catch_total.p95"),
        ("model.stress.mortality_factor", 1.3, "ssb_final.median"),
    ],
)
def test_any_key_is_recovered_from_any_statistic(key, value, path):
    scenario = small("red-flag-150")
    tuning = tune(scenario, measured(scenario.changed({key: value}), path), key, path)
    assert tuning.value == pytest.approx(value, rel=0.02)


def test_an_unreachable_target_gives_the_range():
    scenario = small()
    with pytest.raises(UnreachableError, match=r"can't be reached.*ranges from") as error:
        tune(scenario, 0.99, between=(0.1, 0.3))
    ends = [measured(scenario.changed({"rule.beta": beta})) for beta in (0.1, 0.3)]
    assert error.value.reach == pytest.approx(ends)


def test_a_target_that_is_jumped_is_not_passed_off_as_met():
    # A constant TAC is under 20 in every simulated year or in none.
    scenario = small(**{"rule.kind": "constant-catch"})
    with pytest.raises(UnreachableError, match="steps over"):
        tune(scenario, 0.5, "rule.sardine.catch", "p_tac_below_20")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"key": "rule.spatial.mode"}, "isn't a numeric"),
        ({"key": "seed"}, "isn't a numeric"),
        ({"key": "rule.preventative.threshold"}, "no effect"),
        ({"target": 20}, "from 0 to 1"),
        ({"target": math.nan}, "finite"),
        ({"statistic": "catch_total"}, "needs a target"),
        ({"between": (0.3, 0.1)}, "upwards"),
        ({"between": (0, 7)}, "rule.beta must be"),
    ],
)
def test_bad_requests(arguments, words):
    with pytest.raises(omp.InputError, match=words):
        tune(small(), **arguments)


def test_progress_can_cancel():
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tune(small(), progress=stop)


def test_a_plugged_in_rule_can_be_tuned_and_traded_off(monkeypatch):
    class Flat(omp.SardineRule):
        key, uses_beta = "flat", False
        level = param.Number(30)

        def tac(self, seen, beta):
            return 0 * seen.sardine_biomass + max(self.level, 0)

    monkeypatch.setitem(registry._rules, ("sardine", "flat"), Flat)
    scenario = small(**{"rule.kind": "flat", "model.known_data": False})
    assert "rule.sardine.level" in tunable_keys(scenario)
    assert tune(scenario, 12, "rule.sardine.level", "catch_total.median").value == pytest.approx(12, rel=0.002)
    exhibit = trade_off([scenario], ["rule.sardine.level=5:15:3"], "catch_total.median")
    assert exhibit.data["catch"]["values"][0] == pytest.approx([5, 10, 15])
    assert scenario_at(exhibit, 2).rule.sardine.level == 15


def test_the_command(capsys):
    target = round(measured(small(**{"rule.beta": 0.2})), 3)
    assert main(["tune", "cmp1-40", "--sims", "200", "--risk", str(target), "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["scenario"]["rule"]["beta"] == printed["value"] == pytest.approx(0.2, abs=0.01)
    assert target - 0.0005 <= printed["statistics"]["risk_sardine"]["value"] <= target
    assert printed["warnings"]

    assert main(["tune", "cmp1-40", "--sims", "50", "--risk", "0.99", "--format", "json"]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "ranges from" in err
