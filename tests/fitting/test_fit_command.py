"""``omp fit`` lines up the years of simulated histories, recovers their parameters, and stores them."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit

from omp.cli import main
from omp.model.files.finding import load_model
from omp.model.files.netcdf import read_model, write_model

YEARS = np.arange(1995, 2017)
HINGE, SLOPE = np.array([40.0, 60, 90]), np.array([0.001, 0.002, 0.003])


@pytest.fixture(autouse=True)
def history(tmp_path, monkeypatch):
    """Three draws without noise, saved with one row for each draw and year."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    spawners, biomass = rng.uniform(5, 300, (len(YEARS), 3)), rng.uniform(50, 900, (len(YEARS), 1))
    before, error = np.roll(biomass, 1, axis=0), rng.lognormal(0, 0.3, biomass.shape)
    biases = load_model("om1").draws(0, 3)
    series = {
        "spawners": spawners,
        "recruits": 13 * np.minimum(spawners / HINGE, 1),
        "south_recruits": np.where(YEARS < 2000, 0.01, 2.0)[:, None],
        "west_biomass": biomass,
        "movement": expit(SLOPE * before - 1.5),
        "sardine_tac": 90.0,
        "west_share": 0.9 * (1 - np.exp(-0.4 * before / 90)),
        "anchovy_spawners": 10 * spawners,
        "anchovy_recruits": 1354 * 10 * spawners / (1732 + 10 * spawners),
        "may_recruits": 10.0,
        "anchovy_may_recruits": 200.0,
        "anchovy_biomass": 2000.0,
        "sardine_survey": biases["survey_bias"] * biomass * error,
        "anchovy_survey": biases["anchovy_survey_bias"] * 2000 / error,
    }
    variables = {name: (("year", "draw"), np.broadcast_to(x, spawners.shape)) for name, x in series.items()}
    data = xr.Dataset(variables, {"year": YEARS})
    data.to_dataframe().sample(frac=1, random_state=0).to_csv("history.csv")
    return data


def fitted(kind, *options, files=("history.csv",)):
    assert main(["fit", kind, *files, "--model", "om1", "-o", "out.nc", "--plot", "fit.svg", *options]) == 0
    return read_model("out.nc").draws(0, 3)


def test_stock_recruit_writes_a_model_and_a_plot(tmp_path, capsys):
    assert main(["fit", "stock-recruit", "history.csv", "--model", "om1", "-o", "out.nc", "--format", "json",
                 "--exclude", "2000-2002"]) == 0  # fmt: skip
    model, base = read_model("out.nc"), load_model("om1").draws(0, 3)
    assert_allclose(model.draws(0, 3)["hockey_stick_b"], HINGE)
    assert_array_equal(model.draws(0, 3)["numbers"], base["numbers"])
    assert model.info.provenance["ricker_a"] == {
        "status": "estimated",
        "source": "stock-recruit fit to history.csv, 1995–1999, 2003–2016",
    }
    assert (tmp_path / "out.stock-recruit.png").read_bytes().startswith(b"\x89PNG")
    ages = np.arange(1, 100)
    survivors = np.exp(-base["juvenile_mortality"] - (ages[:, None] - 1) * base["adult_mortality"])
    per_recruit = (survivors * (base["weight"] * base["maturity"])[0, ages.clip(max=5)]).sum(axis=0)
    capacity = json.loads(capsys.readouterr().out)["quantities"]["hockey_stick_carrying_capacity"]
    assert capacity["median"] == pytest.approx(13 * np.median(per_recruit))


def test_anchovy_curve():
    draws = fitted("stock-recruit", "--stock", "anchovy")
    assert_allclose([draws["anchovy_a"], draws["anchovy_b"]], [[1354] * 3, [1732] * 3], rtol=1e-6)


def test_two_step():
    assert_allclose(fitted("two-step")["two_step_p"], 5 / 22)


def test_catch_split_uses_the_biomass_of_the_year_before():
    assert_allclose(fitted("catch-split")["split_rate"], 0.4, rtol=1e-5)


