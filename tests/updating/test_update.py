import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import omp
from benchmarks.update import real_table
from omp.advice.limits.calculation import catch_limits
from omp.advice.limits.inputs import YearInputs
from omp.advice.survey_check import check_surveys
from omp.cli import main
from omp.model.files.finding import load_model
from omp.model.files.layout import held_draws
from omp.model.files.netcdf import read_model, write_model
from omp.model.operating import OperatingModel
from omp.observed.table import ObservationTable
from omp.projection.history import History
from omp.projection.loop import simulate
from omp.updating import filter as particle_filter
from omp.updating.likelihood import Expectation, log_likelihood
from omp.updating.update import update_model
from tests.updating.truths import covered, simulated_truths

CATCHES = {"sardine_catch": 60, "small_bycatch": 5, "west_share": 0.6, "anchovy_catch": 200}
YEAR = CATCHES | {"sardine_west": 150.1, "sardine_south": 250.2, "anchovy": 2500, "sardine_tac": 70, "anchovy_tac": 350}


def table(last=2020, first=2016, **final):
    rows = dict.fromkeys(range(first, last + 1), YEAR)
    return ObservationTable.of(rows | {last: YEAR | final})


def quickly(model, observations, **options):
    model = load_model(model) if isinstance(model, str) else model
    return update_model(model, observations, **{"draws": 300, "particles": 2000} | options)


def changed(name, draws=2000, **quantities):
    model = load_model(name)
    return OperatingModel.from_draws(replace(model.info, known={}), held_draws(model, draws) | quantities)


def test_intervals_cover_simulated_truths_and_percentiles_are_uniform():
    truths = simulated_truths("om1", 40)  # the first of the benchmark's, with a tenth of its particles
    updates = [quickly("om1", observations, seed=seed) for seed, (observations, _) in enumerate(truths)]
    shares = covered(updates, truths)
    assert min(shares.values()) >= 0.775  # 31 of 40 is the 1% point for a true 0.9
    assert 0.83 <= np.mean(list(shares.values())) <= 0.96
    # A year's surveys share its recruitment, so only those of one series are independent.
    for series in ("sardine_west", "sardine_south", "anchovy", "sardine_recruits", "anchovy_recruits"):
        checks = [check for update in updates for check in update.checks if check.series == series]
        percentiles = [check.percentile / 100 for check in checks if check.year > 2018]
        assert stats.kstest(percentiles, "uniform").pvalue > 0.01 / 5


def test_intervals_cover_the_truths_of_a_short_series(monkeypatch):
    monkeypatch.setattr(particle_filter, "PREDICTIONS", 100)  # only the checks use them
    truths = simulated_truths("om1", 120, years=6)
    updates = [quickly("om1", observations, seed=seed) for seed, (observations, _) in enumerate(truths)]
    for share in covered(updates, truths).values():
        assert 0.83 <= share <= 0.96


def test_one_year_matches_weighting_the_projections_own_futures():
    """The reference weights plain projections by the framework's anchovy variance, typed in again here."""
    scenario = omp.load("no-catch").changed({"model.known_data": False, "model.years": 2, "sims": 20_000})
    future = simulate(scenario)
    biomass = future["anchovy_biomass"][0]
    sd = np.sqrt(np.minimum(0.0215 + 22.2412 / biomass, 0.4096**2))
    weights = stats.norm.pdf(np.log(1200), np.log(0.6356 * biomass), sd)
    expected = np.quantile(biomass, [0.5, 0.05, 0.95], weights=weights, method="inverted_cdf")
    seen = ObservationTable.of({2016: {"anchovy": 1200, "sardine_catch": 0, "anchovy_catch": 0}})
    update = update_model(load_model("om1"), seen, scenario.model, draws=5000)
    assert list(update.biomass["anchovy"].values()) == pytest.approx(expected, rel=0.02)
    assert update.checks[0].percentile == pytest.approx(
        100 * (future["anchovy_survey_biomass"][0] < 1200).mean(), abs=2
    )


