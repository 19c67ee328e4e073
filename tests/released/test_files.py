"""Each stored file opens whole. What it holds is read here without the product, and sought in what the product loads.

No figure is compared with a new projection, since models may be recalibrated.
"""

import gzip
import json
import re
import tomllib
from html import unescape
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import omp
from tests.released.internals import load_model, parse_link, read_assessment, read_meeting, read_sweep
from tests.released.running import run, run_json

MODEL_JSON = ("provenance", "known", "warnings", "convergence")
STAMPS = ("format", "format_version", "version", "omp_version")
"""What a file says of its own format and writer, which a newer copy may say differently."""


def read_text(name):
    return Path(name).read_text("utf-8")


def unstamped(document):
    return {key: value for key, value in document.items() if key not in STAMPS}


def dotted(document, prefix=""):
    values = {}
    for key, value in unstamped(document).items():
        values |= dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return values


def assert_holds(found, stored, place="the file"):
    """Everything in ``stored`` is in ``found``, whose mappings may have more keys."""
    if isinstance(stored, dict):
        for key, value in unstamped(stored).items():
            assert key in found, f"{place} has lost {key}"
            assert_holds(found[key], value, f"{place}.{key}")
    elif isinstance(stored, list):
        assert len(found) == len(stored), place
        for index, value in enumerate(stored):
            assert_holds(found[index], value, f"{place}[{index}]")
    else:
        assert found == stored, place


def assert_has_settings(scenario, document):
    stored = dotted(document)
    assert {key: scenario.get(key) for key in stored} == stored


def test_a_scenario_has_its_own_keys_and_its_parents():
    own, parent = (dotted(tomllib.loads(read_text(name))) for name in ("scenario.toml", "parent.toml"))
    stored = omp.load(parent["extends"]).flat() | parent | own
    del stored["extends"]
    assert_has_settings(omp.load("scenario.toml"), stored)


def test_a_scenario_finds_the_files_beside_it_from_another_folder(monkeypatch):
    folder = Path.cwd()
    monkeypatch.chdir(folder.parent)
    scenario = omp.load(folder / "scenario.toml")
    assert Path(scenario.model.base) == folder / "model.nc"
    result = omp.project(scenario)
    assert (result.sizes["sim"], result.sizes["year"]) == (8, 6)


def test_a_result_gives_its_scenario_and_every_statistic():
    result = xr.load_dataset("result.nc")
    stored = json.loads(result.attrs["scenario"])
    scenario = omp.Scenario.from_dict(stored)
    assert_has_settings(scenario, stored)
    table = omp.statistics(result, "all")
    assert table.keys() == omp.statistics(omp.project(scenario), "all").keys()
    period = result.sel(year=slice(result.attrs["statistics_from"], None))
    below = period["effective_ssb"].sel(component="west") < period["risk_threshold"]
    assert table["risk_sardine"]["value"] == pytest.approx(float(below.mean()))
    assert table["catch_anchovy"]["mean"] == pytest.approx(float(period["anchovy_catch"].mean()))


def test_an_operating_model_has_its_draws_and_its_description():
    stored, model = xr.load_dataset("model.nc"), load_model("model.nc")
    draws = model.draws(0, model.size)
    for name, values in stored.data_vars.items():
        assert_array_equal(draws[name], values, name, strict=True)
    for key, value in unstamped(stored.attrs).items():
        assert_holds(getattr(model.info, key), json.loads(value) if key in MODEL_JSON else value, key)


def columns_of(model):
    """A model's draws by the name of their column in a table, such as ``numbers_west_1``."""
    columns = {}
    for name, values in model.data_vars.items():
        dims = [dim for dim in values.dims if dim != "draw"]
        labels = [model[dim].values if dim in model.coords else range(1, model.sizes[dim] + 1) for dim in dims]
        for index in np.ndindex(*map(len, labels)):
            parts = [str(along[place]) for along, place in zip(labels, index, strict=True)]
            columns["_".join([name, *parts])] = values.transpose(*dims, ...).values[index]
    return columns


def test_an_exported_table_and_its_mapping_are_imported_whole():
    run("model import draws.csv -o new.nc")
    columns, info = columns_of(xr.load_dataset("new.nc")), load_model("new.nc").info
    for name, digits in pd.read_csv("draws.csv", index_col="draw", dtype=str).items():
        assert_array_equal(columns[name], [float(each) for each in digits], name)
    mapping = unstamped(tomllib.loads(read_text("draws.mapping.toml")))
    del mapping["checksums"]  # if these weren't recognised, the provenance would become "imported"
    for key, value in mapping.items():
        assert_holds(getattr(info, key), value, key)


