"""Rules that users write."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import omp
from omp.analysis.tuning import tune
from omp.rules import registry
from tests.browser import Server, choose, open_dashboard, open_fold, tile, type_value

EXAMPLE = Path(__file__).parents[2] / "examples" / "west_guard.py"


@pytest.fixture(autouse=True)
def _own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_rules", dict(registry._rules))
    monkeypatch.setattr(registry, "_files", [])


def command(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "omp", *map(str, arguments)], capture_output=True, encoding="utf-8", **options
    )


def with_rule(function):
    omp.register_rule(type("Mine", (omp.SardineRule,), {"key": "mine", "tac": function}))
    return omp.load("cmp1-40").changed({"rule.kind": "mine", "sims": 20})


def test_the_example_sets_the_tac_that_its_formula_gives():
    registry.load_rule_file(EXAMPLE)
    result = omp.project(omp.load("cmp1-40").changed({"rule.kind": "west-guard", "rule.sardine.west_limit": 250}))
    survey = result.survey_biomass.sel(year=2024)
    expected = 0.144 * survey.sum("component") * (survey.sel(component="west") / 250).clip(max=1)
    np.testing.assert_allclose(result.tac.sel(year=2025), expected.clip(max=200))


def test_its_parameters_can_be_tuned():
    registry.load_rule_file(EXAMPLE)
    scenario = omp.load("cmp1-40").changed({"rule.kind": "west-guard"})
    tuned = tune(scenario, key="rule.sardine.west_limit", statistic="catch_total", target=70).scenario
    assert omp.statistics(omp.project(tuned))["catch_total"]["mean"] == pytest.approx(70, abs=0.5)


def test_it_works_in_sweeps_and_reports(tmp_path):
    rule = ("cmp1-40", "--rules", EXAMPLE, "--set", "rule.kind=west-guard", "--sims", 50)
    swept = command("sweep", *rule, "--vary", "rule.sardine.west_limit=100:300:3", "-o", tmp_path / "grid.nc")
    assert swept.returncode == 0, swept.stderr
    reported = command("report", *rule, "-o", tmp_path / "report.html")
    assert reported.returncode == 0, reported.stderr
    assert "west_limit" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_entry_point_is_found(tmp_path):
    (tmp_path / "west_guard.py").write_bytes(EXAMPLE.read_bytes())
    package = tmp_path / "guard-1.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: guard\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[omp.rules]\nwest-guard = west_guard:WestGuard\n")
    done = command("run", "cmp1", "--set", "rule.kind=west-guard", "--sims", 10, "--format", "json", cwd=tmp_path)
    assert json.loads(done.stdout)["scenario"]["rule"]["sardine"]["west_limit"] == 200


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: np.nan, "NaN"),
        (lambda: -1.0, "negative"),
        (lambda: None, "NaN"),
        (lambda: [1, 2, 3], "one number for each simulation"),
    ],
)
def test_a_failing_rule_is_named_with_the_year(bad, cause):
    scenario = with_rule(lambda self, seen, beta: bad() if seen.year == 2023 else 50.0)
    with pytest.raises(omp.InputError, match="'mine'") as error:
        omp.project(scenario)
    assert "2023" in str(error.value)
    assert cause in str(error.value)


def test_a_rule_cannot_alter_the_surveys():
    def meddle(self, seen, beta):
        seen.west_biomass[:] = 0
        seen.anchovy_biomass[:] = 0
        return 50.0

    meddled, plain = omp.project(with_rule(meddle)), omp.project(with_rule(lambda self, seen, beta: 50.0))
    np.testing.assert_array_equal(meddled.anchovy_tac, plain.anchovy_tac)


def test_a_scenario_file_cannot_bring_in_code(tmp_path):
    (tmp_path / "evil.py").write_text("open('ran', 'w')\n")
    (tmp_path / "scenario.toml").write_text('format = 1\nrule.kind = "evil.py"\n')
    done = command("run", "scenario.toml", cwd=tmp_path)
    assert done.returncode == 2
    assert "--rules" in done.stderr
    assert not (tmp_path / "ran").exists()


def test_a_built_in_rule_cannot_be_replaced():
    with pytest.raises(omp.InputError, match="`key` of its own"):
        omp.register_rule(type("Mine", (omp.SardineRule,), {"key": "cmp1"}))


@pytest.mark.browser
def test_its_parameters_appear_as_controls(page, tmp_path):
    from playwright.sync_api import expect

    registry.load_rule_file(EXAMPLE)
    scenario = omp.load("red-flag-150").changed({"rule.kind": "west-guard", "rule.sardine.west_limit": 400})
    catch = omp.statistics(omp.project(scenario))["catch_total"]["mean"]
    with Server(tmp_path, ("omp", "serve", "--no-browser", "--rules", str(EXAMPLE))) as server:
        open_dashboard(page, server.url)
        open_fold(page, "Sardine rule")
        choose(page, "rule.kind", "West guard")
        type_value(page, "rule.sardine.west_limit", 400)
        expect(tile(page, "catch_total")).to_contain_text(f"{catch:.1f}")
