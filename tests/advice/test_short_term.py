import csv
import io
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.advice.exhibits import short_term_exhibits
from omp.advice.short_term import data as short_term_data
from omp.advice.short_term.dynamics import Catch, bycatch_at_age, directed_at_age, project_catch
from omp.advice.short_term.projection import ADVICE_2019, short_term
from omp.advice.short_term.settings import ShortTerm
from omp.advice.short_term.start import starts
from omp.cli import main
from omp.fitting.calibration import short_term as fitting
from omp.fitting.validation.short_term import RATIO_TOLERANCE, short_term_rows
from omp.model.files.finding import model_names
from omp.projection.loop import simulate


def run(capsys, *arguments):
    status = main(["short-term", *map(str, arguments)])
    return status, *capsys.readouterr()


def column(*values):
    return np.array(values, dtype=float)[None, :, None]


def test_the_advice_of_2019(capsys):
    document = json.loads(run(capsys, "--west=6.5", "--south=7", "--bycatch=9.5", "--format=json")[1])
    assert document["west_increase_ratio"] == pytest.approx(0.82, abs=0.04)
    unfished, fished = (option["multiplicative"]["west"]["p20"] for option in document["options"])
    assert document["west_increase_ratio"] == pytest.approx((fished - 1) / (unfished - 1))
    assert list(document["over_threshold"]["west"]) == ["p05", "p20", "p30", "p50"]
    assert "reconstruction" in document["warnings"][0]


def test_table_e1s_other_rows_are_predicted():
    rows = [row for row in short_term_rows(1000, 1) if row["statistic"] == "west_increase_ratio"]
    predicted = [row for row in rows if row["role"] == "predicted"]
    assert [row["published"] for row in predicted] == [0.82, 0.76, 0.75, 0.72, 0.57, 0.53, 0.44]
    for row in predicted:
        assert row["reproduced"] == pytest.approx(row["published"], abs=RATIO_TOLERANCE[row["case"].split(":")[0]])


def test_the_monte_carlo_error_matches_the_spread_between_seeds():
    outcomes = [short_term(ShortTerm(seed=seed), [ADVICE_2019]).headline for seed in range(20)]
    spread = np.std([outcome.west_increase_ratio for outcome in outcomes], ddof=1)
    assert 0.6 < np.mean([outcome.west_increase_ratio_se for outcome in outcomes]) / spread < 1.6
    assert "poorly determined" in short_term(ShortTerm(sims=50)).warnings[-1]


@pytest.mark.parametrize(
    ("tonnage", "expected", "spilled"),
    [
        # The fish available weigh 1 + 10 + 8 + 0 + 0 + 10 = 29.
        (14.5, [0.5, 0.25, 0.4, 0, 0, 0.5], False),
        # The oldest give 9.5, and the other 19 is all of the 19 available at ages 0 to 2.
        (28.5, [1, 0.5, 0.8, 0, 0, 0.95], True),
        # Ages 2 and 5 give 9.5 each, and 16.5 is one and a half times the 11 available at ages 0 and 1.
        (35.5, [1.5, 0.75, 0.95, 0, 0, 0.95], True),
        # Effort stops at 0.95 / 0.5.
        (99, [1.9, 0.95, 0.95, 0, 0, 0.95], True),
    ],
)
def test_catch_spills_to_younger_ages(tonnage, expected, spilled):
    numbers, weight = column(10, 1, 1, 0, 0, 1), column(1, 20, 10, 10, 10, 10)
    caught, spill = directed_at_age(numbers, weight, column(0.1, 0.5, 0.8, 1, 1, 1), np.array([[tonnage]]))
    assert caught.ravel() == pytest.approx(expected)
    assert spill.item() is spilled


def test_bycatch_takes_one_share_of_ages_0_and_1():
    numbers, weight = column(4, 1, 1, 1, 1, 1)[0], column(10, 60, 90, 90, 90, 90)[0]
    assert bycatch_at_age(numbers, weight, 10).ravel() == pytest.approx([0.4, 0.1, 0, 0, 0, 0])
    assert bycatch_at_age(numbers, weight, 500).ravel() == pytest.approx([4, 1, 0, 0, 0, 0])