def test_the_guide_saves_particles_and_changes_no_answer(monkeypatch):
    seen = table(2017, sardine_recruits=15, south_recruits=2, anchovy_recruits=400)
    guided = quickly("om1", seen, particles=10_000, draws=10_000)
    monkeypatch.setattr(particle_filter, "guided_scores", lambda trial, stronger, scores, *_: (scores, 0.0))
    plain = quickly("om1", seen, particles=10_000, draws=10_000)
    assert guided.effective_draws > 2 * plain.effective_draws
    for stock, figures in guided.biomass.items():
        assert figures == pytest.approx(plain.biomass[stock], rel=0.12)


def test_a_total_is_the_sum_of_two_lognormal_estimates():
    means, variances = np.log([[100.0, 30], [200, 600], [1, 1]]), np.array([[0.6, 1.2], [0.5, 0.4], [1, 1]])
    expected = Expectation(("sardine_west", "sardine_south", "anchovy"), means, variances)

    def density(particle):
        west, south = (
            stats.lognorm(variances[row, particle] ** 0.5, scale=np.exp(means[row, particle])) for row in (0, 1)
        )
        return integrate.quad(lambda part: west.pdf(part) * south.pdf(250 - part), 0, 250)[0]

    first, second = log_likelihood(expected, {"sardine_total": 250})[0]
    assert first - second == pytest.approx(np.log(density(0) / density(1)), abs=0.01)


def test_real_surveys_bring_om1_to_the_2020_assessment():
    biomass = update_model(load_model("om1"), real_table()).biomass
    for stock, assessed in (("west", 62), ("south", 381), ("anchovy", 1700)):
        assert biomass[stock]["p05"] < assessed < biomass[stock]["p95"]


@pytest.mark.parametrize("model", ["om1", "single-stock", "assessment-2020"])
@pytest.mark.parametrize("preset", ["cmp1-40", "omp-14"])
@pytest.mark.parametrize("sardine", [{}, {"sardine_total": 363.23, "sardine_west": None, "sardine_south": None}])
def test_the_first_january_is_omp_tacs_exactly(tmp_path, model, preset, sardine):
    seen = table(2021, anchovy=250, **sardine)
    write_model(quickly(model, seen, particles=300).model, tmp_path / "now.nc")
    scenario = omp.load(preset).changed({"model.base": str(tmp_path / "now.nc"), "sims": 50, "model.years": 2})
    inputs = YearInputs(
        sardine_biomass=seen.value(2021, "sardine_total"),
        anchovy_biomass=250,
        previous_sardine_tac=70,
        previous_anchovy_tac=350,
    )
    limits, first = catch_limits(scenario, inputs).initial, omp.project(scenario).sel(year=2022)
    assert set(first.tac_initial.values) == {limits["sardine_tac"]}
    assert set(first.anchovy_tac_initial.values) == {limits["anchovy_tac"]}
    assert not [note for note in json.loads(first.attrs["warnings"]) if "can't be used" in note or "Not used" in note]


@pytest.mark.parametrize("preset", ["two-area", "both-flags-150"])
def test_so_it_is_for_rules_that_look_further_back(preset):
    seen = table(2024, sardine_west=90, west_tac=30).with_cell(2023, "west_share", 0.9)
    scenario = omp.load(preset).changed({"sims": 20, "model.years": 2})
    inputs = YearInputs(year=2025, sardine_biomass=340.2, anchovy_biomass=2500, previous_anchovy_tac=350)
    inputs.param.update(west_biomass=90, earlier_west_biomass=150.1, earliest_west_biomass=150.1, previous_west_tac=30)
    inputs.param.update(previous_sardine_tac=70, earlier_sardine_tac=70, previous_proportion=1)
    inputs.param.update(previous_west_share=0.6, earlier_west_share=0.9, earlier_sardine_biomass=400.3)
    projected = simulate(scenario, quickly("om1", seen, particles=300).model)
    assert set(projected["tac_initial"][0]) == {catch_limits(scenario, inputs).initial["sardine_tac"]}


def test_a_rule_is_given_the_real_history():
    history = History(quickly("om1", table(2018)).model.info, True)
    assert history._surveys[-3:] == [363, 400.3, 400.3]
    assert len(history._surveys) == 2017 - 1983
    assert (history._west_surveys, history._tacs) == ([150.1] * 2, [70] * 2)


