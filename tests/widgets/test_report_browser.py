import json
import re
import zipfile
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import omp
from omp.analysis.tradeoffs import trade_off
from omp.cli import main
from omp.meeting.file import read_meeting, write_meeting
from omp.meeting.meeting import Meeting
from omp.stats.table import statistic
from omp.stats.wording import summary_text
from tests.browser import open_dashboard, open_tab, watched_page
from tests.stored_robustness import stored_robustness

pytestmark = pytest.mark.browser

PRESETS = {"</script><b>": "cmp1-40", "=1+1 $$x^$$": "red-flag-150", "Côte ≥14cm": "no-catch"}
NOTES = "</script><b>bold?</b>\n=1+1 Côte ≥14cm <img src=x>"
SIMS = "50"
NO_PENALTY = (  # no candidate has the penalty and benefit flags, so these don't apply
    *("p_penalty_flag", "p_green_flag", "p_both_red_flags"),
    *("p_tac_below_rule", "p_tac_above_rule", "tac_proportion_min"),
)
PLOT = "id => Object.values(Bokeh.index).find(view => view.el?.closest('.plot')?.id === id)"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    scenarios = [omp.load(preset).changed({"name": name, "sims": SIMS}) for name, preset in PRESETS.items()]
    kept = (
        trade_off(scenarios[:2], ["rule.beta=0.1,0.2"]),
        trade_off(scenarios[1:2], ["rule.beta=0.1,0.3", "rule.preventative.threshold=100,200"]),
        stored_robustness(scenarios[:2], {"As pinned": {}, "$$<b>$$": {"model.movement": "fixed"}}),
    )
    meeting = replace(Meeting.of(scenarios), title="</title><b>", author="=1+1", notes=NOTES, exhibits=kept)
    write_meeting(meeting, folder / "meeting.json")
    axes = ["--vary", "rule.beta=0.1:0.2:3", "--vary", "rule.preventative.threshold=100,150"]
    whole = ["--sections", "all", "--appendix"]
    assert main(["report", str(folder / "meeting.json"), *axes, *whole, "-o", str(folder / "report.html")]) == 0
    return folder / "report.html"


def opened_offline(browser, file):
    """A report, once it is drawn, with every request but its own refused."""
    page = watched_page(browser)
    page.route(lambda url: url != file.as_uri(), lambda route: (page.problems.append(route.request.url), route.abort()))
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-ready]")
    page.wait_for_function("Bokeh.documents.every(item => item.is_idle)")
    return page


@pytest.fixture(scope="module")
def drawn(browser, file):
    """The report, drawn once for all the tests."""
    page = opened_offline(browser, file)
    yield page
    page.context.close()


@pytest.fixture
def offline(drawn):
    """That page, with its medium and legends put back afterwards. A test fails if the page has logged a problem."""
    yield drawn
    drawn.emulate_media(media="null")
    for hidden in reversed(drawn.locator("#figure-1 .legend button[aria-pressed=false]").all()):
        hidden.click()
    problems, drawn.problems[:] = list(drawn.problems), []
    assert not problems


def run(capsys, preset, *settings):
    """The figures that ``omp run`` gives, as text by statistic."""
    capsys.readouterr()
    main(["run", preset, "--sims", SIMS, "--format", "json", *(f"--set={flat}" for flat in settings)])
    table = json.loads(capsys.readouterr().out)["statistics"]
    return {name: summary_text(statistic(name), summary) for name, summary in table.items()}


def plot_id(page, section, place):
    return page.locator(f"#{section} .plot").nth(place).get_attribute("id")


def ask(page, plot, question):
    return page.evaluate(f"id => {{ const view = ({PLOT})(id), plot = view.model; return {question}; }}", plot)


def test_offline_it_draws_every_plot_and_has_the_numbers_of_omp_run(offline, capsys):
    plots = offline.locator(".plot").all()
    assert len(plots) >= 24
    assert all(plot.locator("svg path").count() > 10 for plot in plots)
    cells = offline.eval_on_selector_all(
        "td[data-statistic]",
        "all => all.map(td => [td.dataset.candidate, td.dataset.statistic, td.firstChild.innerText])",
    )
    for name, preset in PRESETS.items():
        shown = {statistic: text for candidate, statistic, text in cells if candidate == name}
        assert shown == {
            statistic: text for statistic, text in run(capsys, preset).items() if statistic not in NO_PENALTY
        }

    assert offline.title() == offline.inner_text("h1") == "</title><b>"
    assert offline.inner_text("#notes") == NOTES
    assert offline.locator("#figure-1 .legend span").all_inner_texts() == list(PRESETS)
    assert offline.locator("main img, main b:not(.caption b, summary b)").count() == 0
    assert "$$<b>$$" in offline.locator("#kept .plot svg text").all_text_contents()


