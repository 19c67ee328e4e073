"""The Explore and Model tabs, driven in Chromium."""

import json
import os
import socket

import pytest
from playwright.sync_api import expect

import omp
from omp.cli import main
from omp.model.files.finding import load_model
from tests.browser import (
    Server,
    choose,
    control,
    open_dashboard,
    open_fold,
    open_tab,
    shown_texts,
    tile,
    type_value,
    watched_page,
)

pytestmark = pytest.mark.browser

# The command, with a limit on messages that a quick test can pass.
SMALL_MESSAGES = """
import sys
from omp.cli import main
from omp_widgets.parts import connection
connection.LARGEST_MESSAGE = 500_000
main(sys.argv[1:])
"""


def expect_headlines(page, changes, preset="red-flag-150"):
    table = omp.statistics(omp.project(omp.load(preset).changed(changes)))
    expect(tile(page, "catch_total")).to_contain_text(f"{table['catch_total']['mean']:.1f}")
    expect(tile(page, "risk_sardine")).to_contain_text(f"{table['risk_sardine']['value']:.3f}")


def test_the_table_and_the_fans_match_the_command(page, server, capsys):
    open_dashboard(page, server.url)
    handle = control(page, "rule.beta").locator(".noUi-handle")
    for _ in range(3):
        handle.press("ArrowRight")
    expect(control(page, "rule.beta").locator("input")).to_have_value("0.17")
    type_value(page, "rule.preventative.threshold", 100)
    choose(page, "model.movement", "By west biomass (MoveD)")
    choose(page, "model.recruitment", "Ricker")
    changes = {"rule.beta": 0.17, "rule.preventative.threshold": 100, "model.movement": "density"}
    changes["model.recruitment"] = "ricker"
    expect_headlines(page, changes)

    result = omp.project(omp.load("red-flag-150").changed(changes))
    drawn = page.evaluate("[...Bokeh.documents[0].get_model_by_name('fan:tac').data.median]")
    assert drawn == pytest.approx(result.tac.median("sim").values)

    open_tab(page, "Statistics")
    main(["run", "red-flag-150", "--format", "json", *(f"--set={key}={value}" for key, value in changes.items())])
    for name, figures in json.loads(capsys.readouterr().out)["statistics"].items():
        cell = page.locator(f'tr[data-name="{name}"] td').nth(1)
        expect(cell).to_be_visible()
        shown = cell.inner_text()
        numbers = shown.translate(str.maketrans("±·[],", "     ")).split()
        assert numbers == [f"{value:.{len(numbers[0].partition('.')[2])}f}" for value in figures.values()], name