def test_the_models_known_years_count_once_and_the_table_comes_first():
    real = ObservationTable.of({year: row for year, row in real_table().given().items() if year > 2015})
    model = load_model("om1")
    ignorant = replace(model, info=replace(model.info, known={}))
    full = real.with_row(2017, {"small_bycatch": 4.156, "west_share": 0.825})
    assert quickly(model, full).biomass["west"] == pytest.approx(quickly(ignorant, full).biomass["west"])
    later = ObservationTable.of({year: real.given()[year] for year in (2018, 2019)})
    assert any("2016–2017 that the table leaves blank" in note for note in quickly(model, later).warnings)


def test_a_missing_catch_is_named_or_taken_from_the_tac():
    gappy = table().with_row(2019, {"sardine_catch": None}).with_row(2020, {"anchovy_catch": None})
    with pytest.raises(omp.InputError, match="no sardine_catch for 2019, and no anchovy_catch for 2020"):
        quickly("om1", gappy)
    taken = quickly("om1", gappy, catch_from_tac=True)
    assert taken.biomass["anchovy"] == pytest.approx(
        quickly("om1", table(anchovy_catch=350)).biomass["anchovy"], rel=0.02
    )
    with pytest.raises(omp.InputError, match="no sardine_catch or sardine_tac for 2019"):
        quickly("om1", gappy.with_cell(2019, "sardine_tac", None), catch_from_tac=True)


def test_a_smaller_cv_narrows_the_interval():
    loose, tight = (quickly("om1", table(anchovy_cv=cv)).biomass["anchovy"] for cv in (0.5, 0.02))
    assert tight["median"] == pytest.approx(2500 / 0.6356, rel=0.01)
    assert tight["p95"] / tight["p05"] == pytest.approx(np.exp(2 * 1.645 * 0.02), rel=0.02)
    assert loose["p95"] / loose["p05"] > 2


@pytest.mark.parametrize("final", [{"anchovy": 2_500_000}, {"sardine_catch": 60_000}, {"anchovy": 1}])
def test_impossible_data_are_said_to_be_so_in_every_result(final):
    model = changed("om1")  # without its recruit survey of 2017, which the made-up table contradicts
    update = quickly(model, table(**final))
    assert not update.explained
    assert "more than the model can explain" in update.model.info.warnings[0]
    assert quickly(model, table()).explained


def test_two_surveys_that_are_each_possible_but_not_together_are_not_explained():
    # 900 billion surveyed recruits are 2,000 at sea, and weigh some 12,000 in November, of which a survey sees 0.64.
    model = changed("om1")
    update = quickly(model, table(2016, anchovy_recruits=900, anchovy_recruits_cv=0.1, anchovy=1500))
    assert all(0.1 < check.percentile < 99.9 for check in update.checks)
    assert not update.explained
    assert "anchovy in 2016, 1,500, is below virtually every prediction that knows" in update.warnings[0]
    assert quickly(model, table(2016, anchovy_recruits=900, anchovy_recruits_cv=0.1, anchovy=7500)).explained


def test_a_last_year_whose_survey_was_missed_is_carried_through_if_its_catches_are_in():
    missed = quickly("om1", table(2019).with_row(2020, CATCHES | {"sardine_tac": 55}))
    assert missed.start_year == 2020
    assert missed.model.info.known["2020"]["sardine_tac"] == 55
    assert any("November 2020 has no survey, so the first TACs follow" in note for note in missed.warnings)
    under_way = quickly("om1", table(2019).with_row(2020, {"anchovy_recruits": 200, "sardine_tac": 55}))
    assert under_way.start_year == 2019
    assert any("figures for 2020 are not used" in note for note in under_way.warnings)


def test_a_single_stock_is_not_warned_of_a_south_survey_that_the_table_never_had():
    assert not any("south_recruits" in note for note in quickly("single-stock", table(2018)).warnings)
    assert any(
        "south_recruits of 2018" in note for note in quickly("single-stock", table(2018, south_recruits=1)).warnings
    )


