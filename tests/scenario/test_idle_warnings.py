"""What the user is told of keys that can't act, how typed values are read, and which risk a limit belongs to."""

import json

import numpy as np
import pytest

import omp
from omp.base.settings import by_label
from omp.model.known import unused_facts
from omp.projection.loop import simulate
from omp.scenario.loading import preset_names
from tests.variants import variant

STRESSES = [name for name in preset_names() if name.startswith("stress-")]


def starting_in_2026():
    return variant("assessment-2020", {"start_year": 2026})


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_draws_no_warning_however_it_arrives(name):
    preset = omp.load(name)
    stored = omp.Scenario.from_dict(preset.changed({"name": "pinned"}).to_dict())
    from_address = omp.Scenario().changed(preset.flat())
    assert preset.idle_warnings() == stored.idle_warnings() == from_address.idle_warnings() == []
    assert simulate(preset.changed({"sims": 1})).warnings == simulate(stored.changed({"sims": 1})).warnings


def test_an_idle_key_is_reported_with_the_result_however_it_was_set(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('format = 1\nextends = "cmp1-40"\nrule.preventative.threshold = 100\n')
    in_python = omp.load("cmp1-40")
    in_python.rule.preventative.threshold = 100
    for scenario in (omp.load(file), in_python, omp.load("cmp1-40").changed({"rule.preventative.threshold": "100"})):
        warnings = json.loads(omp.project(scenario.changed({"sims": 2})).attrs["warnings"])
        assert warnings[-1] == "rule.preventative.threshold has no effect: the red flag is off."
    assert in_python.idle_warnings(labels=True) == ["“Red-flag threshold” has no effect: the red flag is off."]


def test_what_a_preset_leaves_behind_draws_no_warning():
    assert omp.load("red-flag-100").changed({"rule.kind": "no-catch", "name": "mine"}).idle_warnings() == []


def test_a_stored_stress_year_is_kept_and_draws_no_warning_while_unused():
    document = omp.load("cmp1-40").to_dict()
    document["model"]["stress"]["mortality_start"] = 2021
    stored = omp.Scenario.from_dict(document)
    assert stored.idle_warnings() == []
    assert stored.model.dated(starting_in_2026()).stress.mortality_start == 2021


@pytest.mark.parametrize("name", STRESSES)
def test_a_stress_follows_the_models_start(name):
    stress, model = omp.load(name).changed({"sims": 5}), starting_in_2026()
    on_om1 = stress.model.dated().stress
    assert (on_om1.recruitment_start, on_om1.mortality_start, on_om1.survey_start) == (2021, 2021, 2021)
    plain, stressed = simulate(omp.load("cmp1-40").changed({"sims": 5}), model), simulate(stress, model)
    differs = (plain["survey_biomass"] != stressed["survey_biomass"]).any(axis=(1, 2))
    assert plain.years[differs][0] == 2032


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"model.stress.recruitment_start": 2020}, "no effect: 2020–2024 lies outside the projection, 2027–2047"),
        ({"model.stress.recruitment_start": 2046}, "only 2 of the 5 poor Novembers"),
        ({"model.years": 4}, "no effect: 2032 lies outside the projection, 2027–2030"),
        ({"rule.multiplier.factor": 0.9, "rule.multiplier.start_year": 2020}, "so it acts from 2027"),
        ({"model.stress.survey_drift": 0.1, "model.stress.survey_start": 2021}, "already built up by 2027"),
    ],
)
def test_a_year_outside_the_projection_is_reported(changes, said):
    scenario = omp.load("stress-poor-recruitment").changed({"sims": 2} | changes)
    assert said in " ".join(simulate(scenario, starting_in_2026()).warnings)


def test_a_poor_run_in_novembers_whose_recruits_were_surveyed_is_idle():
    years = {"model.stress.recruitment_start": 2016, "model.stress.recruitment_years": 1, "sims": 5}
    scenario = omp.load("stress-poor-recruitment").changed(years)
    assert scenario.why_idle("model.stress.recruitment_factor") == "the recruitment of 2016 is already known"
    np.testing.assert_array_equal(
        simulate(scenario)["biomass"], simulate(omp.load("cmp1-40").changed(years))["biomass"]
    )


def test_known_facts_that_cannot_be_used_are_reported():
    known = {
        "2010": {"sardine_tac": 90},
        "2015": {"sardine_tac": 80, "recruits": [1, 1, 1]},
        "2016": {"anchovy_initial": 200, "west_share": 0.5},
        "2040": {"sardine_tac": 50},
    }
    assert [warning.partition(": ")[2] for warning in unused_facts(variant(info={"known": known}).info, 21)] == [
        "the known year 2010 can't be used: 2010 lies outside the projection, 2016–2036.",
        "recruits of the known year 2015 can't be used: 2015 lies outside the projection, 2016–2036.",
        "anchovy_initial of the known year 2016 can't be used: that year has no anchovy_tac.",
        "the known year 2040 can't be used: 2040 lies outside the projection, 2016–2036.",
    ]


def test_the_south_share_is_idle_on_one_stock():
    assert omp.load("omp-14").why_idle("model.south_spawner_share") == "the model has one stock"
    assert omp.load("cmp1").why_idle("model.south_spawner_share") == ""


def test_typed_settings_are_read_as_people_write_numbers():
    scenario = omp.Scenario().changed({"rule.beta": "0,15", "sims": "2 000", "rule.sardine.max_tac": "363,2"})
    assert (scenario.rule.beta, scenario.sims, scenario.rule.sardine.max_tac) == (0.15, 2000, 363.2)
    with pytest.raises(omp.InputError, match=r"rule\.sardine\.max_tac: '1,500' could be 1\.5 or 1500") as error:
        scenario.changed({"rule.sardine.max_tac": "1,500"})
    assert by_label(error.value).startswith("“Maximum TAC”: '1,500'")


def pairs(scenario):
    return [(scenario.risk.statistic(species), scenario.risk.limit(species)) for species in ("sardine", "anchovy")]


def test_each_published_limit_stays_with_its_definition():
    assert pairs(omp.Scenario()) == [("risk_sardine", 0.2), ("risk_anchovy_ever", 0.25)]
    assert pairs(omp.load("omp-14")) == [("risk_sardine_ever", 0.21), ("risk_anchovy_ever", 0.25)]
    assert pairs(omp.load("omp-14").changed({"risk.measure": "yearly"})) == pairs(omp.Scenario())
    own = omp.Scenario().changed({"risk.sardine_limit": 0.1})
    assert pairs(own.changed({"risk.measure": "ever"}))[0] == ("risk_sardine_ever", 0.21)
    both = omp.Scenario().changed({"risk.sardine_limit": 0.2, "risk.measure": "ever"})
    assert pairs(both)[0] == pairs(both.changed())[0] == ("risk_sardine_ever", 0.2)
    assert "needs a limit of its own" in omp.Scenario().changed({"risk.anchovy_measure": "yearly"}).idle_warnings()[0]


@pytest.mark.parametrize(("limit", "statistic"), [(0.25, "risk_anchovy_ever"), (0.05, "risk_anchovy")])
def test_a_stored_anchovy_limit_keeps_the_definition_that_it_was_set_for(limit, statistic):
    stored = omp.Scenario.from_dict({"format": 1, "risk": {"measure": "yearly", "anchovy_limit": limit}})
    assert pairs(stored)[1] == (statistic, limit)