def test_a_year_by_hand():
    start = starts(ShortTerm(sims=1))[0]
    numbers = np.zeros((2, 6, 1))
    numbers[0, 1], numbers[1, 5] = 2, 1
    weight = np.tile(column(0, 40, 80, 100, 100, 100), (2, 1, 1))
    start = replace(
        start,
        numbers=numbers,
        weight=weight,
        spawning_weight=weight / 2,
        older_movement_ratio=0.5,
        catch_weight=np.tile(column(20, 60, 90, 100, 100, 100), (2, 1, 1)),
        condition=np.array([[[0.5]] * 2, [[1]] * 2]),
    )
    half = math.exp(-0.5)
    west = (2 * half - (5 + 10) / ((20 + 80) / 2)) * half
    south = (half - 15 / ((50 + 100) / 2)) * half
    south_spawners = south * 50 + 0.15 * west * 40
    futures = project_catch([start], Catch(10, 15, 5), 1)
    assert futures.spawners[0, :, 0] == pytest.approx([20 + 0.08 * 25, 0.92 * 25])
    assert futures.spawners[1, :, 0] == pytest.approx([0.85 * west * 40 + 0.08 * south_spawners, 0.92 * south_spawners])


@pytest.mark.parametrize("model", model_names())
def test_with_no_catch_every_model_follows_the_long_projection(model):
    changes = {"model.base": model, "model.known_data": False, "model.years": 6, "sims": 60, "seed": 3}
    long = simulate(omp.load("no-catch").changed(changes))
    short = project_catch(starts(ShortTerm(model=model, years=6, sims=60, seed=3)), Catch(), 6).spawners
    np.testing.assert_allclose(short[1:], long["effective_ssb"][:, : short.shape[1]], rtol=1e-9)
    result = short_term(ShortTerm(model=model, sims=60), [ADVICE_2019], sensitivities=True)
    assert result.headline.west_biomass_ratio < 1


def test_a_model_file_is_a_start(capsys, tmp_path):
    from omp.model.files.finding import load_model
    from omp.model.files.netcdf import write_model

    write_model(load_model("single-stock"), tmp_path / "own.nc")
    bundled, own = (
        json.loads(run(capsys, "--model", model, "--west=30", "--south=20", "--sims=50", "--format=json")[1])
        for model in ("single-stock", tmp_path / "own.nc")
    )
    assert own["additive"] == {"west": pytest.approx(bundled["additive"]["west"])}
    swapped = short_term(ShortTerm(model="single-stock", sims=50), [Catch(50, 0, 0)]).headline
    assert swapped.additive["west"] == pytest.approx(bundled["additive"]["west"])


def test_a_simulation_is_the_same_whatever_their_number_and_length():
    few, many = (
        project_catch(starts(ShortTerm(model="alternative-b", sims=sims, years=years)), ADVICE_2019, years).spawners
        for sims, years in ((7, 2), (1200, 5))
    )
    np.testing.assert_allclose(few, many[:3, :, :7])


def test_condition_follows_c5():
    plain, tied = (starts(ShortTerm(weights=kind, years=30))[0].condition for kind in ("independent", "autocorrelated"))
    assert [len(np.unique(plain[1:, row].round(9))) for row in (0, 1)] == [35, 11]
    for row, rho in enumerate((0.291, 0.314)):
        expected = 1 + rho * (tied[:-1, row] - 1) + math.sqrt(1 - rho**2) * (plain[1:, row] - 1)
        np.testing.assert_allclose(tied[1:, row], expected.clip(plain[:, row].min(), plain[:, row].max()))


def test_the_sensitivities_go_the_way_that_the_paper_reports():
    outcomes = short_term(ShortTerm(), [ADVICE_2019], sensitivities=True).outcomes
    level = {
        outcome.case: outcome.over_threshold["west"]["p20"] for outcome in outcomes if outcome.catch == ADVICE_2019
    }
    worse = ("Movement 0.5", "Starting weights persist", "Low start")
    assert max(level[case] for case in worse) < level["As chosen"] < level["Movement 0.1"]
    assert level["Hockey stick"] != level["As chosen"]


def test_a_catch_too_large_is_marked_and_leaves_no_negative_fish(capsys):
    outcomes = short_term(ShortTerm(years=20, sims=200), [Catch(60, 0, 0), Catch(400, 400, 400)]).outcomes
    assert outcomes[0].mark() == ""
    assert 0 < outcomes[1].p_not_taken < outcomes[1].p_spilled
    assert outcomes[2].mark().endswith("not taken in 100%")
    assert min(outcomes[2].trajectory["west"]["p05"]) >= 0
    assert "not taken in" in run(capsys, "--west=400", "--years=2")[1]


