"""Missed surveys, standing TACs, late data, catches off the TAC and anchovy stress, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.model.files.finding import load_model
from omp.model.nature import build_nature
from omp.projection.loop import simulate, trace
from omp.projection.many import in_order, simulate_many
from omp.rules import registry
from omp.scenario.naming import described_name

NOVEMBER, RECRUIT = "model.surveys.november_missed", "model.surveys.recruit_missed"
FALLBACK, CUT = "rule.missed_survey.fallback", "rule.missed_survey.reduction"
NATURES = [
    {NOVEMBER: 0.4},
    {RECRUIT: 0.4},
    {f"{NOVEMBER}_years": "2019-2020", f"{RECRUIT}_years": "2021"},
    {"model.surveys.november_schedule": "even-years"},
    {"model.surveys.cv_factor": 2},
    {"model.fleet.tac_use": 1.2},
    {"model.fleet.tac_use_cv": 0.3},
    {"model.stress.anchovy_recruitment_factor": 0.5},
    {"model.stress.anchovy_mortality_factor": 1.3},
]


def scenario(changes, preset="cmp1-40"):
    return omp.load(preset).changed({"sims": 20, "model.years": 10} | changes)


def with_known(known):
    model = load_model("om1")
    return replace(model, info=replace(model.info, known=known))


# November 2015 saw 700 of sardine and 1380 of anchovy, and the last TACs were 200 and 330.
START = {"2015": {"november": [420, 280, 1380], "sardine_tac": 200, "west_tac": 120, "anchovy_tac": 330}}
TWO_MISSED = {f"{NOVEMBER}_years": "2016-2017", RECRUIT: 1, CUT: 0.2, "rule.beta": 0.1, "rule.alpha": 0.5}
TWO_MISSED |= {"rule.sardine.max_decrease": 0.3, "model.years": 4, "sims": 3}


@pytest.mark.parametrize(
    ("fallback", "sardine", "anchovy"),
    [
        # Sardine: the greater of 0.1 × 700 and 70% of last year's, which runs 140, 98, 70 with no cut.
        # Anchovy: the greater of 0.5 × 0.85 × 300 = 127.5 and 75% of last year's: 247.5, 185.625, 139.21875.
        ("carry-forward", [140, 98 * 0.8, 70 * 0.64], [247.5, 185.625 * 0.8, 139.21875 * 0.64]),
        ("roll-over", [140, 140 * 0.8, 140 * 0.64], [247.5, 247.5 * 0.8, 247.5 * 0.64]),
    ],
)
def test_two_novembers_missed_in_a_row_by_hand(fallback, sardine, anchovy):
    record = simulate(scenario(TWO_MISSED | {FALLBACK: fallback}), with_known(START))
    np.testing.assert_allclose(record["tac"][:3].T, [sardine] * 3)
    np.testing.assert_allclose(record["anchovy_tac"][:3].T, [anchovy] * 3)
    assert record["november_survey_held"][:, 0].tolist() == [False, False, True, True]
    assert (record["survey_biomass"][:2, :, 0] == [420, 280]).all()
    assert (record["survey_recruits"] == 0).all()


@pytest.mark.parametrize("fallback", ["carry-forward", "roll-over"])
def test_a_flag_and_the_cut_each_act_once_on_two_areas(fallback):
    flag = {"rule.preventative.measure": "scale-tac", "rule.preventative.threshold": 600, FALLBACK: fallback}
    changes = {"rule.spatial.mode": "two-area", "rule.spatial.south_beta": 0.2, "rule.sardine.max_decrease": 1}
    record = simulate(scenario(TWO_MISSED | flag | changes), with_known(START))
    # West 0.1 × 420 and south 0.2 × 280, halved by the flag.
    np.testing.assert_allclose(record["tac"][:3, 0], [49, 49 * 0.8, 49 * 0.64])
    np.testing.assert_allclose(record["tac_before_flags"][:3, 0], [98, 98 * 0.8, 98 * 0.64])
    np.testing.assert_allclose(record["catch"][:3, 0, 0], [21, 21 * 0.8, 21 * 0.64])


def test_with_no_recruit_survey_januarys_limits_stand():
    changes = {RECRUIT: 0.5, "model.known_data": False}
    record = simulate(scenario(changes, "omp-14"))
    missed = ~record["recruit_survey_held"]
    for final, initial in (("tac", "tac_initial"), ("anchovy_tac", "anchovy_tac_initial")):
        assert (record[final] == record[initial])[missed].all()
        assert (record[final] > record[initial])[~missed].any()


def test_a_tac_stands_for_its_interval_from_the_first_that_the_rule_sets():
    record = simulate(scenario({"rule.interval": 3}, "both-flags-150"))  # om1 knows the TACs up to 2018
    assert record.years[record["tac_stood"][:, 0]].tolist() == [2020, 2021, 2023, 2024]
    assert (record["tac"][3:6] == record["tac"][3]).all()
    assert (record["tac"][6] != record["tac"][5]).any()
    assert (record.survey_used("survey_biomass")[3:6] == record["survey_biomass"][2]).all()


def test_late_data_set_the_tac_on_an_earlier_survey():
    free = {"rule.sardine.stable_tac": 0, "rule.sardine.max_decrease": 1, "rule.sardine.critical_biomass": 1}
    record = simulate(scenario(free | {"rule.data_lag": 2, "rule.beta": 0.05, "rule.sardine.max_tac": 10000}))
    np.testing.assert_allclose(record["tac"][5], 0.05 * record["survey_biomass"][2].sum(0))
    assert (record.survey_used("survey_biomass")[5] == record["survey_biomass"][2]).all()


def test_the_use_of_the_tac_has_the_mean_and_the_spread_asked_for():
    changes = {"rule.kind": "constant-catch", "rule.sardine.catch": 0.01, "sims": 1000}
    record = simulate(scenario(changes | {"model.fleet.tac_use": 0.8, "model.fleet.tac_use_cv": 0.5}))
    use = record["catch"][3:].sum(1) / 0.01
    assert use.mean() == pytest.approx(0.8, abs=3 * 0.4 / np.sqrt(use.size))
    assert use.std() == pytest.approx(0.4, rel=0.05)
    # What the fleet chooses to leave is no shortfall. Only a collapsed stock fails to supply these ten tonnes.
    assert (record["catch_shortfall"][3:] > 0).mean() < 0.01 < (use < 1).mean()


@pytest.mark.parametrize("changes", NATURES, ids=lambda changes: next(iter(changes)))
def test_switching_one_on_shifts_no_other_random_numbers(changes):
    def streams(settings):
        model = scenario(settings).model
        nature = build_nature(model.operating(), model.dated(), 1, 0, 20)
        drawn = [process.innovations for process in nature.recruitment]
        drawn += [nature.november_survey.errors, nature.recruit_survey.errors, nature.half_survival]
        drawn += [nature.split_error, nature.bycatch_factor, nature.large_bycatch_use, nature.small_bycatch_use]
        optional = {NOVEMBER: nature.november_held, RECRUIT: nature.recruit_held}
        optional["model.fleet.tac_use_cv"] = [use / model.fleet.tac_use for use in nature.tac_use[4:]]
        return drawn, optional

    chancy = {NOVEMBER: 0.3, RECRUIT: 0.3, "model.fleet.tac_use_cv": 0.2}
    for usual, switched in zip(streams({})[0], streams(changes)[0], strict=True):
        assert np.array_equal(usual, switched)
    before, after = streams(chancy)[1], streams(chancy | changes)[1]
    for key in chancy:
        if not any(changed.startswith(key.removesuffix("_missed")) for changed in changes):
            for usual, switched in zip(before[key], after[key], strict=True):
                np.testing.assert_allclose(switched, usual, rtol=1e-14)


def test_an_unfished_stock_is_the_same_whatever_surveys_are_held():
    usual, missing = (simulate(scenario(changes, "no-catch")) for changes in ({}, {NOVEMBER: 0.5, RECRUIT: 0.5}))
    assert np.array_equal(usual["numbers"], missing["numbers"])
    held = missing["november_survey_held"]
    assert np.array_equal(usual["anchovy_survey_biomass"][held], missing["anchovy_survey_biomass"][held])


def test_projections_side_by_side_are_those_that_run_alone():
    rules = [{CUT: 0.1}, {CUT: 0.3}, {FALLBACK: "carry-forward", CUT: 0.1}, {FALLBACK: "carry-forward"}]
    rules += [{"rule.interval": 2, "rule.spatial.mode": "two-area"}, {"rule.data_lag": 1, "rule.kind": "omp-14"}]
    early = {"rule.penalty.start_year": 2019}
    scenarios = [scenario(nature | rule | early, "both-flags-150") for nature in [{}, *NATURES] for rule in rules]
    for own, joined in zip(scenarios, in_order(simulate_many(scenarios, len(scenarios))), strict=True):
        for name, values in simulate(own).arrays.items():
            assert np.array_equal(values, joined[name]), name


def test_a_plug_in_meets_no_gap_and_can_ask_which_surveys_were_real():
    told = {}

    class Asking(omp.SardineRule):
        key = "asking-which"

        def tac(self, seen, beta):
            told[seen.year] = seen
            return beta * np.mean(seen.sardine_surveys[-3:], axis=0)

    registry.register_rule(Asking)
    record = simulate(scenario({"rule.kind": Asking.key, NOVEMBER: 0.5, RECRUIT: 0.5, FALLBACK: "carry-forward"}))
    assert all(np.isfinite(values).all() for values in record.arrays.values())
    seen = told[2025]
    assert len(seen.surveys_held) == len(seen.sardine_surveys) == len(seen.anchovy_surveys)
    assert np.array_equal(seen.surveys_held[-9:], record["november_survey_held"][:9])
    assert np.all(seen.surveys_held[:-9])
    assert np.array_equal(seen.missed_in_a_row, np.argmax(seen.surveys_held[::-1], axis=0))


def test_statistics_of_a_survey_leave_out_those_that_never_happened():
    result = omp.project(scenario({NOVEMBER: 0.5, RECRUIT: 0.5}))
    later = result.sel(year=slice(2017, None))
    west = later.survey_biomass.sel(component="west").values[later.november_survey_held.values]
    recruits = later.anchovy_survey_recruits.values[later.recruit_survey_held.values]
    expected = {
        "p_west_survey_below_350": (west < 350).mean(),
        "median:survey_biomass:west": np.median(west),
        "mean:anchovy_survey_recruits": recruits.mean(),
        "share:anchovy_survey_recruits:below:200": (recruits < 200).mean(),
        "ever:anchovy_survey_recruits:below:0.000001": 0,
    }
    found = omp.statistics(result, list(expected))
    assert {name: summary["value"] for name, summary in found.items()} == pytest.approx(expected)


def test_the_working_shows_the_fallback_and_not_a_rule_that_was_set_aside():
    steps = trace(scenario({f"{NOVEMBER}_years": 2020, f"{RECRUIT}_years": 2021, CUT: 0.1}), 3)
    own = [step for step in steps if step.year == 2021 and step.limit == "sardine_tac"]
    assert {step.equation for step in own} == {"Missed survey"}
    assert own[-1].text == "No recruit survey, so January's limit stands"
    assert own[-1].value == pytest.approx(0.9 * own[0].value)


@pytest.mark.parametrize(
    "given", ["2024-2026 2021", "2021;2024–2026", "[2021,2024,2025,2026]", [2026, 2021, "2024-2025"]]
)
def test_named_years_are_read_in_any_usual_spelling(given):
    assert scenario({f"{NOVEMBER}_years": given}).model.surveys.november_missed_years == "2021, 2024-2026"


@pytest.mark.parametrize("given", ["21", "2026-2024", "soon", 2021.5, True, [2021, None], "2021-9999"])
def test_anything_else_is_refused_as_named_years(given):
    with pytest.raises(omp.InputError, match="november_missed_years must be years from 1984 to 2200"):
        scenario({f"{NOVEMBER}_years": given})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({f"{RECRUIT}_years": "2017-2018"}, "has no effect in 2017: the recruit survey really happened"),
        ({f"{NOVEMBER}_years": "2020, 2040"}, "has no effect in 2040: the November survey lies outside"),
        ({"model.surveys.november_schedule": "odd-years"}, "has no effect in 2016: the November survey really"),
        ({RECRUIT: 0.5, "model.years": 2}, "has no effect: every recruit survey of the years projected really"),
        ({CUT: 0.1, RECRUIT: 0.5}, "reduction has no effect: no November survey"),
        ({"model.stress.anchovy_mortality_factor": 2, "model.years": 4}, "2021 lies outside the projection"),
    ],
)
def test_the_user_is_told_of_a_setting_that_cant_act(changes, words):
    assert any(words in warning for warning in simulate(scenario(changes)).warnings)


def test_a_lasting_regime_runs_to_the_end_without_a_warning():
    changes = {"model.stress.anchovy_recruitment_factor": 0.0, "model.stress.recruitment_lasts": True}
    record = simulate(scenario(changes | {"model.years": 14}))
    assert record.years[(record["anchovy_recruits"] == 0).all(1)].tolist() == list(range(2021, 2030))
    assert record.warnings == simulate(scenario({})).warnings


@pytest.mark.parametrize("preset", ["cmp1-40", "omp-14"])
@pytest.mark.parametrize("lag", [0, 1])
def test_surveys_that_never_meet_a_new_tac_are_warned_of(preset, lag):
    warned = []
    for schedule in ("even-years", "odd-years"):
        changes = {"rule.interval": 2, "rule.data_lag": lag, "model.surveys.november_schedule": schedule}
        record = simulate(scenario(changes, preset))
        warned.append(any("only ever rolled over" in warning for warning in record.warnings))
        assert warned[-1] == (record["tac"][4:] == record["tac"][4]).all()
        carried = simulate(scenario(changes | {FALLBACK: "carry-forward"}, preset))
        assert not any("rolled over" in warning for warning in carried.warnings)
    assert sorted(warned) == [False, True]


@pytest.mark.parametrize("changes", [{NOVEMBER: 0.4}, {"rule.interval": 3, "rule.data_lag": 1}])
def test_the_previous_novembers_survey_is_that_one_and_was_held(changes):
    result = omp.project(scenario(changes | {"sims": 100}))
    table, before = omp.statistics(result, "all"), result.sel(year=slice(2017, 2024))
    survey, held = before.survey_biomass.sum("component").values, before.november_survey_held.values.astype(bool)
    catch = result.catch.sel(year=slice(2018, 2025))
    share = (catch.sel(component="west") / catch.sum("component")).values
    assert table["p_survey_before_below_300"]["value"] == pytest.approx((survey[held] < 300).mean())
    assert table["survey_at_share_below_50"]["mean"] == pytest.approx(survey[held & (share < 0.5)].mean())
    assert table["share_at_survey_before_below_300"]["mean"] == pytest.approx(share[held & (survey < 300)].mean())


def test_a_fleet_that_seeks_nothing_is_refused():
    """It would earn green flags for catching nothing in the west. The rule no-directed-catch is the way to ask."""
    with pytest.raises(omp.InputError, match=r"from 0\.05 to 2"):
        scenario({"model.fleet.tac_use": 0})


def test_a_result_is_named_for_its_troubles_in_plain_words():
    changes = {f"{NOVEMBER}_years": "2021; 2024–2026", RECRUIT: 0.25}
    name = described_name(scenario(changes), ignored=["model.years"])
    assert name == "cmp1-40, no November survey in 2021 2024-2026, chance of no recruit survey 0.25"
