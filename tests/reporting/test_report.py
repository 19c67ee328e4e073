import json
import re
from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest

import omp
from omp.analysis.grid import evaluate_grid, plan_grid
from omp.cli import main
from omp.meeting.file import meeting_text, parse_meeting, read_meeting, write_meeting
from omp.meeting.meeting import Exhibit, Meeting
from omp.meeting.report_data import report_document
from omp.model.files.finding import load_model
from omp.model.files.netcdf import write_model
from omp.reporting.paths import short_names
from omp.reporting.reproduction import checksum, parse_report, reproduce
from omp.reporting.slider_grid import evaluate_sliders, plan_sliders
from omp_widgets.report import build_report
from tests.stored_robustness import stored_robustness

AWKWARD = "</script><b> <!-- =1+1 Côte ≥14cm {{ 7*7 }}"


def report(*arguments):
    return main(["report", *map(str, arguments)])


def small(preset, **changes):
    return omp.load(preset).changed({"sims": 20, **changes})


def words(html):
    return unescape(re.sub(r"<[^>]*>", "", html[html.index("<main>") : html.index("</main>")]))


def grid_in(html):
    return json.loads(re.search(r'id="page-data">([^<]*)<', html)[1])["grid"]


@pytest.fixture(scope="module")
def meeting():
    advice = Exhibit("advice", AWKWARD, "Limits.", ["Limit", "Value"], [[AWKWARD, 64.563]], ["Provisional."])
    pinned = Meeting.of([small("cmp1-40", name=AWKWARD), small("omp-14"), small("no-catch")])
    return replace(pinned, baseline="omp-14", title=AWKWARD, notes=f"{AWKWARD}\r\n\u2028two", exhibits=(advice,))


@pytest.fixture(scope="module")
def html(meeting):
    return build_report(meeting).html


def test_it_reads_as_a_paper_in_under_5_mb(html):
    text = words(html)
    assert len(html.encode()) < 5e6
    for kind, least in (("Table", 4), ("Figure", 2)):
        numbers = re.findall(rf"<b>{kind} (\d+)\.</b> \S", html)
        assert len(numbers) >= least
        assert numbers == [str(n + 1) for n in range(len(numbers))]
    for expected in (
        AWKWARD,
        "is a reconstruction from published summaries",
        "Provenance of om1",
        "Share of years with west effective spawner biomass below its November 2007 level",
        "Each candidate less the baseline, ‘omp-14’",
        "Provisional.",
        "64.563",
    ):
        assert expected in text


def test_it_restores_its_meeting_wherever_one_is_read(meeting, html, tmp_path):
    (tmp_path / "a.html").write_text(html, "utf-16")
    for restored in (parse_meeting(html), parse_meeting(html.encode()), read_meeting(tmp_path / "a.html")):
        assert meeting_text(restored) == meeting_text(meeting)
    assert reproduce(parse_report(html, "a.html")).matches


def test_a_report_of_a_report_has_the_same_record_and_grid(tmp_path, capsys):
    first, second = tmp_path / "a.html", tmp_path / "b.html"
    options = ("--sims", 20, "--seed", 7, "--title", "T", "--vary", "rule.beta=0.1:0.2:3")
    assert report("red-flag-150", *options, "-o", first) == 0
    assert report(first, "-o", second) == 0
    assert "numbers in a.html are reproduced" in capsys.readouterr().err
    one, other = first.read_text("utf-8"), second.read_text("utf-8")
    assert report_document(one, "") == report_document(other, "")
    assert grid_in(one) == grid_in(other)
    assert parse_meeting(other).seed == 7


def test_numbers_from_another_version_are_called_out_and_the_warning_saved(html, tmp_path, capsys):
    edited = html.replace(f'"version":"{omp.__version__}"', '"version":"0.0.1"')
    edited = re.sub(r'"risk_sardine":\{"value":[\d.]+', '"risk_sardine":{"value":0.987', edited, count=1)
    (tmp_path / "old.html").write_text(edited, "utf-8")
    assert report(tmp_path / "old.html", "-o", tmp_path / "new.html") == 0
    new = words((tmp_path / "new.html").read_text("utf-8"))
    for text in (capsys.readouterr().err, new):
        assert "old.html are NOT reproduced: 1 of" in text
        assert "risk_sardine.value was 0.987" in text
        assert "made by version 0.0.1" in text
        assert "hasn't been recalculated" in text


