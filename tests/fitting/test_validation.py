"""A quick part of `omp validate`, and the calibration's machinery."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.cli import main
from omp.fitting.calibration import fit as calibration
from omp.fitting.calibration.fit import Free, Plan, calibrate, fitted_cases, with_values
from omp.fitting.validation.comparison import SEED, SIMS, Row, case_rows, checks, reproduce
from omp.fitting.validation.published import published_cases
from omp.model.files.finding import read_recipe
from omp.model.recipe import build_model
from omp.projection.loop import simulate


def test_cmp1_40_lands_on_the_paper():
    table = omp.statistics(omp.project(omp.load("cmp1-40")))
    assert table["risk_sardine"]["value"] == pytest.approx(0.200, abs=0.015)
    assert table["catch_total"]["mean"] == pytest.approx(94, rel=0.04)


def test_a_sample_of_predicted_columns_meets_every_target():
    cases = [case for case in published_cases() if case.table in ("Table 6", "Table 8a", "Table B.2")][::4]
    verdicts = checks(case_rows(cases, SIMS, SEED))
    assert len(verdicts) == 9
    assert [check for check in verdicts if not check.met] == []


@pytest.mark.parametrize("preset", ["cmp1-50", "cmp1-60", "cmp1-70"])
def test_the_tuned_presets_share_the_baseline_risk(preset):
    def risk(name):
        return omp.statistics(simulate(omp.load(name).changed({"sims": SIMS})))["risk_sardine"]["value"]

    assert risk(preset) == pytest.approx(risk("cmp1-40"), abs=0.001)


def test_om1_is_calibrated_on_the_permitted_figures_and_another_seed():
    used = {(case.table, case.name) for case in fitted_cases("om1") if case.table not in ("Table 3", "Table 4")}
    assert used == {("Appendix A", "CMP1"), ("Table B.2", "No directed catch")}
    assert calibration.SEED != SEED


def test_the_checks_by_hand():
    figures = [(0.20, 0.202), (0.18, 0.21), (0.19, 0.189)]
    rows = [Row("Table 6", "", "risk_sardine", *pair, "predicted", run) for run, pair in enumerate(figures)]
    rows += [replace(rows[1], table="Table B.2"), Row("Table 4", "", "risk_sardine", 0.1, 0.9, "fitted", 9)]
    median, largest, order = checks(rows)
    assert (median.reached, largest.reached) == pytest.approx((0.002, 0.03))
    assert (order.reached, order.count) == (2, 3)
    assert [median.met, largest.met, order.met] == [True, False, False]


@pytest.mark.parametrize("rough_sims", [None, 50])
def test_calibration_recovers_known_numbers(monkeypatch, rough_sims):
    truth = {Free("hockey_stick_a", "value", 27, 12, 50): 21.0, Free("risk_threshold", "value", 43, 20, 70): 55.0}
    scenario = omp.load("cmp1").changed({"sims": 200})
    model = build_model("om1", with_values(read_recipe("om1"), truth))
    targets = reproduce(simulate(scenario, model), ["risk_sardine", "catch_total.mean", "ssb_final.mean"])
    monkeypatch.setattr(calibration, "_runs", lambda name, sims, seed: [(scenario.changed({"sims": sims}), targets)])
    found = calibrate(Plan("om1", tuple(truth), lambda path, value: 0.005 * value, rough_sims), 200, steps=4)
    np.testing.assert_allclose(list(found.values()), list(truth.values()), rtol=0.02)


def test_the_command_prints_and_plots(capsys, tmp_path):
    plot = tmp_path / "plot.png"
    assert (
        main(
            ["validate", "--table", "3", "--table", "omp-14", "--sims", "100", "--format", "json", "--plot", str(plot)]
        )
        == 0
    )
    figures = json.loads(capsys.readouterr().out)["figures"]
    published = {(row["case"], row["statistic"]): (row["published"], row["role"]) for row in figures}
    assert published["CMP1", "p_survey_before_below_300"] == (0.224, "fitted")
    assert published["OMP-14", "p_anchovy_closed"] == (0.23, "predicted")
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_projection_reads_no_published_figure_and_loads_no_user_interface():
    script = """
import sys
opened = []
sys.addaudithook(lambda event, arguments: event == "open" and opened.append(str(arguments[0])))
import omp
omp.statistics(omp.project(omp.load("cmp1-40")))
assert any(name.endswith("om1.toml") for name in opened)
assert not [name for name in opened if "published" in name]
assert not {"panel", "bokeh", "holoviews", "jax"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
