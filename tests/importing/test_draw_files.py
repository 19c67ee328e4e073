"""Only draws count as draws, in each program's files, alone or together; and a wrong unit draws a warning."""

import struct
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from omp.base.errors import InputError
from omp.cli import main
from omp.importing.model_import import import_model, import_upload
from omp.importing.model_template import export_model
from omp.importing.plausibility import implausible
from omp.model.files.finding import load_model, model_names
from omp.model.files.layout import held_draws
from omp.model.files.netcdf import read_model
from omp.model.quantities import QUANTITIES

M = "adult_mortality"
PAR = """# Number of parameters = 14 Objective function value = 41.2  Maximum gradient component = 2.1e-005
# adult_mortality:
0.812345678
# N:
 0 1 2 3 4 5
 0 7 8 9 10 1.1e+001
# MGparm[1]:
0.6
"""
STD = """ index   name              value      std.dev
     1   adult_mortality  8.1235e-001 1.0e-002
     2   anchovy_numbers  0.0000e+000 1.0e+000
     3   anchovy_numbers  2.0000e+002 1.0e+000
     4   anchovy_numbers  6.0000e+001 1.0e+000
     5   anchovy_numbers  2.0000e+001 1.0e+000
     6   anchovy_numbers  8.0000e+000 1.0e+000
"""
POSTERIORS = "Iter Objective_function  NatM SR_LN(R0)\n1 10.5 2.5 9 \n2 11.5 0.7 9 \n"
DERIVED = "Iter Objective_function SSB_2007 Bratio \n1 10.5 1e+006 1.#QNAN\n2 11.5 4.53e+004 -nan(ind)\n"
SS_NAMES = 'burn_in = 1\n[quantities]\nadult_mortality = "NatM"\nrisk_threshold = { from = "SSB_2007", unit = "t" }'


def imported(*contents, mapping=""):
    files = [
        (f"f{n}.txt", content.encode()) if isinstance(content, str) else content for n, content in enumerate(contents)
    ]
    return import_upload(files, ("map.toml", f"format = 1\n{mapping}".encode()), "om1")


def values(model, name=M):
    return model.draws(0, model.size)[name].tolist()


def stan(settings, *rows):
    comments = "".join(f"#     {setting}\n" for setting in settings.split(";"))
    body = "".join("# Adaptation terminated\n# 1, 1, 1\n" if row is None else f"-7,0.9,{row}\n" for row in rows)
    return f"# stan_version_major = 2\n{comments}lp__,accept_stat__,{M}\n{body}# \n#  Elapsed Time: 0.1 seconds\n"


@pytest.mark.parametrize(
    ("content", "mapping"),
    [
        (f"chain,iteration,{M}\n1,1,2.5\n1,2,0.7\n2,1,2.5\n2,2,0.8\n", "burn_in = 1"),
        (f".chain,{M}\na,2.5\nb,2.5\na,0.7\nb,0.8\n", "burn_in = 1"),
        (f"iter,{M}\n1,0.7\n2,2.5\n3,2.5\n1,0.8\n2,2.5\n3,2.5\n", "thin = 3"),
        (f"{M} x\n2.5 1\n0.7 1\n{M} x\n2.5 1\n0.8 1\n", "burn_in = 1"),
        ("M x\n2.5 1\n0.7 1\n0.8 1\n", f'burn_in = 1\ncolumns = ["{M}", "x"]'),
        (f"warmup,{M}\nTRUE,2.5\nFALSE,0.7\nFALSE,0.8\n", ""),
        (f"{M}\t juvenile_mortality\tsurvey_bias\n 0.7 1.02\t\t0.71\n 8.0e-001 0.98\t\t0.69\n", ""),
        (f"x\t{M}\n1\t\t0.7\n1\t\t0.8\n", ""),
        (f"x\ty\t{M}\n1 733\t\t0.7\n1 734\t\t0.8\n", ""),
        (stan("num_warmup = 2;save_warmup = 1", 2.5, "nan", None, 0.7, 0.8), ""),
        (stan("num_warmup = 2;save_warmup = false (Default)", None, 0.7, 0.8), ""),
        (stan("num_warmup = 2;save_warmup = 0;engaged = 0", 0.7, 0.8), ""),
        (stan("num_warmup = 3;save_warmup = true;thin = 2;engaged = 0", 2.5, 2.5, 0.7, 0.8), ""),
        (stan("warmup=1;save_warmup=1", 2.5, 2.5, 0.7, 0.8), "burn_in = 1"),
        (stan("num_warmup = 9;save_warmup = 1;algorithm = fixed_param", 0.7, 0.8), ""),
        (stan("save_warmup = 1", 2.5, 2.5, None, 0.7, 0.8).replace("-7", "NA", 1).replace("-7", "−7"), ""),
        (stan("method = variational", 2.5, 0.7, 0.8), ""),
        (stan("save_warmup = 1", 2.5, None, 0.7) + stan("save_warmup = 1", 2.5, 2.5, None, 0.8), ""),
    ],
)
def test_only_draws_count(content, mapping):
    assert values(imported(content, mapping=mapping)) == [0.7, 0.8]