@pytest.mark.parametrize("solve", ["all", "west", "bycatch"])
def test_the_solved_catch_meets_the_ratio(solve):
    catch = short_term(ShortTerm(), [ADVICE_2019], ratio=0.75, solve=solve).headline.catch
    assert short_term(ShortTerm(), [catch]).headline.west_increase_ratio == pytest.approx(0.75, abs=1e-6)
    assert catch.south == pytest.approx(7 * catch.west / 6.5 if solve == "all" else 7)


def test_a_table_of_options(capsys, tmp_path):
    table = tmp_path / "options.csv"
    table.write_text("West;South;Bycatch\n6,5;7;9,5\n10;0;0\n")
    rows = list(csv.DictReader(io.StringIO(run(capsys, "--options", table, "--format=csv")[1])))
    assert [row["west"] for row in rows] == ["0.0", "6.5", "10.0"]
    assert float(rows[1]["west_increase_ratio"]) == short_term(ShortTerm()).headline.west_increase_ratio


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("--west=-1", "'west' must be a number"),
        ("--bycatch=nan", "'--bycatch': 'nan' is not a number"),
        ("--model=basline", "Did you mean 'baseline'"),
        ("--movement=2", "--movement must be"),
        ("--recruitment=ricker", "no parameters for ricker"),
        ("--model=baseline --data=public", "--data can't update it"),
        ("--ratio=0.8 --biomass-ratio=0.9", "not both"),
        ("--model=single-stock --movement=0.1", "single stock"),
        ("--solve=west", "needs --ratio"),
        ("--ratio=1.2", "from 0 to 1"),
        ("--ratio=0.99 --solve=south", "out of reach: the other catches"),
        ("--ratio=0.1 --solve=south", "out of reach: no rise"),
        ("--ratio=0.8 --west=0", "can't be scaled"),
        ("--ratio=0.8 --weights=constant --movement=1", "no increase ratio"),
    ],
)
def test_bad_input_is_named(capsys, arguments, named):
    status, out, err = run(capsys, *arguments.split())
    assert (status, out) == (2, "")
    assert named in err


def test_no_increase_gives_no_ratio_and_tonnes_a_warning(capsys):
    document = json.loads(run(capsys, "--west=6500", "--weights=constant", "--movement=1", "--format=json")[1])
    assert document["west_increase_ratio"] is None
    assert all(words in " ".join(document["warnings"]) for words in ("no increase ratio", "Did you mean 6.5?"))


def test_an_exhibit_holds_what_reproduces_it():
    kept = short_term_exhibits(short_term(ShortTerm(model="alternative-c", sims=200), ratio=0.8))
    inputs = json.loads(json.dumps(kept[0].inputs))
    options = [Catch(**option) for option in inputs.pop("options")]
    again = short_term(ShortTerm(**inputs.pop("settings")), options, **inputs)
    assert short_term_exhibits(again) == kept
    assert kept[0].rows[-1][-2] == 0.8


def test_no_projection_reads_the_published_figures(monkeypatch):
    read, paths = short_term_data.read_toml, []
    monkeypatch.setattr(short_term_data, "read_toml", lambda path: paths.append(path.name) or read(path))
    short_term_data.short_term_parameters.cache_clear()
    short_term_data.short_term_published.cache_clear()
    short_term(ShortTerm(sims=10), sensitivities=True)
    assert paths == ["short-term.toml"]


def test_the_stored_states_are_rebuilt_from_the_first_two_rows_alone(monkeypatch):
    published = short_term_data.short_term_published()
    first_rows = published | {"table_e1": {model: rows[:2] for model, rows in published["table_e1"].items()}}
    monkeypatch.setattr(fitting, "short_term_published", lambda: first_rows)
    rebuilt, stored = fitting.calibrate_short_term(), short_term_data.short_term_parameters()
    assert {entry["status"] for entry in stored["shared"].values()} == {"published", "derived", "assumed"}
    for name, state in stored["states"].items():
        for key, entry in state.items():
            assert rebuilt[name][key] == pytest.approx(entry["value"], rel=0.02)