def test_the_sliders_show_what_omp_run_gives_there(offline, capsys):
    for keys, beta, threshold in ((("End", "Home"), 0.2, 100), (("Home", "End"), 0.1, 150)):
        for slider, key in zip(offline.locator(".sliders input").all(), keys, strict=True):
            slider.press(key)
        expected = run(capsys, "red-flag-150", f"rule.beta={beta}", f"rule.preventative.threshold={threshold}")
        in_full = offline.locator("#sliders-in-full td[data-of='1']").all_inner_texts()
        assert in_full == [text for statistic, text in expected.items() if statistic not in NO_PENALTY]
        in_brief = [text.replace("\n", " ") for text in offline.locator("#sliders td[data-of='1']").all_inner_texts()]
        assert in_brief[:3] == [expected[name] for name in ("risk_sardine", "risk_anchovy_ever", "catch_total")]
        assert offline.locator(".sliders output").all_inner_texts() == [str(beta), str(threshold)]
        changes = {"sims": SIMS, "rule.beta": beta, "rule.preventative.threshold": threshold}
        result = omp.project(omp.load("red-flag-150").changed(changes))
        own = "plot.renderers.filter(item => item.tags[0] === 'candidates:1').at(-1).data_source.data"
        assert ask(offline, plot_id(offline, "sliders", 3), own)["y"] == pytest.approx(
            result.tac.median("sim").values, abs=0.051
        )
        point = ask(offline, plot_id(offline, "sliders", 0), own)
        assert point == {"x": [beta], "y": [pytest.approx(float(expected["risk_sardine"].split()[0]), abs=6e-4)]}


def test_plots_hover_zoom_and_hide_candidates(offline):
    fan = plot_id(offline, "biomass", 2)
    plot = offline.locator(f"#{fan}")
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    data = "plot.renderers.find(item => item.name === '</script><b>').data_source.data"
    x, y = ask(offline, fan, f"[view.frame.x_scale.compute({data}.x[12]), view.frame.y_scale.compute({data}.y[12])]")
    offline.mouse.move(box["x"] + x, box["y"] + y, steps=3)
    expect(offline.locator(".bk-tooltip-content").filter(has_text="2027").first).to_contain_text("</script><b>")

    offline.mouse.down()
    offline.mouse.move(box["x"] + x - 80, box["y"] + y - 50, steps=5)
    offline.mouse.up()
    offline.wait_for_function(f"({PLOT})('{fan}').model.x_range.end < 2028")

    offline.locator("#figure-1 .legend button").nth(2).click()
    hidden = "[...new Set(plot.renderers.filter(item => !item.visible).map(item => item.tags[0]))]"
    assert ask(offline, "plot-1-1", hidden) == ask(offline, plot_id(offline, "rules", 0), hidden) == ["candidates:2"]


def test_it_prints_on_a4_with_nothing_beyond_the_margins(offline):
    offline.emulate_media(media="print")
    beyond = """() => {
        const edge = document.querySelector("main").getBoundingClientRect().right + 1;
        return [...document.querySelectorAll("main table, main .plot")].filter(item => item.getBoundingClientRect().right > edge).length;
    }"""  # noqa: E501
    assert offline.evaluate(beyond) == 0
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", offline.pdf(prefer_css_page_size=True))
    assert 8 < len(sizes) < 24
    assert {(round(float(width)), round(float(height))) for width, height in sizes} == {(595, 842)}


def downloaded(page, label, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label, exact=True).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_the_dashboard_opens_a_report_and_makes_another(page, server, file, tmp_path):
    open_dashboard(page, server.url)
    open_tab(page, "Report")
    expect(page.get_by_text("It covers the current settings")).to_be_visible()
    open_tab(page, "Open a report")
    page.locator(".report-file input").set_input_files({"name": "a.html", "mimeType": "text/html", "buffer": b"<p>"})
    expect(page.get_by_role("alert")).to_contain_text("a.html: isn't a report")
    expect(page.locator(".report-file input")).to_have_value("")  # emptying it would drop the next file
    page.locator(".report-file input").set_input_files(file)
    expect(page.locator(".report-verdict p")).to_contain_text("numbers in report.html are reproduced")
    open_tab(page, "Write")
    expect(page.locator(".report-notes textarea")).to_have_value(NOTES)
    expect(page.locator(".grid-size p")).to_contain_text("The grid has 18 projections")

    page.locator(".slider-2 select").select_option(label="None")
    expect(page.locator(".grid-size p")).to_contain_text("The grid has 9 projections")
    page.locator(".report-title input").fill("Second paper")
    again = downloaded(page, "Download the report", tmp_path)
    assert again.name == "Second-paper.html"
    assert read_meeting(again).names == list(PRESETS)
    assert again.read_text("utf-8").count('<input type="range" name=') == 1

    open_tab(page, "Export")
    for label, start in (("Excel", b"PK"), ("NetCDF", b"\x89HDF"), ("PNG", b"\x89PNG"), ("CSV", b"\xef\xbb\xbfcand")):
        assert downloaded(page, label, tmp_path).read_bytes().startswith(start)
    with zipfile.ZipFile(downloaded(page, "By simulation", tmp_path)) as archive:
        assert archive.read("Second-paper-mseviz.csv").startswith(b"om,mp,year,statistic,name,iter,data")
        assert json.loads(archive.read("Second-paper-mseviz.about.json"))["warnings"]
