"""Scenario files, as people write them."""

import pytest

import omp
from omp.scenario.loading import preset_names

MINE = 'format = 1\nname = "Café β"\nextends = "cmp1-40"\n\n[rule]\nbeta = 0.2\n'


def saved(folder, text, name="mine.toml"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_a_file_changes_only_what_it_names(tmp_path):
    scenario, parent = omp.load(saved(tmp_path, MINE)).flat(), omp.load("cmp1-40").flat()
    changed = {key: value for key, value in scenario.items() if value != parent[key]}
    assert changed == {"name": "Café β", "description": "", "rule.beta": 0.2}


def test_a_parent_is_found_beside_the_file_that_names_it(tmp_path):
    saved(tmp_path, MINE, "shared/parent.toml")
    saved(tmp_path, 'format = 1\nextends = "parent.toml"\nrule.alpha = 1', "shared/middle.toml")
    scenario = omp.load(saved(tmp_path, 'format = 1\nextends = "shared/middle.toml"\nseed = 4'))
    assert (scenario.name, scenario.rule.beta, scenario.rule.alpha, scenario.seed) == ("mine", 0.2, 1, 4)
    assert scenario.model.fleet.min_west_share == 0.4


def test_circular_extends_shows_the_circle(tmp_path):
    saved(tmp_path, 'format = 1\nextends = "a.toml"', "b.toml")
    with pytest.raises(omp.InputError, match=r"circular: a\.toml → b\.toml → a\.toml"):
        omp.load(saved(tmp_path, 'format = 1\nextends = "b.toml"', "a.toml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_notepads_encodings_and_line_ends(tmp_path, encoding):
    (tmp_path / "mine.toml").write_bytes(MINE.replace(" β", "").replace("\n", "\r\n").encode(encoding))
    scenario = omp.load(tmp_path / "mine.toml")
    assert (scenario.name, scenario.rule.beta) == ("Café", 0.2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rule.beta = 0.1", "format = 1"),
        ("format = 2", "format 2"),
        ("format = 1\nrule.betta = 0.1", "Did you mean 'rule.beta'"),
        ("format = 1\nalpha = 0.1", "Did you mean 'rule.alpha'"),
        ("format = 1\nrule = 3", "'rule' is not a setting"),
        ("format = 1\nrule.beta = 1.5", "rule.beta must be a number from 0 to 1"),
        ("format = 1\nrule.beta = nan", "rule.beta must be a number"),
        ("format = 1\nrule.beta = true", "rule.beta must be a number"),
        ("format = 1\nrule.beta = [0.1]", "rule.beta must be a number"),
        ("format = 1\nrule.beta = 0,1", "line 2"),
        ("format = 1\nsims = 10.5", "sims must be a whole number"),
        ("format = 1\nsims = 1_000_000_000", "sims must be a whole number from 1 to"),
        ("format = 1\nname = 3", "name must be text"),
        ('format = 1\nmodel.movement = "densty"', "Did you mean 'density'"),
        ('format = 1\nrule.kind = "omp14"', "Did you mean 'omp-14'"),
        ('format = 1\nrule.kind = "omp-14"\nrule.sardine.stable_tac = 3', "'rule.sardine.stable_tac' is not a setting"),
        ('format = 1\nextends = "cmp1_40"', "Did you mean 'cmp1-40'"),
        ("format = 1\nextends = 3", "`extends` must be"),
    ],
)
def test_a_mistake_is_named_with_its_file(tmp_path, text, words):
    with pytest.raises(omp.InputError) as error:
        omp.load(saved(tmp_path, text))
    assert "mine.toml" in str(error.value)
    assert words in str(error.value)


def test_an_enormous_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.toml").open("wb") as file:
        file.truncate(20_000_000)
    with pytest.raises(omp.InputError, match=r"big\.toml: 20 MB is more than the limit"):
        omp.load(tmp_path / "big.toml")


def test_a_misspelt_or_impossible_attribute_is_refused():
    scenario = omp.load("cmp1-40")
    with pytest.raises(omp.InputError, match="Did you mean 'beta'"):
        scenario.rule.betta = 0.1
    with pytest.raises(omp.InputError, match="from 0 to 1"):
        scenario.rule.beta = -1
    assert scenario.rule.beta == 0.144


def test_scenarios_share_nothing():
    first = omp.load("cmp1-40")
    copy = first.changed()
    first.rule.preventative.threshold = first.rule.sardine.max_tac = 1
    assert copy.flat() == omp.load("cmp1-40").flat() != first.flat()


@pytest.mark.parametrize("preset", preset_names())
def test_a_preset_survives_being_written_out(preset):
    scenario = omp.load(preset)
    assert scenario.name == preset
    assert omp.Scenario.from_dict(scenario.to_dict()).flat() == scenario.flat()


def test_the_presets_have_the_papers_control_parameters():
    published = {"cmp1": 0.174, "cmp1-40": 0.144, "omp-14": 0.0869}
    published |= {"red-flag-150": 0.167, "both-flags-150": 0.167, "red-flag-100": 0.155, "both-flags-100": 0.155}
    assert {name: omp.load(name).rule.beta for name in published} == published
