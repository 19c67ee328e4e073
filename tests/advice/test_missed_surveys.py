"""One year's limits, replays and updated models meet a missed survey as a projection does."""

import json
from pathlib import Path

import numpy as np
import pytest

import omp
from omp.advice.limits.from_table import limits_from_table
from omp.advice.replay import replay
from omp.advice.survey_check import check_surveys
from omp.model.files.finding import load_model
from omp.observed.table import ObservationTable
from omp.projection.loop import simulate
from omp.rules import registry
from omp.updating.update import update_model
from tests.cli.commands import runner

FALLBACK, CUT = "rule.missed_survey.fallback", "rule.missed_survey.reduction"
GAPS = {"model.surveys.november_missed_years": "2018-2020, 2023", "model.surveys.recruit_missed": 1, CUT: 0.15}
GAPS |= {"model.known_data": False, "model.years": 11, "sims": 1}
LAST = {"sardine_biomass": 700, "anchovy_biomass": 1380, "previous_sardine_tac": 80, "previous_anchovy_tac": 200}
STEADY_ANCHOVY = Path(__file__).parents[2] / "examples" / "steady_anchovy.py"


def table_from(rows):
    return ObservationTable.of(rows)


def as_observed(record):
    """The table that the managers of the first simulation would have kept."""
    draws = load_model("om1").draws(0, 1)
    columns = ("sardine_west", "sardine_south", "anchovy")
    first = [*record["initial_survey_biomass"][:, 0], record["initial_anchovy_survey_biomass"][0]]
    rows = {2015: dict(zip(columns, first, strict=True))}
    rows[2015] |= {f"{species}_tac": draws[f"previous_{species}_tac"][0] for species in ("sardine", "anchovy")}
    for t, year in enumerate(record.years.tolist()):
        tac, catch = record["tac"][t, 0], record["catch"][t, :, 0]
        rows[year] = {"sardine_tac": tac, "anchovy_tac": record["anchovy_tac"][t, 0]}
        if record.settings["rule.spatial.mode"] == "two-area":
            assert record["catch_shortfall"][t, 0] == 0
            rows[year]["west_tac"] = catch[0]
        if record["november_survey_held"][t, 0]:
            survey = [*record["survey_biomass"][t, :, 0], record["anchovy_survey_biomass"][t, 0]]
            rows[year] |= dict(zip(columns, survey, strict=True))
    return table_from(rows)


@pytest.mark.parametrize(("interval", "lag"), [(1, 0), (2, 1)])
@pytest.mark.parametrize("fallback", ["roll-over", "carry-forward"])
@pytest.mark.parametrize(
    "rule",
    [
        {"rule.kind": "omp-14", "rule.preventative.measure": "scale-tac", "rule.preventative.years": 1},
        {"rule.spatial.mode": "two-area", "rule.sardine.max_decrease": 0.1, "rule.beta": 0.05},
    ],
    ids=["flagged", "two areas"],
)
def test_a_table_and_a_replay_give_the_projections_limits(rule, fallback, interval, lag):
    scenario = omp.load("cmp1-40").changed(GAPS | rule | {FALLBACK: fallback})
    scenario = scenario.changed({"rule.interval": interval, "rule.data_lag": lag})
    record = simulate(scenario)
    table = as_observed(record)
    replayed = replay([scenario], table).candidates[scenario.name]
    for t, year in enumerate(record.years.tolist()):
        expected = pytest.approx([record["tac_initial"][t, 0], record["anchovy_tac_initial"][t, 0]], rel=1e-9)
        typed = {"year": year} | ({"tac_age": t % interval} if t % interval else {})
        limits = limits_from_table(scenario, table, typed).initial
        assert [limits["sardine_tac"], limits["anchovy_tac"]] == expected, year
        assert limits["sardine_tab_with_anchovy"] == pytest.approx(record["sardine_tab_with_anchovy"][t, 0])
        assert [replayed[t].sardine_tac, replayed[t].anchovy_tac] == expected, year


def test_the_second_miss_by_hand_from_options(capsys):
    options = [f"--{name.replace('_', '-')} {value}" for name, value in LAST.items()]
    settings = [f"--set={change}" for change in ("rule.beta=0.1", f"{CUT}=0.2", f"{FALLBACK}=carry-forward")]
    line = " ".join(["tac cmp1-40", *options, *settings, "--missed-surveys 2 --recruit-survey-missed --format json"])
    document = json.loads(runner(capsys)(line)[1])
    assert document["initial"]["sardine_tac"] == pytest.approx(70 * 0.64)
    assert document["final"] == document["initial"]
    steps = {step["text"]: step["value"] for step in document["working"] if step["limit"] == "sardine_tac"}
    assert steps["Last year's TAC, before its cut"] == pytest.approx(100)
    assert steps["Cut for missed November surveys"] == pytest.approx(44.8)