def test_two_updates_agree_with_one_and_copies_are_not_counted_as_new_draws(tmp_path):
    write_model((first := quickly("om1", table(2019), draws=3000, particles=5000)).model, tmp_path / "first.nc")
    twice = quickly(read_model(tmp_path / "first.nc"), table(), draws=3000, particles=9000)
    once = quickly("om1", table(), draws=3000, particles=9000)
    for stock, figures in once.biomass.items():
        assert twice.biomass[stock] == pytest.approx(figures, rel=0.15)
    assert {check.year for check in twice.checks} == {2020}
    assert twice.effective_draws < first.effective_draws
    assert quickly(changed("om1", draws=5), table()).effective_draws <= 5


def test_autocorrelated_states_are_carried_on():
    model = changed(
        "om1", anchovy_correlation=0.8, mortality_correlation=0.9, adult_mortality_sd=0.1, adult_mortality_residual=0.5
    )
    poor, rich = (quickly(model, table(2017, anchovy=survey)).model.draws(0, 300) for survey in (1200, 6000))
    assert poor["anchovy_residual"].mean() + 1 < rich["anchovy_residual"].mean()
    assert poor["adult_mortality_residual"].mean() == pytest.approx(0.5 * 0.9**2, abs=0.03)


def test_recent_recruitments_become_those_of_the_years_lived_through():
    # Precise surveys of 2, 4, ... 12 billion. Catches are nil, so each is one share of the November before's recruits.
    model = changed("om1", recruit_extra_variance=0, recruit_survey_bias=np.full(2, 0.5))
    surveys = {year: {"sardine_recruits": 2 * (year - 2015), "sardine_recruits_cv": 0.01} for year in range(2016, 2022)}
    unfished = {"sardine_catch": 0, "anchovy_catch": 0}
    rows = {year: survey | unfished for year, survey in surveys.items()}
    rows[2021]["anchovy"] = 2000
    draws = quickly(model, ObservationTable.of(rows)).model.draws(0, 300)
    at_sea = draws["recent_recruits"][0] * np.exp(-draws["juvenile_mortality"] * 6.5 / 12)
    assert np.median(0.5 * at_sea, axis=1) == pytest.approx([4, 6, 8, 10, 12], rel=0.2)


def test_a_short_update_drops_undated_recruitments_evenly():
    before = np.log(load_model("om1").draws(0, 1000)["recent_recruits"][0])
    after = np.log(quickly("om1", table(2016), draws=1000).model.draws(0, 1000)["recent_recruits"][0])
    assert after[:4].mean() == pytest.approx(before.mean(), abs=0.1 * before.std())


def test_fitted_years_get_no_verdict(tmp_path):
    write_model(quickly("om1", table()).model, tmp_path / "now.nc")
    scenario = omp.load("cmp1-40").changed({"model.base": str(tmp_path / "now.nc"), "sims": 50})
    for known_data in (True, False):
        check = check_surveys(scenario.changed({"model.known_data": known_data}), table(2021).surveys())
        assert {survey.year for survey in check.observations if survey.percentile is not None} == {2021}
    assert "was fitted to these surveys" in check_surveys(scenario, {2018: {"sardine_total": 90.7}}).summary()
    assessed = scenario.changed({"model.base": "assessment-2020"})
    sardine, anchovy = check_surveys(assessed, {2019: {"sardine_total": 193.63, "anchovy": 843.745}}).observations
    assert sardine.outside is None
    assert anchovy.outside is not None  # that model's anchovy weren't fitted to 2019


def test_the_command_and_the_function_agree(tmp_path, capsys):
    (tmp_path / "seen.csv").write_text(table().to_csv())
    line = ["update", "om1", str(tmp_path / "seen.csv"), "--particles=1000", "--sims=100", "-o"]
    assert main([*line, str(tmp_path / "now.nc"), "--format=json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    result = omp.update("om1", table().to_frame(), particles=1000, sims=100)
    assert printed["start_year"] == result.start_year == read_model(tmp_path / "now.nc").info.start_year == 2020
    assert printed["biomass"]["south"]["p05"] == result.biomass.sel(stock="south", statistic="p05")
    assert printed["checks"][-1]["percentile"] == result.percentile.sel(year=2020, series="anchovy")
    assert main([*line, str(tmp_path / "seen.csv")]) == 2
    assert main([line[0], str(tmp_path / "now.nc"), *line[2:], str(tmp_path / "again.nc")]) == 2
    assert "no November survey after 2020" in capsys.readouterr().err
