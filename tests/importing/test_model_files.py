"""Model files and templates round-trip exactly, and others' draws are read as their mapping says."""

import json
import struct
from dataclasses import replace

import h5netcdf
import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import omp
from omp.base.errors import InputError
from omp.cli import main
from omp.importing.model_import import import_model, import_upload
from omp.importing.model_template import export_model
from omp.model.files.finding import load_model, model_names
from omp.model.files.netcdf import read_model, write_model
from omp.model.operating import ModelInfo, OperatingModel
from omp.model.quantities import QUANTITIES

SIZES = {"component": 2, "age": 6, "anchovy_age": 5, "month": 7, "movement_year": 11, "recent_year": 3}
INFO = ModelInfo(
    "Toets β",
    2019,
    title='A "test"',
    description="Two\nlines",
    statistics_from=2020,
    recruitment="ricker",
    movement="density",
    reconstruction=True,
    warnings=["Beware."],
    provenance={"numbers": {"status": "calibrated", "source": "Table 1"}},
    known={"2020": {"sardine_tac": 65.0}},
    convergence={"rhat": [1.01, None], "ok": True},
)


@pytest.fixture(scope="module")
def model():
    rng = np.random.default_rng(0)
    values = {
        name: rng.uniform(0.1, 0.9, [*(SIZES[dim] for dim in quantity.dims), 4])
        for name, quantity in QUANTITIES.items()
    }
    origins = {name: {"status": "assumed", "source": "a test"} for name in values} | INFO.provenance
    return OperatingModel.from_draws(replace(INFO, provenance=origins), values)


def assert_same(found, expected, count):
    assert (found.info, found.quantities, found.size) == (expected.info, expected.quantities, count)
    for name, values in expected.draws(0, count).items():
        assert_array_equal(found.draws(0, count)[name], values, strict=True)


def upload(content, mapping="", name="draws.csv", fill_from="om1"):
    data = content.encode() if isinstance(content, str) else content
    return import_upload((name, data), ("map.toml", f"format = 1\n{mapping}".encode()), fill_from)


def arviz(path, **variables):
    coords = {"stock": ["South", "West"], "coast": ["S", "W"], "year": [2018, 2019], "chain": [0, 1]}
    xr.Dataset({"lp": ("draw", [0.0])}).to_netcdf(path, group="sample_stats", engine="h5netcdf")
    xr.Dataset(variables, coords).to_netcdf(path, "a", group="posterior", engine="h5netcdf")
    return path.read_bytes()


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".xlsx"])
def test_round_trip_is_exact(model, suffix, tmp_path):
    export_model(model, tmp_path / f"m{suffix}")
    assert_same(import_model(tmp_path / f"m{suffix}"), model, 4)


@pytest.mark.parametrize("name", model_names())
def test_bundled_models_round_trip(name, tmp_path):
    export_model(load_model(name), tmp_path / "m.csv", 3)
    assert_same(import_model(tmp_path / "m.csv"), load_model(name), 3)


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".xlsx"])
def test_export_import_and_project_gives_identical_results(suffix, tmp_path):
    template, imported = str(tmp_path / f"template{suffix}"), str(tmp_path / "imported.nc")
    assert main(["model", "export", "om1", "-o", template, "--draws", "20"]) == 0
    assert main(["model", "import", template, "-o", imported]) == 0
    scenario = omp.load("cmp1-40")
    scenario.sims = 20
    expected = omp.project(scenario)
    scenario.model.base = imported
    xr.testing.assert_equal(omp.project(scenario), expected)


def test_a_bundled_model_exports_a_thousand_draws(tmp_path):
    write_model(load_model("om1"), tmp_path / "m.nc")
    assert read_model(tmp_path / "m.nc").size == 1000


def test_a_template_edited_in_a_south_african_spreadsheet(model, tmp_path):
    export_model(model, tmp_path / "m.csv")
    table = pd.read_csv(tmp_path / "m.csv").assign(numbers_south_2=[1.5, 2.5, 3.5, 4.5])
    table.columns = table.columns.str.upper()
    table.to_csv(tmp_path / "m.csv", sep=";", decimal=",", float_format="%.15g", encoding="utf-16")
    edited = import_model(tmp_path / "m.csv")
    assert edited.draws(0, 4)["numbers"][1, 2].tolist() == [1.5, 2.5, 3.5, 4.5]
    assert edited.info.provenance["numbers"] == {"status": "imported", "source": "m.csv"}
    assert edited.info.provenance["weight"]["status"] == "assumed"


def test_missing_quantities_are_listed_and_filled_only_on_request():
    content = "adult_mortality,ricker_a\n0.7,1\n0.9,1\n"
    with pytest.raises(InputError, match=r"lacks numbers, weight, .*ricker_b, .*anchovy_threshold\."):
        upload(content, "start_year = 2017", fill_from=None)
    found, donor = upload("adult_mortality\n0.7\n0.9\n"), load_model("om1")
    assert found.draws(0, 2)["adult_mortality"].tolist() == [0.7, 0.9]
    assert_array_equal(found.draws(0, 2)["numbers"], donor.draws(0, 2)["numbers"])
    assert found.info.provenance["adult_mortality"]["status"] == "imported"
    assert found.info.provenance["numbers"] == {"status": "filled", "source": "om1"}
    assert found.info.reconstruction
    assert any(warning.startswith("Filled") and "numbers" in warning for warning in found.info.warnings)