def test_it_follows_a_drag_and_the_last_value_wins(page, server):
    open_dashboard(page, server.url)
    [before] = shown_texts(tile(page, "catch_total"))
    box = control(page, "rule.beta").locator(".noUi-handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 90, y, steps=20)
    expect(tile(page, "catch_total")).not_to_have_text(before)
    page.mouse.move(x - 60, y, steps=40)
    page.mouse.up()
    slider = "[...Bokeh.documents[0].all_models].find(model => model.type.endsWith('Slider') && model.end == 0.4).value"
    beta = round(page.evaluate(slider), 3)
    assert beta < 0.1
    expect(control(page, "rule.beta").locator("input")).to_have_value(f"{beta:g}")
    expect_headlines(page, {"rule.beta": beta})

    page.keyboard.press("ArrowRight")
    field = control(page, "rule.beta").locator("input")
    expect(field).not_to_have_value(f"{beta:g}")
    page.keyboard.press("Control+z")
    expect(field).to_have_value(f"{beta:g}")
    page.keyboard.press("Control+z")  # the whole drag is one step
    expect(field).to_have_value("0.167")
    expect(page.get_by_role("button", name="↶ Undo")).to_be_disabled()
    page.keyboard.press("Control+y")
    expect_headlines(page, {"rule.beta": beta})


def test_pins_follow_the_sidebars_nature_in_the_risk_chart(page, server):
    open_dashboard(page, server.url)
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(page.locator(".tile[data-name=catch_total] .change")).to_have_text("same as the baseline")
    choose(page, "model.recruitment", "Ricker")
    type_value(page, "rule.beta", 0.1)
    expect(page.locator(".tile[data-name=risk_sardine] .change")).to_contain_text("better")
    open_tab(page, "Risk by year")
    drawn = "Bokeh.documents[0].get_model_by_name('pinned:risk_sardine')?.data.risk[0]"
    result = omp.project(omp.load("red-flag-150").changed({"model.recruitment": "ricker"})).sel(year=slice(2017, None))
    below = (result.effective_ssb.sel(component="west") < result.risk_threshold).mean("sim")
    assert page.wait_for_function(drawn).json_value() == pytest.approx(below.values)


def test_an_invalid_setting_keeps_the_last_good_result(page, server):
    open_dashboard(page, server.url)
    type_value(page, "rule.beta", 7)
    expect(control(page, "rule.beta").locator(".refusal")).to_contain_text("must be a number from 0 to 1, not 7")
    expect(page.locator(".standing")).to_contain_text("These figures don't use what is typed for")
    expect(page.locator(".figures")).to_have_css("filter", "grayscale(1)")
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pinned")
    expect(page.locator(".pinned")).not_to_contain_text("Dashed")
    figures = page.locator(".figures").bounding_box()
    assert page.locator(".standing").bounding_box()["y"] >= figures["y"] + figures["height"]
    type_value(page, "rule.beta", "0,167")
    expect(page.locator(".figures")).to_have_css("filter", "none")
    choose(page, "model.recruitment", "Drawn from recent years")
    expect_headlines(page, {"model.recruitment": "recent-years"})
    choose(page, "model.base", "2020 assessment, from 2019")
    expect(page.get_by_role("alert")).to_contain_text("no parameters for recent-years")
    expect(control(page, "model.base").locator("select")).to_have_value("OM1: west and south, from 2015")
    expect_headlines(page, {"model.recruitment": "recent-years"})


def test_controls_show_only_where_they_act(page, server):
    open_dashboard(page, server.url)
    expect(control(page, "rule.preventative.threshold")).to_be_visible()
    page.locator(".preset select").select_option(label="OMP-14")
    expect(control(page, "rule.preventative.threshold")).to_be_hidden()
    expect(control(page, "model.base").locator("select")).to_have_value("OM1: west and south, from 2015")
    page.get_by_role("button", name="Use its paper's model and risk limits").click()
    expect(page.locator(".own-model")).to_be_hidden()
    expect(control(page, "model.movement")).to_be_hidden()
    expect(tile(page, "risk_sardine_ever")).to_be_visible()
    open_fold(page, "Sardine rule")
    expect(control(page, "rule.sardine.tier")).to_be_visible()


def test_two_browser_tabs_share_nothing(browser, page, server):
    other = watched_page(browser, 1920, 1080)
    for visitor in (page, other):
        open_dashboard(visitor, server.url)
    type_value(page, "rule.beta", 0.05)
    type_value(other, "rule.preventative.threshold", 250)
    expect_headlines(page, {"rule.beta": 0.05})
    expect_headlines(other, {"rule.preventative.threshold": 250})
    other.context.close()


def test_every_tab_opens_with_no_outside_request(page, server):
    open_dashboard(page, server.url)
    expect(page.locator(".notes")).to_contain_text("reconstruction")
    contents = {
        "Biomass": page.locator("canvas"),
        "Catch and rule": page.get_by_text("The rule's curve assumes"),
        "Decide": page.get_by_text("No candidates yet"),
        "Trade-offs": page.locator(".first-key"),
        "Futures": page.locator(".compared").get_by_text("Current"),
        "Advice": page.locator(".advice-table input"),
        "Report": page.locator(".report-title"),
    }
    for title, content in contents.items():
        open_tab(page, title)
        expect(content.first).to_be_visible()
        expect(page.locator("input[type=number], .bk-spin-wrapper")).to_have_count(0)  # they drop a typed comma
    open_tab(page, "Model")
    expect(page.get_by_role("cell", name="calibrated", exact=True).first).to_be_visible()
    open_tab(page, "Flag threshold")
    expect(page.get_by_text("The flag sees a west survey of 135 to 165")).to_be_visible()
    open_tab(page, "Validation")
    expect(page.get_by_role("cell", name="Risk: median absolute error")).to_be_visible(timeout=300_000)


def test_uploaded_draws_become_the_operating_model(page, server, tmp_path):
    from omp.model.files.netcdf import write_model

    write_model(load_model("single-stock"), tmp_path / "mine.nc")
    (tmp_path / "broken.csv").write_text("survey_bias\nnot a number\n")
    open_dashboard(page, server.url)
    open_tab(page, "Model")
    open_tab(page, "Your own draws")
    page.locator(".upload-draws input").set_input_files(tmp_path / "broken.csv")
    page.get_by_role("button", name="Use this model").click()
    expect(page.get_by_role("alert")).to_contain_text("broken.csv")
    page.locator(".upload-draws input").set_input_files(tmp_path / "mine.nc")
    expect(page.locator(".upload-draws .chosen")).to_have_text("mine.nc")
    page.get_by_role("button", name="Use this model").click()
    expect(page.get_by_text("mine.nc is now the operating model.")).to_be_visible()
    open_tab(page, "Explore")
    expect_headlines(page, {"model.base": "single-stock"})


def test_an_upload_too_large_to_send_is_explained_and_loses_nothing(page, tmp_path):
    (tmp_path / "small_messages.py").write_text(SMALL_MESSAGES)
    (tmp_path / "large.csv").write_bytes(b"1" * 600_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
        with Server(tmp_path / "home", ("small_messages", "serve", "--no-browser")) as server:
            open_dashboard(page, server.url)
            type_value(page, "rule.beta", 0.2)
            open_tab(page, "Model")
            open_tab(page, "Your own draws")
            page.locator(".upload-draws input").set_input_files(tmp_path / "large.csv")
            expect(page.get_by_text("That file was too large to send, and wasn't used.")).to_be_visible()
            expect(control(page, "rule.beta").locator("input")).to_have_value("0.2")
            page.goto("about:blank")


def test_panel_serve_opens_the_same_page(page, tmp_path):
    with Server(tmp_path, ("panel", "serve", "app.py", "--address", "127.0.0.1"), "app") as server:
        open_dashboard(page, server.url.replace("127.0.0.1", "localhost"))
        type_value(page, "rule.beta", 0.2)
        expect_headlines(page, {"rule.beta": 0.2})


def test_the_server_listens_on_loopback_alone(server):
    import psutil

    listening = [link for link in psutil.Process(server.process.pid).net_connections() if link.status == "LISTEN"]
    assert {link.laddr.ip for link in listening} == {"127.0.0.1"}


def test_sharing_needs_a_password(capsys):
    assert main(["serve", "--share"]) == 2
    assert "password" in capsys.readouterr().err


def test_a_busy_port_gets_one_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "already in use" in capsys.readouterr().err


def test_ten_browsers_at_once_each_see_their_own_result(browser, server):
    pages = {round(0.05 + 0.02 * index, 2): watched_page(browser) for index in range(10)}
    for visitor in pages.values():
        visitor.goto(server.url, wait_until="commit")
    for beta, visitor in pages.items():
        visitor.wait_for_function("window.Bokeh?.documents[0]?.is_idle", timeout=300_000)
        type_value(visitor, "rule.beta", beta)
    for beta, visitor in pages.items():
        expect_headlines(visitor, {"rule.beta": beta})
    for visitor in pages.values():
        assert not visitor.problems
        visitor.context.close()
