import csv
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import omp
from omp.analysis.tradeoffs import trade_off
from omp.base.palette import candidate_colour
from omp.cli import main
from omp.meeting.file import write_meeting
from omp.meeting.meeting import Exhibit, Meeting
from omp.reporting.exports import writers as exports
from omp.reporting.exports.mseviz import plotmath
from tests.stored_robustness import stored_robustness

NAMES = ["</script><b>", "=1+1", "Côte ≥14cm"]
SIMS = 30


@pytest.fixture(scope="module")
def meeting():
    presets = ("cmp1-40", "red-flag-150", "no-catch")
    scenarios = [
        omp.load(preset).changed({"name": name, "sims": SIMS}) for preset, name in zip(presets, NAMES, strict=True)
    ]
    scenarios[2] = scenarios[2].changed({"model.known_data": False})  # so that it has no catch at all
    table = Exhibit("advice", "@SUM(A1)", header=["Limit", "-2+3"], rows=[["#N/A", -1.5]], warnings=["Provisional."])
    kept = (
        trade_off(scenarios[:2], ["rule.beta=0.1,0.2"]),
        stored_robustness(scenarios[:2], {"As pinned": {}, "_$x^$": {"model.movement": "fixed"}}),
        table,
    )
    return replace(Meeting.of(scenarios), title="=cmd()", notes="=1+1\nbell \x07", exhibits=kept)


@pytest.fixture
def saved(meeting, tmp_path):
    write_meeting(meeting, tmp_path / "meeting.json")
    return str(tmp_path / "meeting.json")


def export(*arguments):
    return main(["export", *map(str, arguments)])


def test_the_dataset_is_the_projection(meeting, saved, tmp_path):
    assert export("dataset", saved, "--candidate", NAMES[2], "-o", tmp_path / "a.nc") == 0
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "a.nc"), omp.project(meeting.candidates[2]))


def test_csv_has_the_numbers_of_omp_run_and_no_formula(saved, tmp_path, capsys):
    main(["run", "red-flag-150", "--sims", str(SIMS), "--format", "json"])
    printed = json.loads(capsys.readouterr().out)["statistics"]
    assert export("statistics", saved, "-o", tmp_path / "a.csv") == 0
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert {row["candidate"] for row in rows} == {"</script><b>", "'=1+1", "Côte ≥14cm"}
    own = {row["statistic"]: row for row in rows if row["candidate"] == "'=1+1"}
    assert {name: {field: float(own[name][field]) for field in printed[name]} for name in own} == printed
    assert all("reconstruction" in row["warnings"] and row["format"] == "1" for row in rows)
    assert next(row["mean"] for row in rows[::-1] if row["statistic"] == "west_share") == ""  # nothing is caught


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(meeting, saved, tmp_path):
    assert export("statistics", saved, "--all", "-o", tmp_path / "a.xlsx") == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "b", "inlineStr"}
    about = list(book["About"].values)
    assert {("title", "=cmd()"), ("notes", "=1+1\nbell  "), ("format", 1), ("Kept 3", "Provisional.")} <= set(about)
    assert any(item == "warning" and "reconstruction" in text for item, text in about)
    assert list(book["Kept 3"].values) == [("Limit", "-2+3"), ("#N/A", -1.5)]
    assert next(book["Settings"].values) == ("name", *NAMES)
    table = pd.read_excel(tmp_path / "a.xlsx").set_index(["candidate", "statistic"])
    catch = omp.project(meeting.candidates[1]).catch.sel(year=slice(2017, None)).sum("component")
    assert table.loc[("=1+1", "catch_total"), "mean"] == pytest.approx(float(catch.mean()))
    assert ("=1+1", "p_share_below_50") in table.index


def test_mseviz_gets_each_simulations_mean_in_a_single_year(meeting, saved, tmp_path):
    assert export("mseviz", saved, "-o", tmp_path / "perf.csv") == 0
    table = pd.read_csv(tmp_path / "perf.csv")
    assert list(table) == ["om", "mp", "year", "statistic", "name", "iter", "data", "biol"]
    assert set(table.year) == {2036}
    assert not table.duplicated(["mp", "statistic", "iter"]).any()
    result = omp.project(meeting.candidates[0]).sel(year=slice(2017, None))
    below = result.effective_ssb.sel(component="west") < result.risk_threshold
    risk = table.query("mp == '</script><b>' and statistic == 'risk_sardine'")
    assert list(risk["iter"]) == list(range(1, SIMS + 1))
    np.testing.assert_allclose(risk["data"], below.mean("year"))
    assert table.query("mp == 'Côte ≥14cm' and statistic == 'west_share'")["data"].isna().all()
    assert "reconstruction" in json.loads((tmp_path / "perf.about.json").read_text())["warnings"][0]


