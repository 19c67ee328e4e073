"""The tutorial can be followed as it is written, and what it says of the results is true."""

import pytest

import omp
from docs.screenshots import CANDIDATES, follow_tutorial
from tests.browser import ROOT
from tests.manual.pages import inline_parts

TUTORIAL = ROOT / "docs" / "tutorial.md"
PRESETS = ["cmp1-40", "red-flag-100", "red-flag-150"]
FLEETS = "red-flag-fleets"


@pytest.mark.browser
def test_following_it_takes_every_picture_that_it_shows(page, server, tmp_path):
    follow_tutorial(page, server.url, tmp_path)
    shown = {part.attrs["src"] for part in inline_parts(TUTORIAL) if part.type == "image"}
    assert {file.name for file in tmp_path.glob("*.png")} == shown
    for name, preset in CANDIDATES.items():
        assert f"| {preset} | {name} |" in TUTORIAL.read_text(encoding="utf-8")


def test_a_higher_beta_catches_more_and_passes_the_limit():
    start = omp.load("red-flag-150")
    before, after = (omp.statistics(omp.project(each)) for each in (start, start.changed({"rule.beta": 0.3})))
    assert before["risk_sardine"]["value"] < 0.2 < after["risk_sardine"]["value"] - 2 * after["risk_sardine"]["se"]
    assert before["catch_total"]["mean"] < after["catch_total"]["mean"]


def test_untuned_no_flag_catches_the_most_and_misses_the_limit():
    card = omp.score(PRESETS, FLEETS)
    assert card["value"].sel(objective="Mean sardine catch").to_numpy().argmax() == 0
    assert card["met"].to_numpy().tolist() == [False, True, True]


@pytest.mark.parametrize(
    "objective", ["Mean sardine catch", "TAC under 20, as awarded", "Sardine catch variability", "A low TAC soon"]
)
def test_at_equal_risk_a_flag_clearly_raises(objective, at_equal_risk):
    flags = at_equal_risk.sel(objective=objective).isel(candidate=[1, 2])
    assert (flags["difference"] > 2 * flags["difference_se"]).all()


def test_at_equal_risk_the_flag_at_150_catches_the_most(at_equal_risk):
    assert at_equal_risk["value"].sel(objective="Mean sardine catch").to_numpy().argmax() == 2


@pytest.fixture(scope="module")
def at_equal_risk(tmp_path_factory):
    """The scorecard of step 5, with step 6's question as a further objective."""
    objectives = """
        [[objective]]
        name = "Risk"
        statistic = "risk_sardine"
        at_most = 0.2
        [[objective]]
        name = "Mean sardine catch"
        statistic = "catch_total"
        [[objective]]
        name = "TAC under 20, as awarded"
        statistic = "p_awarded_below_20"
        [[objective]]
        name = "Sardine catch variability"
        statistic = "mav_total.median"
        [[objective]]
        name = "A low TAC soon"
        statistic = "ever:tac:below:20:2019-2021"
    """
    terms = tmp_path_factory.mktemp("terms") / "terms.toml"
    fleets = (ROOT / "presets" / "terms" / f"{FLEETS}.toml").read_text(encoding="utf-8")
    terms.write_text(fleets + objectives, encoding="utf-8")
    return omp.score(PRESETS, terms, equal_risk=True)
