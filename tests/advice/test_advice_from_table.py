import json

import numpy as np
import pandas as pd
import pytest

import omp
from omp.advice.exhibits import replay_exhibits
from omp.advice.length_frequency import biomass_factor
from omp.advice.replay import replay
from omp.advice.short_term.allowances import as_limits
from omp.advice.short_term.dynamics import Catch
from omp.advice.short_term.projection import short_term
from omp.advice.short_term.settings import ShortTerm
from omp.advice.short_term.start import starts
from omp.meeting.file import read_meeting
from omp.model.files.finding import load_model
from omp.model.files.netcdf import write_model
from omp.model.operating import OperatingModel
from omp.observed.table import ObservationTable
from omp.updating.update import update_model
from tests.cli.commands import runner

TABLE = """year,sardine_west,sardine_south,anchovy,sardine_catch,anchovy_catch,west_share,sardine_tac,anchovy_tac
2015,100,263,1940,96,238,0.5,83,450
2016,183,75,1733,77,261,0.6,65,354
2017,140,200,1570,52,217,0.7,45,450
2018,120,300,1560,38,253,0.8,65,315
2019,110,610,250,12,165,0.9,90,350
"""
HISTORY_RULE = """
import omp
class Remembering(omp.SardineRule):
    key = "remembering"
    def tac(self, seen, beta):
        return beta * sum(seen.sardine_surveys[-5:]) / 5 + sum(seen.sardine_tacs) / 50 + sum(seen.west_shares)
"""
OMP_14_2016 = pd.DataFrame(
    {
        2015: {"sardine_total": 363.23, "anchovy": 1943.86, "sardine_tac": 90, "anchovy_tac": 450},
        2016: {
            "sardine_recruits": 0.811,
            "anchovy_recruits": 118.075,
            "survey_time": 1.233,
            "juvenile_anchovy_catch": 20.777,
            "survey_ratio": 0.0231,
            "commercial_ratio": 0.089,
        },
    }
).T


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    (folder / "seen.csv").write_text(TABLE)
    (folder / "remembering.py").write_text(HISTORY_RULE)
    omp.update("om1", folder / "seen.csv", folder / "now.nc", sims=20, particles=500)
    return folder


@pytest.fixture
def omp_line(capsys, folder, monkeypatch):
    monkeypatch.chdir(folder)
    return runner(capsys)


def document(omp_line, line):
    status, printed, said = omp_line(f"{line} --format json")
    assert status == 0, said
    return json.loads(printed)


@pytest.mark.parametrize(
    "scenario",
    [
        "cmp1-40",
        "omp-14",
        "two-area",
        "red-flag-150 --set rule.preventative.years=2",
        "both-flags-150 --set rule.penalty.start_year=2018 --set rule.penalty.years=2",
        "cmp1-40 --rules remembering.py --set rule.kind=remembering",
    ],
)
def test_the_first_projected_january_is_the_tables(omp_line, scenario):
    limits = document(omp_line, f"tac {scenario} --data seen.csv")
    same_rule = {
        key: value for key, value in omp.Scenario.from_dict(limits["scenario"]).flat().items() if "rule." in key
    }
    result = omp.project(omp.load("cmp1-40").changed(same_rule | {"model.base": "now.nc", "sims": 3})).sel(year=2020)
    assert limits["inputs"]["year"] == 2020
    assert (result["tac_initial"] == limits["initial"]["sardine_tac"]).all()
    assert (result["anchovy_tac_initial"] == limits["initial"]["anchovy_tac"]).all()


def test_the_published_limits_of_2016_follow_from_a_table():
    limits = omp.catch_limits("omp-14", OMP_14_2016)
    assert limits.attrs["inputs"]["year"] == 2016
    assert limits.loc["sardine_tac"].tolist() == pytest.approx([64.563, 64.928], abs=1e-3)
    assert limits.loc["anchovy_tac"].tolist() == pytest.approx([254.483, 354.326], rel=2e-3)
    assert not limits.attrs["warnings"]


def test_an_incomplete_recruit_survey_leaves_januarys_limits():
    limits = omp.catch_limits("omp-14", OMP_14_2016.drop(columns="survey_ratio"))
    assert limits["final"].isna().all()
    assert "also needs survey_ratio for 2016" in limits.attrs["warnings"][0]


def test_an_option_replaces_the_tables_value_with_a_note(omp_line):
    limits = document(omp_line, "tac cmp1-40 --data seen.csv --set rule.beta=0.1 --sardine-biomass 900")
    assert limits["initial"]["sardine_tac"] == pytest.approx(90)
    assert "--sardine-biomass 900 replaces the table's 720." in limits["warnings"]


def test_a_blank_is_named_by_its_column_and_year(omp_line):
    status, _, said = omp_line("tac cmp1-40 --data seen.csv --year 2021")
    assert status == 2
    assert "sardine_total for 2020" in said


def test_a_replay_follows_its_own_tacs_and_keeps_one_over_a_missing_survey():
    surveys = {2000: 1900, 2001: 400, 2003: 400, 2004: 3000}
    table = ObservationTable.of({year: {"sardine_total": total, "sardine_tac": 1} for year, total in surveys.items()})
    replayed = replay([omp.load("cmp1-40").changed({"rule.beta": 0.1})], table)
    (years,) = replayed.candidates.values()
    # A tenth of the survey; half of that; carried; the stable TAC; the maximum.
    assert [year.sardine_tac for year in years] == pytest.approx([190, 95, 95, 65, 200])
    assert [year.carried for year in years] == [[], [], ["sardine"], [], []]
    assert {year.anchovy_tac for year in years} == {None}
    assert "doesn't respond" in replayed.warnings[0]
    assert "no sardine_total survey for November 2002" in replayed.warnings[1]


