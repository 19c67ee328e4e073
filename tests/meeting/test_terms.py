"""Terms and their file, and how a meeting shares its models among the candidates."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import omp
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.gathering import gather, on_terms
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel
from omp.meeting.terms_file import parse_terms, read_terms, terms_names, terms_text, write_terms
from omp.model.files.finding import model_names
from omp.scenario.loading import preset_names
from omp.scenario.menus import model_menu, preset_menu

MODEL = '[[model]]\nname = "Base"\nweight = 2\nbase = "om1"\n'
QUESTION = '[[objective]]\nname = "Soon"\nvariable = "tac"\nbelow = 20\nsummary = "ever"\n'
RISK = '[[objective]]\nname = "Risk"\nstatistic = "risk_sardine"\n'
TERMS = Terms(
    'Côte "ouest"\n',
    (
        WeightedModel("Base", 2, {"model.base": "om1", "model.south_spawner_share": None}),
        WeightedModel("Poor", 0, {"model.stress.recruitment_factor": 0.5, "model.known_data": False}),
    ),
    (
        Objective("Risk", "risk_sardine", at_most=0.2),
        Objective("Soon", "ever:tac:below:20.5:2019-2021", at_most=0.1),
        Objective("West", "share:effective_ssb:west:above:risk_threshold", at_least=0.8, goal="high"),
        Objective("Catch", "catch_total.median", goal="high"),
    ),
)


def test_terms_come_back_from_their_file_and_from_a_meetings():
    assert parse_terms(terms_text(TERMS).encode("utf-16")) == TERMS
    assert parse_meeting(meeting_text(Meeting(terms=TERMS))).terms == TERMS


def test_model_files_are_relative_to_the_terms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("room").mkdir()
    write_terms(Terms(models=(WeightedModel("Ours", 1, {"model.base": "draws/ours.nc"}),)), "room/terms.toml")
    assert 'base = "../draws/ours.nc"' in Path("room/terms.toml").read_text("utf-8")
    (model,) = read_terms(tmp_path / "room/terms.toml").models
    assert Path(model.settings["model.base"]).resolve() == tmp_path / "draws/ours.nc"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (QUESTION.replace('"tac"', '"tak"'), "objective 'Soon': `variable` must be .* Did you mean 'tac'"),
        (MODEL + QUESTION + "years = [2030, 2050]", "'Soon', on the model 'Base': The years 2030–2050 are outside"),
        (QUESTION + "years = [2015, 2016]", "outside the run, which covers 2016–2036"),
        (QUESTION + "years = 2019", "a first and a last year"),
        (QUESTION + "above = 3", "not both"),
        (QUESTION + "at_most = 10", "from 0 to 1"),
        (QUESTION + "atmost = 0.1", "unknown key 'atmost'. Did you mean 'at_most'"),
        (QUESTION + QUESTION, "Two objectives are called 'Soon'"),
        (RISK + "years = [2019, 2021]", "`years` belongs with `variable`"),
        (RISK + 'goal = "up"', '"high" or "low"'),
        (RISK + 'at_most = "0,2"', "must be a number"),
        (RISK.replace("risk_sardine", "risk_sardine.median"), "has no 'median'"),
        (RISK.replace("risk_sardine", "risk_sardine.se"), "not a result"),
        ('[[objective]]\nname = "Nothing"', "needs a `statistic`"),
        (MODEL.replace("2", "0"), "No model has a weight above zero"),
        (MODEL.replace("2", "-1"), "model 'Base': `weight` must be"),
        (MODEL.replace("2", "nan"), "`weight` must be"),
        (MODEL + MODEL, "Two models are called 'Base'"),
        (MODEL + "rule.beta = 0.1", "unknown key 'rule.beta'"),
        (MODEL + 'behaviour = "om-70"', "Did you mean 'fleet.behaviour'"),
        (MODEL + 'fleet.behaviour = "om-99"', "must be one of"),
        (MODEL.replace("om1", "om2"), "model 'Base': .*neither a bundled"),
        (MODEL.replace("om1", "lost.nc"), "model 'Base': .*lost.nc"),
        (MODEL.replace("om1", "assessment-2020") + 'recruitment = "recent-years"', "no parameters"),
        (MODEL.replace("[[model]]", "[model]"), "double brackets"),
        ("[[models]]", "Did you mean 'model'"),
    ],
)
def test_a_bad_file_gets_one_message_that_names_it(tmp_path, text, cause):
    file = tmp_path / "bad.toml"
    file.write_text(f"format = 1\n{text}\n", "utf-8")
    with pytest.raises(omp.InputError, match=cause) as caught:
        read_terms(file, omp.load("cmp1-40"))
    assert str(caught.value).startswith(f"{file}: ") and "\n" not in str(caught.value)


@pytest.mark.parametrize("text", ["", "format = 2"])
def test_a_file_needs_its_format(text):
    with pytest.raises(omp.InputError, match="format"):
        parse_terms(text)


def test_the_ready_terms_run_and_cover_the_papers_models():
    ready = {name: read_terms(name, omp.load("cmp1-40")) for name in terms_names()}
    fleets = [model.settings["model.fleet.behaviour"] for model in ready["red-flag-fleets"].models]
    assert fleets == ["past", "om-60", "om-ul", "om-70"]
    bases = {model.settings["model.base"] for model in ready["sensitivities-2020"].models}
    assert bases == {name for name in model_names() if name.startswith("assessment-2020")}


def test_the_menus_list_everything_bundled_once():
    for menu, names in ((preset_menu(), preset_names()), (model_menu(), model_names())):
        assert sorted(name for group in menu.values() for name in group.values()) == names


def test_every_candidate_follows_the_meetings_nature_but_keeps_its_least_west_share():
    meeting = Meeting(omp.load("cmp1-40")).pin("Sixty", omp.load("cmp1-60")).pin("Old", omp.load("omp-14"))
    meeting = meeting.with_scenario(meeting.scenario.changed({"model.fleet.behaviour": "om-70"}))
    sixty, old = meeting.candidates
    assert (sixty.model.fleet.min_west_share, old.model.fleet.min_west_share) == (0.6, 0)
    assert (old.rule.kind, old.model.base, old.risk.measure, old.risk.sardine_limit) == ("omp-14", "om1", "yearly", 0.2)
    assert sixty.model.fleet.behaviour == old.model.fleet.behaviour == "om-70"


def test_a_meeting_of_the_first_format_keeps_its_candidates_models_until_asked():
    stored = json.loads(meeting_text(Meeting.of(map(omp.load, ("cmp1-40", "omp-14")))))
    del stored["terms"], stored["own_models"], stored["observations"], stored["report"], stored["hold_anchovy_risk"]
    opened = parse_meeting(json.dumps(stored | {"format": 1}))
    changed = opened.with_scenario(opened.scenario.changed({"model.years": 9}))
    again = parse_meeting(meeting_text(changed))
    assert again.own_models and json.loads(meeting_text(again))["candidates"] == stored["candidates"]
    assert json.loads(meeting_text(again))["format"] == 2
    together = again.on_one_model()
    assert not together.own_models and {(one.model.base, one.model.years) for one in together.candidates} == {
        ("om1", 9)
    }


def test_a_meeting_of_the_first_format_on_one_model_is_not_marked():
    stored = json.loads(meeting_text(Meeting.of(map(omp.load, ("cmp1-40", "cmp1-60")))))
    del stored["terms"], stored["own_models"], stored["observations"], stored["report"], stored["hold_anchovy_risk"]
    assert not parse_meeting(json.dumps(stored | {"format": 1})).own_models


def test_a_models_keys_lie_over_the_meetings_nature():
    scenario = omp.load("cmp1-40").changed(
        {"model.stress.recruitment_factor": 0.8, "model.recruitment": "recent-years"}
    )
    base, poor = (model.under(scenario).model for model in TERMS.models)
    assert (base.stress.recruitment_factor, poor.stress.recruitment_factor) == (0.8, 0.5)
    lacking = WeightedModel("High M", 1, {"model.base": "assessment-2020-high-m"})
    assert (poor.recruitment, lacking.under(scenario).model.recruitment) == ("recent-years", "as-model")
    assert not TERMS.fixes("model.base") and replace(TERMS, models=TERMS.models[:1]).fixes("model.base")


def test_a_first_candidates_nature_serves_only_where_no_model_is_listed():
    gathered = gather(["stress-high-mortality", "cmp1-40"], {"model.years": 9})
    own = on_terms(gathered, None, {"model.years": 9})
    assert [candidate.model.stress.mortality_factor for candidate in own.meeting.candidates] == [1.2, 1.2]
    assert len(own.notes) == 1 and "'cmp1-40, years 9' are set aside: model.stress.mortality_factor" in own.notes[0]
    listed = on_terms(gathered, "red-flag-fleets", {"model.years": 9})
    assert {(one.model.stress.mortality_factor, one.model.years) for one in listed.meeting.candidates} == {(1, 9)}
    assert len(listed.notes) == 1 and "'stress-high-mortality, years 9'" in listed.notes[0]