def test_a_handwritten_mapping_names_thins_and_converts_its_draws():
    run("model import mceval.dat --mapping names.toml --fill-from om1 -o new.nc")
    model, kept = xr.load_dataset("new.nc"), pd.read_csv("mceval.dat", sep=" ")[1::2]
    assert (model.attrs["name"], model.attrs["start_year"]) == ("Named by hand", 2015)
    assert_allclose(model["adult_mortality"], kept["M_ad"])
    assert_allclose(model["juvenile_mortality"], 1.1)
    assert_allclose(model["survey_bias"], np.exp(kept["ln_k"]))
    assert_allclose(model["risk_threshold"], kept["SSB_2007"] / 1000)


def unpacked_report():
    Path("report.html").write_bytes(gzip.decompress(Path("report.html.gz").read_bytes()))
    return read_text("report.html")


def new_report(source):
    run(f"report {source} -o new.html")
    return read_text("new.html")


def record_in(html):
    return json.loads(re.search(r'<script [^<>]*id="omp-report"[^<>]*>([^<]*)</script>', html)[1])


def words_in(html):
    return unescape(re.sub(r"<[^>]*>", "", html[html.index("<main") : html.index("</main>")]))


def sliders_in(html):
    return re.findall(r'<input type="range" name="([^"]*)" min="0" max="(\d+)"', html)


def kept_results_in(html, headings):
    """The part of a report under each exhibit's heading."""
    section = re.search(r'<section id="kept">.*?</section>', html, re.DOTALL)[0]
    parts = re.split(r"<h3[^>]*>(.*?)</h3>", section)
    assert [unescape(heading) for heading in parts[1::2]] == headings
    return parts[2::2]


