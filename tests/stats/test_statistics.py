"""Statistics of tiny made-up projections, worked by hand."""

import numpy as np
import pytest

import omp
from omp.model.files.finding import load_model
from omp.projection.record import Record, empty_arrays


def projection(changes=None, **variables):
    """Two simulations over 2016–2020, of which statistics cover 2017 on. Values are given by simulation, then year."""
    scenario = omp.load("cmp1-40").changed({"sims": 2, "model.years": 5} | (changes or {}))
    record = Record(scenario, load_model("om1").info)
    record.arrays = empty_arrays(len(record.years), scenario.sims)
    for name, array in record.arrays.items():
        array[...] = name.endswith("survey_bias")
    for name, values in variables.items():
        stem, _, area = name.partition("__")
        target = record[stem][:, ("west", "south").index(area)] if area else record[stem]
        target[...] = np.array(values).T
    return record


def table(changes=None, **variables):
    return omp.statistics(projection(changes, **variables), "all")


def test_risk_is_a_share_of_years_with_its_error_taken_between_simulations():
    found = table(effective_ssb__west=[[1, 39, 40, 41, 50], [1, 59, 59, 59, 61]], risk_threshold=[40, 60])
    assert found["risk_sardine"] == pytest.approx({"value": 0.5, "se": 0.25})  # shares of 1/4 and 3/4


def test_omp_14s_risks_count_a_simulation_once():
    series = [[1, 9, 9, 9, 9], [9, 1, 1, 1, 9]]
    found = table(adult_biomass=series, biomass_threshold=5, anchovy_adult_biomass=series, anchovy_threshold=5)
    assert found["risk_sardine_ever"] == found["risk_anchovy_ever"] == pytest.approx({"value": 0.5, "se": 0.5})
    assert found["risk_sardine_total"]["value"] == found["risk_anchovy"]["value"] == 3 / 8


def test_catches_pool_all_years_and_simulations():
    found = table(catch__west=[[999, 10, 20, 30, 40], [999, 50, 60, 70, 160]], catch__south=5)
    assert found["catch_total"] == pytest.approx({"mean": 60, "median": 50, "p05": 18.5, "p95": 133.5})
    assert found["catch_median"]["mean"] == (30 + 70) / 2


def test_minimum_biomass_is_the_minimum_of_the_total_and_not_the_total_of_the_minima():
    found = table(ssb__west=[[0, 10, 50, 50, 70]] * 2, ssb__south=[[0, 90, 20, 40, 5]] * 2, effective_ssb__west=33)
    names = ("ssb_min", "ssb_west_min", "ssb_final", "effective_ssb_min")
    assert [found[name]["median"] for name in names] == [70, 10, 75, 33]


def test_the_west_share_is_a_median_of_ratios_over_years_with_a_catch():
    found = table(catch__west=[[0, 1, 8, 90, 0]] * 2, catch__south=[[0, 9, 72, 10, 0]] * 2)
    assert found["west_share"]["median"] == pytest.approx(0.1)
    assert found["west_share"]["mean"] == pytest.approx(1.1 / 3)  # the ratio of the means is 99/190


def test_mav_is_each_simulations_median_change():
    found = table(catch__west=[[100, 50, 60, 66, 132], [100, 100, 100, 110, 11]])
    # Changes of 0.5, 0.2, 0.1 and 1 have median 0.35; those of 0, 0, 0.1 and 0.9 have median 0.05.
    assert found["mav_total"] == pytest.approx({"mean": 0.2, "median": 0.2, "p05": 0.065, "p95": 0.335})


def test_variability_stays_finite_at_zero_catch():
    found = table(catch__west=[[10, 0, 0, 20, 0], [0, 0, 0, 0, 0]])
    assert found["mav_total"]["mean"] == (1 + 0) / 2  # the first simulation's changes are 1, 0, 1 and 1
    assert found["aav_sardine"]["mean"] == (10 + 0 + 20 + 20) / (10 + 0 + 0 + 20)  # the second has none
    assert found["mav_south"]["p95"] == 0


def test_what_is_undefined_is_none():
    found = table()
    assert set(found["west_share"].values()) == set(found["p_penalty_flag"].values()) == {None}
    assert table({"sims": 1})["risk_sardine"] == {"value": 0, "se": None}


def test_penalty_flags_count_only_the_years_in_which_they_apply():
    raised = [[0, 0, 0, 1, 1], [0, 0, 0, 0, 1]]
    found = table({"rule.penalty.start_year": 2019}, penalty_flag=raised, preventative_flag=raised)
    assert (found["p_penalty_flag"]["value"], found["p_preventative_flag"]["value"]) == (3 / 4, 3 / 8)


def test_a_low_tac_is_judged_both_before_the_flags_and_as_awarded():
    found = omp.statistics(projection(tac_before_flags=[[5, 19, 20, 30, 30]] * 2, tac=[[5, 19, 10, 15, 20]] * 2))
    assert (found["p_tac_below_20"]["value"], found["p_awarded_below_20"]["value"]) == (1 / 4, 3 / 4)


def test_no_two_statistics_share_a_label():
    labels = table().to_frame()["label"]
    assert labels.is_unique
    assert "before flags" in labels["p_tac_below_20"]


def test_exceptional_circumstances_follow_the_previous_novembers_survey():
    found = table(
        {"rule.sardine.critical_biomass": 300},
        survey_biomass__west=[[200, 200, 400, 200, 1], [400, 400, 400, 400, 1]],
        biomass__west=[[500, 700, 500, 500, 1], [700, 700, 700, 700, 1]],
        survey_bias=0.5,
    )
    outcomes = [found[f"p_sardine_ec_{key}"]["value"] for key in ("declared", "false_alarm", "missed", "clear")]
    assert outcomes == [2 / 8, 1 / 8, 1 / 8, 4 / 8]
    assert found["p_critical"]["value"] == 3 / 8
    assert found["sardine_ec_length"]["mean"] == 1.5


def test_with_a_tac_for_each_area_a_critical_survey_in_either_counts():
    surveys = {
        "survey_biomass__west": [[100, 200, 500, 100, 1]] * 2,
        "survey_biomass__south": [[500, 200, 100, 100, 1]] * 2,
    }
    truth = {"biomass__west": 100, "biomass__south": [[900, 900, 900, 100, 1]] * 2}
    rule = {"rule.sardine.critical_biomass": 300}
    assert table(rule, **surveys)["p_critical"]["value"] == 1 / 4
    found = table(rule | {"rule.spatial.mode": "two-area"}, **surveys, **truth)  # each area's level is 150
    assert found["p_critical"]["value"] == found["p_sardine_ec_declared"]["value"] == 3 / 4
    assert found["p_sardine_ec_missed"]["value"] == 1 / 4


def test_closure_statistics_cover_the_years_with_a_closure():
    closed = [[1, 1, 0, 0, 0], [0, 0, 0, 0, 1]]
    found = table(anchovy_closed=closed, anchovy_catch_lost=[[99, 10, 0, 0, 0], [0, 0, 0, 0, 30]])
    assert (found["p_anchovy_closed"]["value"], found["anchovy_catch_lost"]["mean"]) == (1 / 4, 20)


def test_a_dataset_gives_the_same_statistics_whatever_its_order_of_dimensions():
    record = projection(catch__west=[[9, 1, 2, 3, 4], [9, 5, 6, 7, 16]])
    assert omp.statistics(record.to_dataset().transpose("year", ..., "sim")) == omp.statistics(record)