def test_mseviz_by_year_tells_the_operating_models_apart(tmp_path):
    assert export("mseviz", "cmp1", "cmp1-40", "--yearly", "--sims", 5, "-o", tmp_path / "a.csv") == 0
    table = pd.read_csv(tmp_path / "a.csv")
    assert set(table.om) == {"om1 fleet.min_west_share=0.0", "om1 fleet.min_west_share=0.4"}
    result = omp.project(omp.load("cmp1-40").changed({"sims": 5}))
    own = table[table.mp == "cmp1-40"].set_index(["statistic", "year", "iter"])["data"].sort_index()
    np.testing.assert_allclose(own["tac", 2030], result.tac.sel(year=2030))
    np.testing.assert_allclose(own["biomass_total", 2015], result.initial_biomass.sum("component"))
    np.testing.assert_allclose(own["biomass_total", 2036], result.biomass.sel(year=2036).sum("component"))


def test_mseviz_names_are_r_expressions():
    assert plotmath("TAC under 20") == "TAC~under~20"
    assert plotmath("Catch in 1991–94, at least") == "Catch~'in'~'1991–94'~at~least"


def test_a_png_is_180_mm_wide_at_300_dpi(saved, tmp_path):
    assert export("figure", saved, "--figure", "catch-split", "-o", tmp_path / "a.png") == 0
    pixels = imread(tmp_path / "a.png")
    assert pixels.shape[1] == pytest.approx(180 / 25.4 * 300, abs=1)
    assert (np.abs(pixels[..., :3] - to_rgb(candidate_colour(0))).max(-1) < 0.01).sum() > 500


@pytest.mark.parametrize("name", ["rule", "kept-1", "kept-2"])
def test_an_svg_has_names_and_warnings_as_text(saved, tmp_path, name):
    assert export("figure", saved, "--figure", name, "-o", tmp_path / "a.svg") == 0
    text = (tmp_path / "a.svg").read_text("utf-8")
    assert ">&lt;/script&gt;&lt;b&gt;</text>" in text
    assert "is a reconstruction from published summaries." in text


def test_a_pdf_is_written(saved, tmp_path):
    assert export("figure", saved, "--figure", "risk-catch", "-o", tmp_path / "a.pdf") == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("export", "name", "writer"),
    [
        (exports.export_dataset, "a.nc", "pathlib.Path.write_bytes"),
        (exports.export_statistics, "a.xlsx", "omp.reporting.exports.excel.ZipFile"),
        (exports.export_statistics, "a.csv", "omp.reporting.exports.writers._write_csv"),
        (exports.export_mseviz, "a.csv", "omp.reporting.exports.writers._write_csv"),
        (exports.export_slick, "a.slick", "omp.reporting.exports.rds.gzip.GzipFile"),
        (exports.export_figure, "a.png", "matplotlib.figure.Figure.savefig"),
    ],
)
def test_a_failed_export_leaves_the_existing_file(meeting, tmp_path, monkeypatch, export, name, writer):
    def fill_the_disk(*arguments, **options):
        if arguments[-1] == b"\0":  # there is room for the check that comes before the work
            return
        if "fileobj" in options:
            options["fileobj"].write(b"half")
        else:
            next(path for path in arguments if hasattr(path, "write_text")).write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writer, fill_the_disk)
    (tmp_path / name).write_text("earlier")
    with pytest.raises(omp.InputError, match=f"{name}: can't be written: No space"):
        export(Meeting(meeting.scenario), tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "earlier"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("dataset -o a.nc", "Choose with --candidate"),
        ("dataset --candidate other -o a.nc", "no candidate called 'other'"),
        ("statistics -o a.txt", "must end in .csv or .xlsx"),
        ("slick -o a.rds", "must end in .slick"),
        ("statistics -o nowhere/a.csv", "there is no folder"),
        ("figure --figure biomas -o a.png", "Did you mean 'biomass'"),
        ("figure --figure kept-3 -o a.png", "has no figure"),
        ("figure --figure kept-4 -o a.png", "There is no kept-4"),
        ("dataset -o meeting.json", "is also an input"),
    ],
)
def test_bad_input_gets_one_message(saved, tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert export(*arguments.split(), saved) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert [path.name for path in tmp_path.iterdir()] == ["meeting.json"]


def test_a_figure_of_many_candidates_has_a_small_chart_for_each(tmp_path):
    names = ["cmp1-40", "cmp1-70", "red-flag-150", "two-area", "no-catch"]
    file = tmp_path / "many.svg"
    assert main(["export", "figure", *names, "--figure", "limits", "--sims", "20", "-o", str(file)]) == 0
    charts = file.read_text("utf-8").split('<g id="axes_')[1:]
    titles = [[name for name in names if f">{name}</text>" in chart] for chart in charts]
    assert titles == [[name] for name in names] * 2  # the sardine TAC, and then the anchovy TAC