def cells_in(html):
    return {unescape(re.sub(r"<[^>]*>", "", cell)) for cell in re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", html)}


def assert_is_the_meeting(meeting, stored):
    assert_has_settings(meeting.scenario, stored["scenario"])
    for candidate, document in zip(meeting.candidates, stored["candidates"], strict=True):
        assert_has_settings(candidate, document)
    for exhibit, document in zip(meeting.exhibits, stored["exhibits"], strict=True):
        assert_holds({key: getattr(exhibit, key) for key in document}, document, document["title"])
    for key in unstamped(stored).keys() - {"kind", "scenario", "candidates", "exhibits"}:
        assert getattr(meeting, key) == stored[key], key


def assert_reports_the_meeting(html, stored):
    """The report carries the meeting and shows it. An exhibit may have gained a warning that it is out of date."""
    carried, words = record_in(html)["meeting"], words_in(html)
    for exhibit, document in zip(carried["exhibits"], stored["exhibits"], strict=True):
        exhibit["warnings"] = [each for each in exhibit["warnings"] if each in document["warnings"]]
    assert_holds(carried, stored)
    for text in (*(stored[key] for key in ("title", "author", "date", "notes")), *names_in(stored["candidates"])):
        assert text in words
    titles = [each["title"] for each in stored["exhibits"]]
    # Two of them share a title. The meeting keeps it, as checked above, and only the second's heading says more.
    assert titles[5:7] == ["Robustness for sardine"] * 2
    headings = [*titles[:6], "Robustness for sardine (at equal risk)", *titles[7:]]
    then, now = kept_results_in(unpacked_report(), titles), kept_results_in(html, headings)
    for exhibit, old, new in zip(stored["exhibits"], then, now, strict=True):
        assert cells_in(old) <= cells_in(new), exhibit["title"]
        assert "<figure" in new or "<figure" not in old, exhibit["title"]
        for text in (exhibit["caption"], *exhibit["warnings"]):
            assert text in words


def names_in(scenarios):
    return [each["name"] for each in scenarios]


def test_a_meeting_opens_whole():
    assert_is_the_meeting(read_meeting("meeting.json"), json.loads(read_text("meeting.json")))


def test_a_meeting_comes_through_into_a_report():
    assert_reports_the_meeting(new_report("meeting.json"), json.loads(read_text("meeting.json")))


def test_a_report_opens_as_its_meeting():
    stored = record_in(unpacked_report())
    assert_is_the_meeting(read_meeting("report.html"), stored["meeting"])


def test_a_report_comes_through_into_a_new_one_with_its_sliders():
    old = unpacked_report()
    new = new_report("report.html")
    stored, carried = record_in(old), record_in(new)
    assert_reports_the_meeting(new, stored["meeting"])
    assert_holds(carried["grid"], stored["grid"])
    assert sliders_in(new) == sliders_in(old) == [("rule.alpha", "1"), ("rule.beta", "2")]
    assert carried["model_files"] == stored["model_files"], "an unchanged model file must keep its checksum"
    for candidate, table in stored["statistics"].items():
        assert table.keys() <= carried["statistics"][candidate].keys()


def test_a_sweep_opens_whole():
    stored, sweep = xr.load_dataset("sweep.nc"), read_sweep("sweep.nc")
    for name, values in stored.variables.items():
        assert sweep[name].variable.equals(values), name
        assert_holds(sweep[name].attrs, values.attrs, name)
    assert_holds(sweep.attrs, stored.attrs)


def test_a_sweep_comes_through_into_a_report_with_its_own_figures():
    stored, html = xr.load_dataset("sweep.nc"), new_report("sweep.nc")
    plan, record = json.loads(stored.attrs["grid"]), record_in(html)
    shared = {key: record["meeting"][key] for key in ("seed", "sims")}
    assert_holds([each | shared for each in record["meeting"]["candidates"]], plan["scenarios"])
    assert_holds(record["grid"]["axes"], plan["axes"])
    assert sliders_in(html) == [("rule.beta", "2"), ("rule.alpha", "1")]
    (trade_off,) = record["meeting"]["exhibits"]
    assert_allclose(trade_off["data"]["risk"]["values"], stored["risk_sardine"])
    assert_allclose(trade_off["data"]["catch"]["values"], stored["catch_total"])


def test_an_address_gives_every_setting_that_it_names():
    query = parse_qs(urlsplit(read_text("address.txt").strip()).query)
    link = parse_link(query)
    found = link.scenario.flat() | {"hold_risk": link.hold_risk}
    for key, (text,) in unstamped(query).items():
        assert found[key] == (text if isinstance(found[key], str) else json.loads(text)), key


def test_an_assessment_has_its_settings_and_every_table():
    stored = tomllib.loads(read_text("assessment/simulated.toml"))
    data, settings = read_assessment("assessment/simulated.toml")
    assert (data.name, data.source, data.simulated) == (stored["name"], stored["source"], stored["simulated"])
    assert_holds(settings.flat(), stored["settings"])

    tables = {kind: pd.read_csv(Path("assessment", name)) for kind, name in stored["data"].items()}
    seen = data.observed
    assert list(data.years) == sorted(set(tables["survey"]["year"]))
    whole = {
        ("survey", "sardine_survey"): seen.biomass,
        ("survey", "cv"): seen.biomass_cv,
        ("recruit_survey", "sardine_recruits"): seen.recruits,
        ("recruit_survey", "cv"): seen.recruits_cv,
        ("recruit_survey", "timing"): seen.recruit_timing,
        ("recruit_survey", "catch_before"): seen.catch_before_survey,
        ("catch", "directed"): seen.catch_number,
        ("catch", "bycatch_age_0"): seen.bycatch[..., 0],
        ("catch", "bycatch_age_1"): seen.bycatch[..., 1],
    }
    for (kind, column), values in whole.items():
        assert_allclose(values.ravel(), tables[kind][column], err_msg=f"{kind}: {column}")

    # These tables leave out the classes with no fish, and lengths are held as proportions.
    for column, values in (("sampled", seen.sampled), ("infected", seen.infected)):
        assert_allclose(values[seen.sampled > 0], tables["parasites"][column], err_msg=column)
    for kind, values in (("survey_lengths", seen.survey_lengths), ("catch_lengths", seen.catch_lengths)):
        table = tables[kind]
        samples = table.groupby(list(table.columns.drop(["length", "number"])))["number"]
        assert_allclose(values[values > 0], table["number"] / samples.transform("sum"), err_msg=kind)


def test_a_users_rule_sets_the_tac_in_a_projection():
    settings = {"rule.kind": "two-stage", "sims": 8, "model.known_data": False, "rule.sardine.january_share": 1}
    scenario = omp.Scenario().changed(settings | {"rule.beta": 0.1, "rule.sardine.west_limit": 900})
    result = omp.project(scenario)
    survey = result["survey_biomass"].isel(year=2)
    expected = 0.1 * survey.sum("component") * np.minimum(survey.sel(component="west") / 900, 1)
    assert_allclose(result["tac"].isel(year=3), expected)


def test_a_users_rule_is_loaded_from_the_command_line_and_revised_at_mid_year():
    Path("other.py").write_text(read_text("rule.py").replace("two-stage", "other"), "utf-8")
    limits = run_json(
        "tac cmp1 --rules other.py --set rule.kind=other --set rule.beta=0.1 --sardine-biomass 1000 --west-biomass 100"
        " --anchovy-biomass 2000 --previous-anchovy-tac 450 --sardine-recruits 5 --anchovy-recruits 250"
        " --survey-time 0.5 --juvenile-anchovy-catch 10 --survey-ratio 0.05 --commercial-ratio 0.04"
    )
    assert (limits["initial"]["sardine_tac"], limits["final"]["sardine_tac"]) == pytest.approx((30, 40))