def test_a_model_file_is_named_without_its_folder_found_again_and_checked(tmp_path, capsys):
    private, shared = tmp_path / "private folder", tmp_path / "shared"
    private.mkdir(), shared.mkdir()
    bundled, file = load_model("om1"), private / "mine.nc"
    fit = {"summary": "R-hat is too high.", "max_r_hat": 1.234}
    write_model(replace(bundled, info=replace(bundled.info, name="mine", convergence=fit)), file, 20)
    own = small("cmp1-40", **{"model.base": str(file)})
    kept = stored_robustness([small("cmp1")], {f"Model: {file}": {"model.base": str(file)}})
    write_model(bundled, private / "start.nc", 2)
    start = str(private / "start.nc")
    advice = Exhibit("short-term", f"Projection from {start}", inputs={"settings": {"model": start}})
    write_meeting(Meeting.of([own, small("cmp1")]).keep(kept).keep(advice), private / "meeting.json")
    assert report(private / "meeting.json", "--vary", f"model.base=om1,{file}", "-o", shared / "a.html") == 0
    html = (shared / "a.html").read_text("utf-8")
    for path in ("private folder", tmp_path.name, str(Path(omp.__file__).parent.parent)):
        assert path not in html
    for expected in ("Fit of 'mine': R-hat is too high.", "1.234", checksum(str(file))):
        assert expected in words(html)

    def outcome():
        capsys.readouterr()
        return report(shared / "a.html", "--dry-run"), capsys.readouterr().err

    status, message = outcome()
    assert status == 2 and "needs the operating-model file mine.nc" in message
    write_model(load_model(file), shared / "mine.nc")  # as the dashboard keeps an upload
    assert checksum(str(shared / "mine.nc")) == checksum(str(file))
    assert "are reproduced" in outcome()[1]
    write_model(bundled, shared / "mine.nc", 3)
    assert re.search("NOT reproduced.*mine.nc has changed", outcome()[1])


def test_a_kept_result_cannot_make_the_dashboard_read_any_file(tmp_path):
    write_model(load_model("om1"), file := tmp_path / "other.nc", 2)
    kept = Exhibit("advice", "Kept", inputs={"model.base": str(file)})
    html = build_report(Meeting(small("cmp1"), exhibits=(kept,)), may_open=lambda path: False).html
    assert "can't be opened to describe it" in words(html)
    assert checksum(str(file)) not in html


def test_files_with_one_name_stay_distinct():
    paths = ["/home/me/a/m.nc", "/home/me/b/m.nc", r"C:\Users\me\other.nc", "/home/me/om1"]
    assert list(short_names(paths).values()) == ["a/m.nc", "b/m.nc", "other.nc", "./om1"]


def test_a_presets_description_is_dropped_once_it_may_be_untrue():
    changed = small("red-flag-150", **{"rule.preventative.threshold": 90})
    text = words(build_report(Meeting(changed)).html)
    assert changed.description not in text
    assert "red-flag-150, with changed settings." in text


def test_the_grids_size_is_shown_before_it_is_built(tmp_path, capsys):
    axes = ("--vary", "rule.beta=0.1:0.2:4", "--vary", "rule.preventative.threshold=100:200:3", "--sims", 40)
    assert report("red-flag-150", *axes, "--dry-run", "-o", tmp_path / "a.html") == 0
    cells, size = re.search(r"has (\d+) projections .* about (\d+) kB", capsys.readouterr().err).groups()
    assert cells == "12" and not list(tmp_path.iterdir())
    report("red-flag-150", *axes, "-o", tmp_path / "a.html")
    report("red-flag-150", "--sims", 40, "-o", tmp_path / "plain.html")
    added = (tmp_path / "a.html").stat().st_size - (tmp_path / "plain.html").stat().st_size
    assert added == pytest.approx(1000 * int(size), rel=0.1)


def test_holding_risk_tunes_every_cell():
    scenario = small("red-flag-150", sims=50)
    limit = omp.statistics(omp.project(scenario))["risk_sardine"]["value"]
    held = Meeting(scenario.changed({"risk.sardine_limit": limit}))
    low, high = evaluate_sliders(plan_sliders(held, ["rule.preventative.threshold=100,200"], True)).cells
    assert float(low["text"][-1]) < float(high["text"][-1])
    assert [low["risk"], high["risk"]] == pytest.approx([limit, limit], abs=0.003)