def test_mceval_with_names_units_and_constants():
    header = "M m ln_a " + " ".join(f"N({stock},{age})" for age in range(6) for stock in (1, 2))
    row = " ".join(str(1000 * (10 * stock + age)) for age in range(6) for stock in (1, 2))
    mapping = """[quantities]
        adult_mortality = "M"
        juvenile_mortality = "m"
        hockey_stick_a = { from = "ln_a", transform = "exp", scale = 2 }
        numbers = { from = "N({1,2},{0..5})", unit = "millions" }
        risk_threshold = { from = 43000, unit = "tonnes" }
        recruit_survey_bias = ["M", 0.5]
    """
    draws = upload(f" {header}\n 0.8 1.1 0 {row}\n 0.9 1.2e+00 1 {row}\n", mapping, "mceval.dat").draws(0, 2)
    assert draws["juvenile_mortality"].tolist() == [1.1, 1.2]
    assert_allclose(draws["hockey_stick_a"], [2, 2 * np.e])
    assert draws["numbers"][..., 1].tolist() == [[10, 11, 12, 13, 14, 15], [20, 21, 22, 23, 24, 25]]
    assert draws["risk_threshold"].tolist() == [43, 43]
    assert draws["recruit_survey_bias"].tolist() == [[0.8, 0.9], [0.5, 0.5]]


@pytest.mark.parametrize("name", ["run.psv", "run.dat"])
def test_unnamed_columns_with_burn_in_and_thinning(name):
    chain = np.arange(18).reshape(6, 3) / 20
    binary, text = struct.pack("<i18d", 3, *chain.flat), "".join(f" {a} {b} {c}\n" for a, b, c in chain)
    mapping = 'columns = ["adult_mortality", "movement_history_{1..2}"]\nburn_in = 1\nthin = 2'
    found = upload(binary if name.endswith("psv") else text, mapping, name)
    assert found.size == 3
    assert found.draws(0, 3)["adult_mortality"].tolist() == [0.15, 0.45, 0.75]
    assert found.draws(0, 1)["movement_history"].tolist() == [[0.2], [0.25]]


def test_arviz_chains_labels_and_units(tmp_path):
    numbers = np.arange(2 * 3 * 2 * 6 * 2.0).reshape(2, 3, 2, 6, 2)
    content = arviz(
        tmp_path / "trace.nc",
        N=(("chain", "draw", "year", "a", "stock"), numbers),
        Adult_Mortality=(("chain", "draw"), [[1, 2, 3], [4, 5, 6]]),
        risk_threshold=(("chain", "draw"), np.full((2, 3), 43_000), {"units": "t"}),
        k=(("chain", "draw", "coast"), np.tile([0.4, 0.7], (2, 3, 1))),
    )
    mapping = 'burn_in = 1\n[quantities]\nnumbers = { from = "N", select = { year = 2019 } }\n'
    with pytest.raises(InputError, match="coast is labelled"):
        upload(content, mapping + 'recruit_survey_bias = "k"')
    with pytest.raises(InputError, match="Use select"):
        upload(content, '[quantities]\nnumbers = "N"')
    mapping += 'recruit_survey_bias = { from = "k", select = { coast = ["W", "S"] } }'
    draws = upload(content, mapping).draws(0, 4)
    assert draws["adult_mortality"].tolist() == [2, 3, 5, 6]
    assert_array_equal(draws["numbers"][0, :, 2], numbers[1, 1, 1, :, 1])
    assert draws["recruit_survey_bias"][:, 0].tolist() == [0.7, 0.4]
    assert draws["risk_threshold"][0] == 43


@pytest.mark.parametrize(
    ("content", "mapping", "message"),
    [
        ("M\n1\n", "", "names none of the model's quantities"),
        ("1 2\n3 4\n", "", "no header. List its 2 columns"),
        ("M\n1\n", "start_yaer = 2017", "map.toml: 'start_yaer' is unknown. Did you mean 'start_year'"),
        ("M\n1\n", 'start_year = "2017"', "start_year must be a whole number"),
        ("M\n1\n", '[quantities]\nadult_mortalty = "M"', "Did you mean 'adult_mortality'"),
        ("M\n1\n", '[quantities]\nadult_mortality = "Z"', "needs the column 'Z'"),
        ("M\n1\n", '[quantities]\nnumbers = "M"', "has 1 values a draw, but needs 12"),
        ("M\n1\n", '[quantities]\nrisk_threshold = { from = "M", unit = "lb" }', "unit 'lb'"),
        ("M\n1\n", '[quantities]\nrisk_threshold = { from = "M", units = "t" }', "Did you mean 'unit'"),
        ("M\n1\n", 'columns = ["a{1..999999999}"]', "more than the limit"),
        ("numbers_west_0\n1\n", "", "needs the column 'numbers_west_1'"),
        ("adult_mortality,recruitment_corelation\n1,0\n", "", "Did you mean 'recruitment_correlation'"),
        ("adult_mortality\n1\n-1\n", "", "draws.csv: adult_mortality is -1 in draw 2"),
        ("adult_mortality,x\n1,1\n,1\n", "", "row 3, column 'adult_mortality': needs a number"),
        ("adult_mortality\n1\n", "burn_in = 5", "burn_in drops all"),
        ("adult_mortality\n1\n", "components = 1", "can't fill a model of 1"),
    ],
)
def test_import_refusals(content, mapping, message):
    with pytest.raises(InputError, match=message):
        upload(content, mapping)


