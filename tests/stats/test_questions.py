"""Questions, against figures worked from the labelled result."""

import numpy as np
import pytest

import omp
from omp.stats.period import Period
from omp.stats.question_notes import next_years, question_notes
from omp.stats.questions import SUMMARIES, YEARLY, Question, is_event, level_variables
from omp.stats.reduction import chance_by_year, estimate, has_yearly_chance
from omp.stats.selection import results_of
from omp.stats.table import STATISTICS, figure_path, statistic
from omp.stats.variable_words import variable_menu
from tests.pooling import below_threshold, projected, statistics_years, total_catch

SIMS = 101


@pytest.fixture(scope="module")
def result():
    return projected("red-flag-150", SIMS)


def answer(result, name):
    return omp.statistics(result, name)[name]


def test_ever_covers_both_end_years_of_the_tac(result):
    holds = (result["tac"].sel(year=[2019, 2020, 2021]) < 40).any("year")
    found = answer(result, "ever:tac:below:40:2019-2021")
    assert 0 < found["value"] < 1
    assert found == pytest.approx({"value": float(holds.mean()), "se": float(holds.std(ddof=1)) / np.sqrt(SIMS)})


def test_a_years_biomass_is_its_own_novembers_and_may_precede_the_statistics(result):
    expected = result["biomass"].sel(year=2016, component="west").median()
    assert answer(result, "median:biomass:west:2016")["value"] == pytest.approx(float(expected))


def test_components_and_ages_are_summed(result):
    period = statistics_years(result)
    assert answer(result, "mean:catch")["value"] == pytest.approx(float(total_catch(result).mean()))
    south = period["numbers"].sel(component="south").sum("age")
    assert answer(result, "share:numbers:south:above:7.5")["value"] == pytest.approx(float((south > 7.5).mean()))


def test_a_level_may_be_each_simulations_threshold(result):
    holds = below_threshold(result)
    share = answer(result, "share:effective_ssb:west:below:risk_threshold")
    assert share == pytest.approx(answer(result, "risk_sardine"))
    worst = answer(result, "worst-year:effective_ssb:west:below:risk_threshold")["value"]
    assert worst == pytest.approx(float(holds.mean("sim").max())) and worst > share["value"]


def test_a_catch_is_not_below_its_tac_by_rounding(result):
    assert answer(result, "share:catch:below:tac") == pytest.approx(answer(result, "p_catch_shortfall"))


def test_a_flag_needs_no_level(result):
    expected = float(statistics_years(result)["preventative_flag"].mean())
    for name in ("share:preventative_flag", "share:preventative_flag:above:0.5", "mean:preventative_flag"):
        assert answer(result, name)["value"] == pytest.approx(expected)


def test_years_until_counts_from_the_first_year_of_the_span(result):
    tacs = result["tac"].sel(year=slice(2019, 2036)).values
    waits = [next((wait for wait, tac in enumerate(row) if tac > 100), np.inf) for row in tacs]
    assert 0 < np.median(waits) < np.inf
    assert answer(result, "years-until:tac:above:100:2019-2036")["value"] == np.median(waits)
    assert answer(result, "years-until:tac:above:0")["value"] == 0
    assert answer(result, "years-until:tac:above:1e6") == {"value": None, "se": None}


def test_every_summary_of_every_variable_has_a_figure_and_a_name_that_reads_back(result):
    period = Period(results_of(result))
    assert set(variable_menu().values()) == set(YEARLY)
    for variable in YEARLY:
        for summary in SUMMARIES:
            level = None if summary in ("mean", "median") or is_event(variable) else -1.5e-7
            question = Question(variable, summary, above=level, years=(2019, 2030))
            assert Question.parse(question.name) == question
            assert figure_path(f"{question.name}.se") == (statistic(question.name), "se")
            found = question.statistic().summarise(period)
            assert found["se"] is not None or summary == "years-until"
    for level in level_variables("biomass"):
        assert 0 <= estimate(period, Question("biomass", "share", "west", below=level).name).value <= 1


def test_a_label_is_a_sentence():
    assert statistic("ever:tac:below:20:2019-2021").label == (
        "Chance that the directed sardine TAC is below 20 thousand t at least once in 2019–2021"
    )
    assert statistic("mean:biomass:west:2030").label == "Mean of west sardine biomass in November in 2030"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ever:tak:below:20", "Did you mean 'tac'"),
        ("often:tac:below:20", "`summary` must be one of"),
        ("ever:tac", "needs a level"),
        ("mean:tac:below:20", "takes no `below`"),
        ("mean:tac:west", "isn't split"),
        ("mean:risk_threshold", "a yearly variable"),
        ("ever:tac:below:survey_bias", "in the same unit"),
        ("ever:tac:below:nan", "must be a number"),
        ("ever:tac:below:20:2021-2019", "must run forwards"),
        ("ever:tac:below:20:2030-2040", "outside the run, which covers 2016–2036"),
        ("ever:tac:below:20:soon", "'soon' is out of place"),
    ],
)
def test_a_bad_question_says_why(result, name, cause):
    with pytest.raises(omp.InputError, match=cause):
        omp.statistics(result, name)