def test_an_interval_and_a_lag_are_honoured_or_explained():
    settings = {"rule.interval": 3, "rule.data_lag": 1, "rule.beta": 0.1}
    due = omp.catch_limits("cmp1-40", year=2025, settings=settings, **LAST)
    assert due.initial["sardine_tac"] == pytest.approx(70)
    assert "a new one is taken to be due" in " ".join(due.attrs["warnings"])
    assert "those of November 2023" in " ".join(due.attrs["warnings"])
    assert omp.catch_limits("cmp1-40", settings=settings, tac_age=2, **LAST).initial["sardine_tac"] == 80


def test_a_missed_recruit_survey_cant_have_a_result():
    with pytest.raises(omp.InputError, match="recruit_survey_missed can't go with the recruit survey"):
        omp.catch_limits("cmp1-40", recruit_survey_missed=True, anchovy_recruits=100, **LAST)


def test_real_gaps_reach_a_plug_in_alike_from_the_table_and_from_the_model():
    told = []

    class Asking(omp.SardineRule):
        key = "asking-of-gaps"

        def tac(self, seen, beta):
            told.append([np.ravel(series[-5:]).tolist() for series in (seen.sardine_surveys, seen.surveys_held)])
            return beta * seen.sardine_biomass

    registry.register_rule(Asking)
    rows = {year: {"sardine_tac": 50, "anchovy_tac": 300} for year in range(2016, 2022)}
    for year, total in ((2016, 300), (2017, 400), (2019, 600)):
        rows[year] |= {"sardine_west": 100, "sardine_south": total - 100, "anchovy": 1500}
    table, changes = table_from(rows), {"rule.kind": Asking.key, FALLBACK: "carry-forward", CUT: 0.5, "sims": 1}
    scenario = omp.load("cmp1-40").changed(changes | {"rule.beta": 0.1})
    model = update_model(load_model("om1"), table, draws=5, particles=200, catch_from_tac=True, last_year=2021).model
    expected = [[400, 400, 600, 600, 600], [True, False, True, False, False]]

    assert limits_from_table(scenario, table).initial["sardine_tac"] == pytest.approx(60 / 4)
    assert told[-1] == expected
    told.clear()
    assert simulate(scenario, model)["tac"][0, 0] == pytest.approx(60 / 4)
    assert told[0] == expected


def test_a_real_survey_is_checked_only_against_those_that_were_held():
    changes = {"model.surveys.recruit_missed": 0.5, "model.surveys.november_missed_years": 2020, "sims": 40}
    check = check_surveys(omp.load("cmp1-40").changed(changes), {2020: {"anchovy": 900, "anchovy_recruits": 0.01}})
    november, recruits = check.observations
    assert november.percentile is None
    assert any("no simulation holds those surveys of 2020" in warning for warning in check.warnings)
    assert recruits.percentile == 0


def test_an_anchovy_plug_in_is_asked_only_for_what_it_reads():
    registry.load_rule_file(STEADY_ANCHOVY)
    settings = {"rule.anchovy_kind": "steady-anchovy", "rule.alpha": 1}
    january = {"sardine_biomass": 700, "previous_sardine_tac": 80}
    with pytest.raises(omp.InputError, match=r"need anchovy_biomass\.$"):
        omp.catch_limits("cmp1-40", settings=settings, **january)
    june = {"anchovy_recruits": 500, "survey_ratio": 0.1, "commercial_ratio": 0.1}
    limits = omp.catch_limits("cmp1-40", settings=settings, anchovy_biomass=1500, **january, **june)
    assert limits.loc["anchovy_tac"].tolist() == pytest.approx([200, 400])  # 0.2 × (1500 − 500), doubled in June
    replayed = replay(
        [omp.load("cmp1-40").changed(settings)], table_from({2015: {"sardine_total": 700, "anchovy": 1500}})
    )
    assert replayed.candidates["cmp1-40"][0].anchovy_tac == pytest.approx(200)


def test_a_replay_runs_on_through_novembers_missed_at_the_tables_end():
    rows = {2017: {"sardine_total": 700, "anchovy": 1500, "sardine_tac": 100, "anchovy_tac": 250}}
    rows |= {2018: {"sardine_tac": 70, "anchovy_tac": 300}, 2019: {"sardine_tac": 56, "anchovy_tac": 240}}
    rule, table = omp.load("cmp1-40").changed({"rule.beta": 0.1, CUT: 0.2}), table_from(rows)
    replayed = replay([rule], table)
    assert replayed.years == [2018, 2019, 2020]
    assert [year.sardine_tac for year in replayed.candidates[rule.name]] == pytest.approx([70, 56, 44.8])
    assert not any("has no effect" in warning for warning in replayed.warnings)
    limits = limits_from_table(rule, table)
    assert limits.initial["sardine_tac"] == pytest.approx(44.8)
    assert "They are taken as missed, so the TACs of 2019 are rolled over, with a cut of 20%" in limits.warnings[0]