def test_a_sweep_gives_candidates_a_trade_off_and_sliders(tmp_path, capsys):
    sweep = evaluate_grid(plan_grid([small("cmp1-40")], ["rule.beta=0.1,0.15,0.2"]))
    sweep.to_netcdf(tmp_path / "sweep.nc", engine="h5netcdf")
    assert report(tmp_path / "sweep.nc", "-o", tmp_path / "a.html") == 0
    html = (tmp_path / "a.html").read_text("utf-8")
    assert [exhibit.kind for exhibit in parse_meeting(html).exhibits] == ["trade-off"]
    assert [cell["catch"] for cell in grid_in(html)["cells"]] == pytest.approx(sweep.catch_total.values[0], abs=1e-3)
    assert "NOT reproduced" not in capsys.readouterr().err
    sweep["catch_total"] += 1
    sweep.to_netcdf(tmp_path / "sweep.nc", engine="h5netcdf")
    assert report(tmp_path / "sweep.nc", "--dry-run") == 0
    assert "sweep.nc are NOT reproduced" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("cmp1 cmp1-4", "Did you mean 'cmp1-40'"),
        ("cmp1 --baseline other", "no candidate called 'other'"),
        ("cmp1 --vary rule.preventative.threshold=100,150", "has no effect"),
        ("cmp1 --vary rule.beta=0:1:5001", "limit of 5,000"),
        ("cmp1 --vary rule.beta=0.1", "at least two values"),
        ("cmp1 --vary rule.beta=0,1 --vary rule.alpha=0,1 --vary seed=1,2", "3 sliders"),
        ("cmp1 --hold-risk", "needs --vary"),
        ("cmp1 --sections kept,slider", "Did you mean 'sliders'"),
        ("cmp1 --statistics catch_totl", "Did you mean 'catch_total'"),
        ("cmp1 --statistics catch_total,catch_total", "lists 'catch_total' twice"),
        ("cmp1 --sims 200000 --set model.years=100", "'cmp1, years 100': 20,000,000 simulations"),
        ("page.html", "page.html: isn't a report"),
        ("cut.html", "cut.html: isn't a report from OMP Explorer, or is cut short"),
        ("newer.html", "newer.html: has format 3"),
        ("damaged.html", "damaged.html: the record inside this report is damaged"),
        ("page.html cut.html", "Give one meeting"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_the_existing_report(
    html, tmp_path, monkeypatch, capsys, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    files = {
        "page.html": "<html></html>",
        "cut.html": html[:3000],
        "newer.html": html[:200_000].replace('"omp-report","format":2', '"omp-report","format":3'),
        "damaged.html": html[:200_000].replace('"model_files"', '"other"'),
        "a.html": "earlier",
    }
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    assert report(*arguments.split(), "-o", "a.html") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert Path("a.html").read_text() == "earlier"


def test_sliders_say_where_they_part_from_the_terms(tmp_path, capsys):
    terms, paper = tmp_path / "terms.toml", tmp_path / "paper.html"
    terms.write_text(
        'format = 1\n[[model]]\nname = "Light"\nweight = 1\nfleet.behaviour = "om-70"\n'
        '[[model]]\nname = "Heavy"\nweight = 2\n'
        '[[objective]]\nname = "Ours"\nstatistic = "risk_sardine"\nat_most = 0.3\n'
    )
    sliding = "--vary", "rule.preventative.threshold=100,200", "--hold-risk"
    assert report("red-flag-150", "--terms", terms, "--sims", 20, *sliding, "-o", paper) == 0
    text, said = words(paper.read_text("utf-8")), capsys.readouterr().err
    first_page = text.partition("2. The candidate")[0]
    assert "The sliders' figures, and the tuning of β, are on the model 'Heavy' alone, and not weighted." in said
    assert "and the sliders are on the model 'Heavy' alone, and not weighted." in first_page
    assert "Trying other settings, on the model ‘Heavy’ alone" in text
    assert said.count("go by ‘West sardine risk, yearly’ at most 0.2, and not by the terms' ‘Ours’ at most 0.3.") == 1
    assert "and not by the terms' ‘Ours’ at most 0.3." in first_page


def test_a_kept_table_that_fits_the_page_is_not_split():
    header = ["Year", "Survey", "Observed", "2.5%", "Median", "97.5%", "Percentile", "Verdict"]
    rows = [[2018, "November sardine, total", 90.768, 176.25, 612.125, 1777.5, 0.1, "outside the interval"]]
    meeting = Meeting(omp.load("cmp1-40").changed({"sims": 10})).keep(Exhibit("check", "Check", "", header, rows))
    section = build_report(meeting).html.partition('<section id="kept">')[2].partition("</section>")[0]
    assert section.count("<table") == 1
    assert "outside the interval" in section