@pytest.mark.parametrize(
    ("content", "mapping", "message"),
    [
        (struct.pack("<i3d", 2, 1, 2, 3), 'columns = ["a", "b"]', "cut short"),
        (struct.pack("<i2d", 2, 1, 2), "", "2 unnamed parameters"),
        (struct.pack("<i2d", 2, 1, 2), 'columns = ["a"]', "lists 1 columns, but run.psv has 2"),
        (b"", "", "cut short"),
    ],
)
def test_psv_refusals(content, mapping, message):
    with pytest.raises(InputError, match=message):
        upload(content, mapping, "run.psv")


def test_an_upload_fills_only_from_a_bundled_model(saved):
    with pytest.raises(InputError, match="not a bundled model"):
        upload("adult_mortality\n1\n", fill_from=str(saved))


def test_a_model_file_can_be_uploaded(model, saved):
    assert_same(import_upload(("m.nc", saved.read_bytes())), model, 4)


@pytest.fixture(scope="module")
def saved(model, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "m.nc"
    write_model(model, path)
    return path


@pytest.fixture(scope="module")
def dataset(saved):
    return xr.load_dataset(saved).drop_encoding()


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_dimensions_and_labels_may_come_in_any_order(model, dataset, engine, tmp_path):
    dataset.isel(component=[1, 0]).transpose().to_netcdf(tmp_path / "edited.nc", engine=engine)
    assert_same(read_model(tmp_path / "edited.nc"), model, 4)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda data: data.assign_attrs(format_version=2), "format_version 2"),
        (lambda data: data.drop_attrs(), "not an operating-model file"),
        (lambda data: data.assign_attrs(known="{"), "known is not valid JSON"),
        (lambda data: data.assign_attrs(movement="fast"), "movement 'fast'"),
        (lambda data: data.drop_vars("weight"), "lacks weight"),
        (lambda data: data.rename(weight="wieght"), "Did you mean 'weight'"),
        (lambda data: data.assign(weight=data.weight.assign_attrs(units="kg")), "in 'kg'"),
        (lambda data: data.assign_coords(age=range(1, 7)), "age is labelled"),
        (lambda data: data.assign(weight=data.weight * np.nan), r"weight\[west, 0\] is nan"),
    ],
)
def test_file_refusals(dataset, edit, message, tmp_path):
    edit(dataset).to_netcdf(tmp_path / "edited.nc", engine="scipy")
    with pytest.raises(InputError, match=f"edited.nc: .*{message}"):
        read_model(tmp_path / "edited.nc")


def test_a_damaged_file(saved):
    with pytest.raises(InputError, match="damaged"):
        read_model("cut.nc", saved.read_bytes()[:5000])


def test_sizes_are_refused_before_loading(tmp_path):
    with h5netcdf.File(tmp_path / "m.nc", "w") as file:
        file.attrs.update(format="omp-operating-model", format_version=1, name="vast", start_year=2017)
        file.dimensions = {"draw": 10**11}
        for name in ("draw", "adult_mortality"):
            file.create_variable(name, ("draw",), float, chunks=(1000,))
    with pytest.raises(InputError, match=r"with 'draw' it expands to 800,000 MB.*limit"):
        read_model(tmp_path / "m.nc")


def test_links_to_other_files_are_not_followed(saved, tmp_path):
    (tmp_path / "m.nc").write_bytes(saved.read_bytes())
    with h5py.File(tmp_path / "m.nc", "a") as file:
        file["more"] = h5py.ExternalLink(tmp_path / "other.nc", "/")
    with pytest.raises(InputError, match="kept elsewhere"):
        read_model(tmp_path / "m.nc")


def test_describe(model, saved, capsys):
    assert main(["model", "describe", str(saved), "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["draws"], printed["quantities"]["numbers"]["status"]) == (4, "calibrated")
    assert_allclose(printed["quantities"]["numbers"]["median"], np.median(model.draws(0, 4)["numbers"], axis=-1))
    assert main(["model", "describe", "om1"]) == 0
    assert "reconstructed" in capsys.readouterr().out


def test_import_never_overwrites_its_input(tmp_path, capsys):
    path = tmp_path / "trace.nc"
    content = arviz(path, adult_mortality=(("chain", "draw"), np.ones((2, 3))))
    assert main(["model", "import", str(path), "-o", str(path), "--fill-from", "om1"]) == 2
    assert "also an input" in capsys.readouterr().err
    assert path.read_bytes() == content