def test_a_fitted_logit_error_replaces_the_binomial_one_that_would_override_it():
    assert "split_sample_size" in load_model("om1").quantities
    assert "split_sample_size" not in fitted("catch-split")
    provenance = read_model("out.nc").info.provenance
    assert provenance["split_sd"]["status"] == "estimated"
    assert "split_sample_size" not in provenance


def test_movement_uses_the_biomass_of_the_year_before():
    assert_allclose(fitted("movement")["movement_slope"], SLOPE)


def test_survey_correlation_uses_each_draws_bias():
    assert_allclose(fitted("survey-correlation")["survey_correlation"], -0.999)


def test_survey_correlation_warns_of_a_bias_that_does_not_fit(history):
    history.assign(anchovy_survey=2 * history.anchovy_survey).to_dataframe().to_csv("history.csv")
    fitted("survey-correlation")
    assert any("anchovy_survey_bias belongs" in warning for warning in read_model("out.nc").info.warnings)


def test_bycatch_defaults_to_the_last_ten_years_of_table_a3(history):
    anchovy = [19.0, 77.0, 69.9, 53.6, 63.3, 42.9, 162.9, 43.9, 162.9, 172.0]
    sardine = [0.9, 2.3, 1.6, 1.0, 6.3, 4.3, 5.3, 3.2, 5.8, 12.7]
    at_sea = (history.recruits / history.anchovy_recruits).sel(year=slice(2005, 2014)).values
    expected = np.exp(np.log(np.divide(sardine, anchovy)[:, None] / at_sea).mean(axis=0))
    assert_allclose(fitted("bycatch")["bycatch_scale"][0], expected)
    assert any("taken as 0.025" in warning for warning in read_model("out.nc").info.warnings)


@pytest.mark.parametrize("form", ["wide", "mapped", "arviz"])
def test_files_of_draws_join_a_table_by_year(form, history, tmp_path):
    history[["sardine_tac", "west_share"]].isel(draw=0).to_dataframe().to_csv("catches.csv")
    biomass = history.west_biomass.values.T
    if form == "wide":
        pd.DataFrame(biomass, columns=[f"west_biomass_{year}" for year in YEARS]).to_csv("draws.dat")
    elif form == "mapped":
        np.savetxt("draws.dat", biomass * 1000)
        (tmp_path / "draws.mapping.toml").write_text(
            'format = 1\ncolumns = ["B{1995..2016}"]\n[series]\nwest_biomass = { from = "B", unit = "t" }'
        )
    else:
        history[["west_biomass"]].expand_dims("chain").to_netcdf("draws.dat", group="posterior", engine="h5netcdf")
    assert_allclose(fitted("catch-split", files=("draws.dat", "catches.csv"))["split_rate"], 0.4, rtol=1e-5)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("year,spawners\n2001,5\n", [], "bad.csv: this fit needs recruits"),
        ("year,spawners,recruit\n2001,5,1\n", [], "Did you mean 'recruits'"),
        ("year,spawners,recruits\n2001,5,0\n", [], "recruits is not above 0 in 2001"),
        ("year,spawners,recruits\n2001,5,1\n", ["--years", "1990-1995"], "at least 3 years, but has 0"),
        ("draw,year,spawners\n1,2001,5\n2,2002,5\n", [], "draw 2 has 0 rows for 2001"),
        ("year,spawners,recruits\n2001,5,1\n", ["--exclude", "2002-2000"], "not a year or a range"),
        ("year,spawners,recruits\n2001,5,1\n", ["-o", "out.nc"], "--model"),
    ],
)
def test_refusals(table, options, message, tmp_path, capsys):
    (tmp_path / "bad.csv").write_text(table)
    assert main(["fit", "stock-recruit", "bad.csv", *options]) == 2
    assert message in capsys.readouterr().err


def test_draws_must_be_those_of_the_model(tmp_path, capsys):
    write_model(load_model("om1"), "five.nc", 5)
    assert main(["fit", "movement", "history.csv", "--model", "five.nc", "-o", "out.nc"]) == 2
    assert "has 5 draws and the history has 3" in capsys.readouterr().err
    assert not list(tmp_path.glob("out*"))