def test_one_stan_file_for_each_chain(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(stan("save_warmup = 1;num_samples = 2", 2.5, None, 2.4, 0.7))
    Path("b.csv").write_text(stan("save_warmup = 1;num_samples = 5", 2.5, None, 2.4, 0.8))
    Path("b.mapping.toml").write_text("format = 1\nburn_in = 1")
    assert main(["model", "import", "a.csv", "b.csv", "--fill-from", "om1", "-o", "m.nc"]) == 0
    model = read_model("m.nc")
    assert values(model) == [0.7, 0.8]
    assert model.info.provenance[M]["source"] == "a.csv, b.csv"
    assert "b.csv: has 2 of the 5 draws" in capsys.readouterr().err
    assert not any("lp__" in warning for warning in model.info.warnings)


@pytest.mark.parametrize(("first_step", "is_told"), [(1, True), (0.4, False)])
def test_warm_up_is_suspected_where_the_comments_are_lost(first_step, is_told):
    model = imported(f"lp__,stepsize__,{M}\n-9,{first_step},0.7\n-7,0.4,0.8\n")
    assert any("as in warm-up" in warning for warning in model.info.warnings) == is_told


def test_stock_synthesis_files_stand_side_by_side_and_may_be_appended():
    model = imported(POSTERIORS + POSTERIORS.replace("0.7", "0.8"), DERIVED + DERIVED, mapping=SS_NAMES)
    assert (values(model), values(model, "risk_threshold")) == ([0.7, 0.8], [45.3, 45.3])


def test_admb_estimates_are_one_draw():
    model = imported(PAR, STD, mapping='[quantities]\nnumbers = "N"\nsurvey_bias = "MGparm[1]"')
    draws = model.draws(0, 1)
    assert (values(model), values(model, "survey_bias")) == ([0.812345678], [0.6])
    assert draws["numbers"][..., 0].tolist() == [[0, 1, 2, 3, 4, 5], [0, 7, 8, 9, 10, 11]]
    assert draws["anchovy_numbers"][:, 0].tolist() == [0, 200, 60, 20, 8]
    assert any("not a posterior" in warning for warning in model.info.warnings)
    assert values(imported(STD)) == [0.81235]


def test_estimates_supply_only_what_the_chains_lack():
    chain = ("run.psv", struct.pack("<i2d", 1, 0.7, 0.8))
    mapping = f'columns = ["{M}"]\n[quantities]\nsurvey_bias = "MGparm[1]"'
    model = imported(PAR, chain, "juvenile_mortality\n1.1\n1.2\n", mapping=mapping)
    assert [values(model, name) for name in (M, "survey_bias", "juvenile_mortality")] == [
        [0.7, 0.8],
        [0.6, 0.6],
        [1.1, 1.2],
    ]


def test_one_netcdf_file_for_each_chain(tmp_path):
    for name, last in (("a.nc", 0.7), ("b.nc", 0.8)):
        xr.Dataset({M: ("draw", [2.5, last])}).to_netcdf(tmp_path / name, engine="h5netcdf")
    (tmp_path / "a.mapping.toml").write_text("format = 1\nburn_in = 1")
    assert values(import_model([tmp_path / "a.nc", tmp_path / "b.nc"], fill_from="om1")) == [0.7, 0.8]


@pytest.mark.parametrize(
    ("contents", "mapping", "message"),
    [
        ([stan("num_warmup = 9;save_warmup = 1", 2.5, 2.5)], "", "only warm-up"),
        ([f"chain,{M}\n1,1\n1,1\n2,1\n"], "burn_in = 1", "one of its chains"),
        ([POSTERIORS, DERIVED.replace("2 11.5", "3 11.5")], SS_NAMES, "'Iter' is 2 in f0.txt but 3 in f1.txt"),
        ([POSTERIORS, DERIVED.replace("11.5", "12.5")], SS_NAMES, "'Objective_function' is 11.5"),
        ([POSTERIORS * 2, DERIVED * 3], SS_NAMES, "f1.txt gives 3 draws and f0.txt gives 2"),
        ([f"{M},x\n1,1\n", f"{M},y\n2,1\n"], "", "must hold the same draws"),
        ([("a.csv", b"x\n1\n")] * 2, "", "given twice"),
        ([PAR.replace("0.812345678", "-1.#IND")], "", "parameter 'adult_mortality': '-1.#IND' is not a number"),
        ([PAR.replace("2 3 4 5\n", "2\n3 4 5\n")], '[quantities]\nnumbers = "N"', "N has 3 rows"),
        ([STD + "  7 cut"], "", "line 8: needs an index"),
        (["older_movement_ratio\n89\n"], "", "between 0 and 1"),
        ([], "", "Choose a file"),
    ],
)
def test_refusals(contents, mapping, message):
    with pytest.raises(InputError, match=message):
        imported(*contents, mapping=mapping)


@pytest.mark.parametrize("name", model_names())
def test_bundled_models_are_plausible(name):
    assert implausible(held_draws(load_model(name), 50)) == []


@pytest.mark.parametrize(
    "name", [name for name, quantity in QUANTITIES.items() if quantity.unit in ("thousand t", "billion", "g")]
)
def test_every_mass_and_number_in_a_wrong_unit_is_noticed(name):
    typical = held_draws(load_model("om1"), 50).get(name, np.array([0.5 if name.endswith(("low", "min")) else 2.0]))
    wrong = typical / 1000 if QUANTITIES[name].unit == "g" else typical * 1000
    assert any(warning.startswith(f"Implausible: {name} ") for warning in implausible({name: wrong}))


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (
            f"selectivity = {[1] * 6 + [0] * 6}",
            "selectivity in the south is at most 0 at every age, so next to nothing can be caught",
        ),
        ("survey_bias = 71", "survey_bias comes to 71, where 5 or less is usual. Was it given as a percentage?"),
        ("risk_threshold = 47000", "Was it given as tonnes?"),
    ],
)
def test_a_warning_is_saved_in_the_model_until_the_value_is_mended(entry, said, tmp_path):
    model = imported(f"{M}\n0.8\n", mapping=f"[quantities]\n{entry}")
    export_model(model, tmp_path / "m.nc")
    assert any(said in warning for warning in read_model(tmp_path / "m.nc").info.warnings)
    export_model(model, tmp_path / "m.csv")
    export_model(load_model("om1"), tmp_path / "good.csv", 1)
    mended = import_model(tmp_path / "good.csv", tmp_path / "m.mapping.toml")
    assert not any("Implausible" in warning for warning in mended.info.warnings)
    assert_allclose(values(mended, "risk_threshold"), load_model("om1").draws(0, 1)["risk_threshold"])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"draw,{M}\n1,0.8\n2,1.0\nMean,0.9\n", "row 4, column 'draw': 'Mean' is a summary"),
        (f";{M}\n1;0,8\n2;1,0\nStd dev;0,14\n", "row 4.*'Std dev' is a summary"),
        (f"{M},iter\n0.8,1\n1.0,2\n0.9,AVERAGE:\n", "row 4, column 'iter': 'AVERAGE:' is a summary"),
        (f"draw,{M}\n1,0.8\n2,1.0\n,0.9\n", "row 4, column 'draw': is blank"),
    ],
)
def test_a_summary_below_the_draws_is_not_a_draw(table, cause):
    with pytest.raises(InputError, match=cause):
        imported(table)


def test_draws_may_be_labelled_with_other_text():
    assert values(imported(f"draw,{M}\nfirst,0.8\nsecond,1.0\n")) == [0.8, 1.0]


def test_an_export_keeps_a_mapping_file_that_says_something_else(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    own = "format = 1\nburn_in = 500\n"
    Path("draws.mapping.toml").write_text(own)
    for count in ("2", "3"):  # the second export changes only the checksums
        assert main(["model", "export", "om1", "-o", "draws.csv", "--draws", count]) == 0
    assert [copy.read_text() for copy in tmp_path.glob("*before*")] == [own]
    assert capsys.readouterr().err.count("is kept in draws.mapping.before-export.toml") == 1


def test_a_logit_error_is_used_or_said_to_be_overridden():
    assert "split_sample_size" not in imported("split_sd\n0.5\n").quantities
    both = imported("split_sd,split_sample_size\n0.5,20\n")
    assert any("no use of split_sd" in warning for warning in both.info.warnings)