@pytest.mark.parametrize("preset", ["both-flags-150", "two-area", "no-catch", "no-directed-catch", "omp-14"])
def test_every_kind_of_candidate_replays_on_the_public_series(omp_line, preset):
    (candidate,) = document(omp_line, f"replay {preset}")["candidates"]
    assert [year["year"] for year in candidate["years"]] == list(range(1985, 2021))
    assert candidate["years"][2017 - 1985]["sardine_tac"] is not None


def test_a_replay_draws_the_unpinned_rule_in_a_colour_that_no_candidate_has():
    table = ObservationTable.of({year: {"sardine_total": 500, "sardine_tac": 1} for year in (2000, 2001)})
    rules = [omp.load("cmp1-40").changed({"name": f"rule {number}"}) for number in range(9)]
    (chart,) = replay_exhibits(replay(rules, table), live="rule 8")[0].figure().charts
    assert len({mark.key.colour for mark in chart.marks}) == 9


def test_the_short_term_from_a_table_is_that_of_the_updated_model(omp_line):
    assert omp_line("update om1 seen.csv --sims 30 -o full.nc")[0] == 0
    direct = document(omp_line, "short-term --data seen.csv --west 5 --sims 30")
    through_a_file = document(omp_line, "short-term --model full.nc --west 5 --sims 30")
    assert direct["start_year"] == 2019
    assert direct["additive"] == through_a_file["additive"]


def test_the_advice_for_2019_divides_as_published():
    assert list(as_limits(Catch(6.5, 7, 9.5)).values()) == pytest.approx([12.25, 0.25, 9.4, 0.1, 1])
    assert sum(as_limits(Catch(0.2, 0.3, 0.05)).values()) == pytest.approx(0.55)


def test_the_biomass_ratio_can_be_solved_for():
    result = short_term(ShortTerm(model="om1", sims=100), [Catch(5, 5, 5)], ratio=0.9, measure="biomass")
    with_catch, without = (outcome.trajectory["west"]["p20"][1] for outcome in (result.headline, result.outcomes[0]))
    assert with_catch / without == pytest.approx(0.9)
    assert "biomass ratio of 0.90" in result.summary()


def test_a_models_low_start_is_one_standard_error_of_its_draws(tmp_path):
    om1 = load_model("om1")
    one = om1.draws(0, 1)
    write_model(OperatingModel.from_draws(om1.info, one), tmp_path / "one.nc")
    assert "no standard error" in ShortTerm(model=str(tmp_path / "one.nc"), low_start=True).obstacle()

    two = {name: np.repeat(values, 2, axis=-1) for name, values in one.items()}
    two["numbers"] = two["numbers"] * [1, 4]  # the logs have a standard deviation of ln 2
    settings = ShortTerm(model="om1", sims=2).holding(OperatingModel.from_draws(om1.info, two))
    (usual,), (low,) = starts(settings), starts(settings.changed(low_start=True))
    assert low.numbers[:, 1:] == pytest.approx(usual.numbers[:, 1:] / 2)


def test_a_sensitivity_that_cannot_run_is_named_with_its_reason():
    warnings = short_term(ShortTerm(model="single-stock", sims=20), [Catch(5)], sensitivities=True).warnings
    assert any("'Movement 0.1' is left out" in text and "single stock" in text for text in warnings)


def test_18_cm_fish_are_2_64_db_below_12_cm_ones():
    lengths, small, large = np.array([12.0, 18]), np.array([7.0, 0]), np.array([0, 3.0])
    assert 10 * np.log10(biomass_factor(lengths, small, large, 1)) == pytest.approx(2.64, abs=0.005)
    assert biomass_factor(lengths, small, large) == pytest.approx(2 / (1 + 10**-0.264), rel=1e-3)


def test_the_commands_advice_reaches_a_report(omp_line, folder):
    for line in ("tac cmp1-40 --set rule.beta=0.1 --sims 5", "replay cmp1-40"):
        assert omp_line(f"{line} --data seen.csv --keep kept.json")[0] == 0
    assert read_meeting("kept.json").observations.value(2019, "anchovy") == 250
    assert omp_line("report kept.json -o kept.html")[0] == 0
    page = (folder / "kept.html").read_text(encoding="utf-8")
    assert "Catch limits for 2020" in page
    assert "kept-3-0" in page  # the replay's figure


def test_a_model_that_holds_its_starting_recruits_says_why_recruitment_changes_nothing_at_first():
    table = ObservationTable.of({2018: {"sardine_total": 300, "sardine_catch": 70, "anchovy_catch": 260}})
    updated = update_model(load_model("om1"), table, draws=50, particles=500).model
    recent = ShortTerm(model="om1", recruitment="recent-years", sims=50)
    for settings, holds_recruits in ((recent, False), (recent.changed().holding(updated), True)):
        warnings = short_term(settings, [Catch(5, 5, 5)]).warnings
        assert any("acts only on later years" in warning for warning in warnings) == holds_recruits