def test_a_mapping_converts_a_table_by_year(tmp_path, capsys):
    rows = "".join(f"{2001 + n},{t},{20 * min(t / 80_000, 1)}\n" for n, t in enumerate([2e4, 4e4, 6e4, 1e5, 2e5]))
    (tmp_path / "t.csv").write_text(f"year,spawners,recruits\n{rows}")
    (tmp_path / "t.toml").write_text('format = 1\n[series]\nspawners = { from = "spawners", unit = "t" }')
    command = ["fit", "stock-recruit", "t.csv", "--curve", "hockey-stick", "--format", "json"]
    assert main([*command, "--mapping", "t.toml"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["quantities"]["hockey_stick_b"]["median"], printed["warnings"]) == (pytest.approx(80), [])
    assert main(command) == 0
    assert "Was it given as tonnes?" in capsys.readouterr().err


def test_a_history_may_have_one_file_for_each_chain(history):
    columns = {f"{name}_{year}": history[name].sel(year=year) for name in ("spawners", "recruits") for year in YEARS}
    pd.DataFrame(columns)[:2].to_csv("a.csv", index=False)
    pd.DataFrame(columns)[2:].to_csv("b.csv", index=False)
    assert_allclose(fitted("stock-recruit", files=("a.csv", "b.csv"))["hockey_stick_b"], HINGE)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("two-step --years 1990-2010", "--years includes 1990–1994,"),
        ("movement --exclude 1995-1996,2030", "--exclude changes nothing in 1995, 2030,"),
        ("bycatch --exclude 2003,2012", "--exclude changes nothing in 2003,"),
        ("two-step --model om1", "--model changes nothing"),
        ("movement --model om1 -o out.nc", "model.movement=density"),
        ("stock-recruit --curve ricker --model om1 -o out.nc", "hockey-stick, which wasn't fitted"),
    ],
)
def test_an_option_without_effect_is_explained(options, said, capsys):
    kind, *others = options.split()
    assert main(["fit", kind, "history.csv", *others]) == 0
    assert said in capsys.readouterr().err


def test_outputs_are_checked_before_anything_is_read(capsys):
    assert main(["fit", "movement", "absent.csv", "--plot", "fit.jpg"]) == 2
    assert "must end in .png" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("fit movement m.nc --model om1 -o m.nc", "m.nc"),
        ("fit movement out.movement.png --model m.nc -o out.nc", "out.movement.png"),
        ("model export m.nc --draws 1 -o m.nc", "m.nc"),
        ("model import history.csv --mapping m.nc -o m.nc", "m.nc"),
    ],
)
def test_an_output_never_replaces_an_input(command, victim, tmp_path, capsys):
    (tmp_path / victim).write_bytes(content := (tmp_path / "history.csv").read_bytes())
    assert main(command.split()) == 2
    assert "also an input" in capsys.readouterr().err
    assert (tmp_path / victim).read_bytes() == content


def test_rounding_takes_a_decimal_comma(capsys):
    assert main(["fit", "bycatch", "history.csv", "--rounding", "0,2"]) == 0
    assert "taken as 0.05 thousand t" in capsys.readouterr().err


def test_a_model_revised_in_place_is_kept_as_it_was(tmp_path, capsys):
    fitted("movement")
    for copy in ("out.before-stock-recruit.nc", "out.before-stock-recruit-2.nc"):
        before = (tmp_path / "out.nc").read_bytes()
        assert main(["fit", "stock-recruit", "history.csv", "--model", "out.nc", "-o", "out.nc"]) == 0
        assert (tmp_path / copy).read_bytes() == before
        assert copy in capsys.readouterr().err
    assert_allclose(read_model("out.nc").draws(0, 3)["hockey_stick_b"], HINGE)


def test_a_file_of_draws_may_hold_the_models_quantities_beside_its_series(history):
    """``south_recruits`` names a quantity as well as a series, and doesn't make the file a table by year."""
    columns = {"south_recruits": [0.2, 0.3, 0.4], "south_spawner_share": 0.08}
    for name in ("spawners", "recruits"):
        columns |= {f"{name}_{year}": history[name].sel(year=year).to_numpy() for year in YEARS}
    pd.DataFrame(columns).to_csv("draws.csv", index=False)
    assert_allclose(fitted("stock-recruit", files=["draws.csv"])["hockey_stick_b"], HINGE)