def test_every_built_in_figure_is_the_tables_and_has_an_error(result):
    period, table = Period(results_of(result)), omp.statistics(result, "all")
    for name, summary in table.items():
        for field in summary.keys() - {"se"}:
            assert estimate(period, f"{name}.{field}").value == pytest.approx(summary[field]), (name, field)
    assert estimate(period, "risk_sardine").se == pytest.approx(table["risk_sardine"]["se"])
    assert estimate(period, "catch_total.median").se > 0 and estimate(period, "ssb_final.p05").se > 0


def test_the_chance_by_year(result):
    period = Period(results_of(result))
    expected = below_threshold(result).mean("sim").to_series().to_dict()
    assert {year: chance.value for year, chance in chance_by_year(period, "risk_sardine").items()} == expected
    for name in filter(has_yearly_chance, STATISTICS):
        chances = chance_by_year(period, name)
        assert max(chances) == 2036
        if not name.endswith("_ever"):
            assert np.mean([chance.value for chance in chances.values()]) == pytest.approx(estimate(period, name).value)


def test_the_next_three_years_skip_the_known_tacs():
    scenario = omp.load("cmp1-40")
    assert next_years(scenario.model) == (2019, 2021)
    assert next_years(scenario.changed({"model.known_data": False}).model) == (2016, 2018)
    assert next_years(scenario.changed({"model.base": "assessment-2020"}).model) == (2020, 2022)
    assert not question_notes(Question.parse("ever:tac:below:20:2019-2021"), scenario.model)
    assert "known for 2018" in question_notes(Question.parse("ever:tac:below:20:2018-2020"), scenario.model)[0]


def test_a_single_stock_says_that_it_has_no_south_spawners_of_its_own():
    model = omp.load("omp-14").model
    assert "one sardine stock" in question_notes(Question.parse("mean:effective_ssb:south"), model)[0]
    assert not question_notes(Question.parse("mean:biomass:south"), model)


def test_the_statistics_years_can_be_set():
    chosen = projected("both-flags-150", 40, model__statistics_from=2020, model__statistics_to=2028)
    assert int(chosen["year"][-1]) == 2036
    within = chosen.sel(year=slice(2020, 2028))
    table = omp.statistics(chosen, "all")
    assert table["catch_anchovy"]["mean"] == pytest.approx(float(within["anchovy_catch"].mean()))
    assert table["ssb_final"]["mean"] == pytest.approx(float(chosen["ssb"].sel(year=2028).sum("component").mean()))
    assert answer(chosen, "mean:tac")["value"] == pytest.approx(float(within["tac"].mean()))
    assert answer(chosen, "mean:tac:2036")["value"] == pytest.approx(float(chosen["tac"].sel(year=2036).mean()))
    shorter = projected("both-flags-150", 40, model__statistics_from=2020, model__years=13)
    assert table == omp.statistics(shorter, "all")


def test_statistics_years_beyond_the_projection_are_cut_with_a_warning():
    result = projected("cmp1-40", 2, model__statistics_from=2000, model__statistics_to=2050)
    assert (result.attrs["statistics_from"], result.attrs["statistics_to"]) == (2016, 2036)
    assert "2050 lies outside the projection" in result.attrs["warnings"]


@pytest.mark.parametrize(
    "years", [{"statistics_from": 2040}, {"statistics_to": 2015}, {"statistics_from": 2030, "statistics_to": 2025}]
)
def test_statistics_need_at_least_one_projected_year(years):
    with pytest.raises(omp.InputError, match="statistics"):
        projected("cmp1-40", 2, **{f"model__{key}": year for key, year in years.items()})


def test_a_surveys_chance_by_year_is_among_the_surveys_held():
    missed = {"model.surveys.november_missed": 0.4, "model.surveys.november_missed_years": "2025"}
    result = omp.project(omp.load("cmp1-40").changed({"sims": 50} | missed))
    period = Period(results_of(result))
    chances = chance_by_year(period, "p_west_survey_below_350")
    assert list(chances) == [year for year in range(2017, 2037) if year != 2025]
    in_2030 = result.sel(year=2030, component="west")
    surveys = in_2030.survey_biomass.values[in_2030.november_survey_held.values]
    assert chances[2030].value == pytest.approx((surveys < 350).mean())
    for name in filter(has_yearly_chance, STATISTICS):
        assert all(0 <= chance.value <= 1 for chance in chance_by_year(period, name).values())
