"""A chair's four questions, played in Chromium and checked against `omp.project` with NumPy alone."""

import re
from functools import cache

import numpy as np
import pytest
from playwright.sync_api import expect

import omp
from omp.meeting.file import meeting_text
from omp.meeting.meeting import Meeting
from omp.meeting.terms_file import read_terms
from tests.browser import let_finish, open_dashboard, open_tab, shown_texts, type_value, watched_page
from tests.pooling import below_threshold, mean_and_error, projected, repeated, statistics_years, total_catch

pytestmark = pytest.mark.browser
SIMS = 60
BETAS = {"Cautious": 0.05, "Middling <b>": 0.15, "Bold": 0.4}
LIVE_BETA = 0.3
MODELS = {"Base": (2, 1.0), "Leaner": (1, 0.8), "Poor": (0, 0.3)}  # a weight, and a factor on recruitment
WEIGHTS = [weight for weight, _ in MODELS.values()]
MODELS_TEXT = "format = 1\n" + "".join(
    f'[[model]]\nname = "{name}"\nweight = {weight}\nstress.recruitment_factor = {factor}\n'
    for name, (weight, factor) in MODELS.items()
)


@cache
def results(beta):
    """A candidate's projection on each model."""
    return [
        projected("red-flag-150", SIMS, rule__beta=beta, model__stress__recruitment_factor=factor)
        for _, factor in MODELS.values()
    ]


def risks(beta):
    return [float(below_threshold(result).mean()) for result in results(beta)]


def risk(beta):
    return np.average(risks(beta), weights=WEIGHTS)


def pooled_catches(beta):
    return repeated([total_catch(result) for result in results(beta)], WEIGHTS)


def scenario(beta):
    return omp.load("red-flag-150").changed({"sims": SIMS, "rule.beta": beta})


def upload(page, chooser, name, text):
    field = page.locator(f".{chooser} input")
    expect(field).to_have_value("")  # the server empties it after each file, which would drop the next one
    field.set_input_files({"name": name, "mimeType": "", "buffer": text.encode()})


def open_meeting(page, meeting):
    open_tab(page, "Meeting")
    upload(page, "meeting-file", "meeting.json", meeting_text(meeting))
    open_tab(page, "Scorecard")
    expect(page.locator(".scorecard tbody th button .name")).to_contain_text(meeting.names)


def press(page, words):
    page.get_by_role("button", name=words, exact=True).click()


def enter(field, text):
    field.fill(str(text))
    field.press("Enter")


def column(page, number):
    return page.locator(f".scorecard tbody td:nth-of-type({number})")


def figures(page, number):
    """The figures in a column, without their marks and errors."""
    return [float(re.search(r"-?[\d.]+", text)[0]) for text in shown_texts(column(page, number))]


@pytest.fixture(scope="module")
def shared_page(browser, server):
    page = watched_page(browser)
    open_dashboard(page, server.url + "?sims=20&format=1")
    open_tab(page, "Decide")
    yield page
    page.context.close()


@pytest.fixture
def room(shared_page):
    yield shared_page
    assert not shared_page.problems


@pytest.fixture
def three(room):
    """Three candidates on three models. The risk limit lies between the second candidate and the third."""
    meeting = Meeting(scenario(0.05))
    for name, beta in BETAS.items():
        meeting = meeting.pin(name, scenario(beta))
    open_meeting(room, meeting)
    open_tab(room, "Models")
    objectives = f"""
        [[objective]]
        name = "Risk"
        statistic = "risk_sardine"
        at_most = {(risk(0.15) + risk(0.4)) / 2}
        [[objective]]
        name = "Catch"
        statistic = "catch_total"
        goal = "high"
        [[objective]]
        name = "Median catch"
        statistic = "catch_total.median"
        [[objective]]
        name = "A good year's catch"
        statistic = "catch_total.p95"
    """
    upload(room, "terms-file", "ours.toml", MODELS_TEXT + objectives)
    expect(room.locator(".listed-model")).to_have_count(3)
    return room


def test_a_question_is_answered_for_every_candidate_and_becomes_an_objective(three):
    page = three
    open_tab(page, "Ask a question")
    expect(page.locator(".finding")).to_contain_text("TAC is below 20 thousand t at least once in 2019–2021")
    expected = []
    for beta in BETAS.values():
        ever = [(result["tac"].sel(year=slice(2019, 2021)) < 20).any("year") for result in results(beta)]
        expected.append("{:.3f} ± {:.3f}".format(*mean_and_error(ever, WEIGHTS)))
    expect(column(page, 1)).to_have_text(expected)

    def share_above(beta, level):
        west = [statistics_years(result)["biomass"].sel(component="west") for result in results(beta)]
        return repeated([biomass > level for biomass in west], WEIGHTS).mean()

    level = next(level for level in range(50, 500, 5) if share_above(0.4, level) < 0.8)
    shares = [share_above(beta, level) for beta in BETAS.values()]
    assert shares[0] >= 0.8
    page.locator(".ask-summary select").select_option(label="share of years in which")
    page.locator(".ask-variable select").select_option(label="sardine biomass in November")
    page.locator(".ask-area select").select_option(label="in the west")
    page.locator(".ask-side select").select_option(label="is above")
    page.locator(".ask-span select").select_option(label="in all the statistics' years")
    enter(page.locator(".ask-level input"), level)
    page.locator(".aim-side select").select_option(label="at least")
    expect(page.locator(".scoring")).to_contain_text("Type the limit")
    enter(page.locator(".aim-limit input"), "0,8")
    keeping = " and ".join(f"‘{name}’" for name, share in zip(BETAS, shares, strict=True) if share >= 0.8)
    expect(page.locator(".finding")).to_contain_text(f"is above {level} thousand t, at least 0.8: met by {keeping}.")
    assert figures(page, 1) == pytest.approx(shares, abs=0.00051)

    page.locator(".ask-name input").fill("Food for penguins")
    press(page, "Add to the objectives")
    expect(page.get_by_role("button", name="It is an objective")).to_be_disabled()
    open_tab(page, "Scorecard")
    expect(page.locator(".scorecard thead")).to_contain_text("Food for penguins")
    assert figures(page, 5) == pytest.approx(shares, abs=0.00051)
    open_tab(page, "Tune")
    page.locator(".tune-figure select").select_option(
        label=f"Share of years in which west sardine biomass in November is above {level} thousand t"
    )
    expect(page.locator(".tune-target input")).to_have_value("0.8")
    expect(page.locator(".tune-now")).to_contain_text(f"It is now {shares[0]:.3f}.")


def test_the_best_candidate_and_what_changes_it(three):
    page, betas = three, BETAS.values()
    limit = (risk(0.15) + risk(0.4)) / 2
    open_tab(page, "Scorecard")
    expect(page.locator(".finding")).to_contain_text("‘Middling <b>’ is best on ‘Catch’")
    expect(page.locator(".finding")).to_contain_text("2 of 3 candidates meet every limit")
    assert figures(page, 1) == pytest.approx([risk(beta) for beta in betas], abs=0.00051)
    assert figures(page, 2) == pytest.approx([pooled_catches(beta).mean() for beta in betas], abs=0.051)
    for number, level in ((3, 0.5), (4, 0.95)):
        for shown, beta in zip(figures(page, number), betas, strict=True):
            low, high = (np.quantile(pooled_catches(beta), level, method=side) for side in ("lower", "higher"))
            assert low - 0.051 <= shown <= high + 0.051

    page.get_by_text("Differences from the baseline").click()
    gain = pooled_catches(0.4).mean() - pooled_catches(0.05).mean()
    expect(column(page, 2).last).to_have_text(re.compile(rf"^\+{gain:.2f} ± .*better$"))
    expect(column(page, 1).last).to_have_text(re.compile(r"^\+.*worse$"))
    page.get_by_text("Differences from the baseline").click()
    page.locator(".scorecard thead button", has_text="Risk").click()
    expect(page.locator(".scorecard thead")).to_contain_text("Poor")
    assert figures(page, 4) == pytest.approx([risks(beta)[2] for beta in betas], abs=0.00051)
    press(page, "← All objectives")

    open_tab(page, "What matters most")
    assert min(risks(beta)[2] for beta in betas) > limit
    expect(page.locator(".finding")).to_contain_text(
        f"‘Poor’ matters most: for ‘Middling <b>’ it gives {risks(0.15)[2]:.3f}, against {risk(0.15):.3f}. "
        "Under it, no candidate meets every limit."
    )
    shifts = dict(zip(MODELS, np.abs(np.array(risks(0.15)) - risk(0.15)), strict=True))
    expect(page.locator(".scorecard tbody th")).to_have_text(sorted(shifts, key=shifts.get, reverse=True))
    expect(column(page, 5).first).to_have_text("◆ yes")


def test_the_sliders_are_a_live_row_and_candidates_are_tuned_to_equal_risk(three):
    page = three
    open_tab(page, "Scorecard")
    type_value(page, "rule.beta", 0.25)
    live = page.locator(".scorecard .clickable:not(.waiting) tr.live td")
    expect(live.first).to_be_visible()
    plots = "[...Bokeh.documents[0].all_models].filter(model => model.type == 'Figure').map(model => model.id).sort()"
    before = page.evaluate(plots)
    type_value(page, "rule.beta", LIVE_BETA)
    expect(live.nth(1)).to_contain_text(f"{pooled_catches(LIVE_BETA).mean():.1f} ±")
    assert page.evaluate(plots) == before != []

    expect(page.locator(".score-notice")).to_contain_text(f"runs from {risk(0.05):.3f} to {risk(0.4):.3f}")
    page.get_by_role("button", name="Tune all to").click()
    expect(page.locator(".score-notice")).to_have_text("")
    assert figures(page, 1)[:3] == pytest.approx([(risk(0.15) + risk(0.4)) / 2] * 3, abs=0.002)


def test_a_bad_terms_file_changes_nothing_and_edits_are_saved(three, tmp_path):
    page = three

    def saved():
        with page.expect_download() as download:
            press(page, "Save the models and objectives")
        return download.value.path().read_text("utf-8")

    before = saved()
    asking = 'format = 1\n[[objective]]\nname = "Mine"\nsummary = "mean"\n'
    for text, words in (
        (asking + 'variable = "tax"', "objective 'Mine': `variable` must be a yearly variable"),
        (asking + 'variable = "tac"\nyears = [2090, 2091]', "2090–2091 are outside the run"),
        ('format = 1\n[[model]]\nname = "A"\nweight = 0', "No model has a weight above zero"),
        (f"format = 1\n[[model]]\nname = 'A'\nbase = '{tmp_path / 'private.nc'}'", "hasn't been brought in"),
    ):
        upload(page, "terms-file", "bad.toml", text)
        expect(page.get_by_role("alert")).to_have_text(re.compile(f"^bad.toml: .*{words}.* Nothing has changed.$"))
    assert saved() == before

    enter(page.locator(".weight input").last, "1,0")
    expect(page.locator(".listed-model").first).to_contain_text("50% of the weight")
    press(page, "Add the sidebar's model")
    expect(page.locator(".listed-model").first).to_contain_text("40% of the weight")
    open_tab(page, "Objectives")
    enter(page.locator(".aim-limit input").first, 20)
    expect(page.locator(".listed-objective").first).to_contain_text(re.compile("“At most” .* For 20%, write 0.2"))
    enter(page.locator(".aim-limit input").first, "0,3")
    page.get_by_role("button", name="Remove").last.click()
    expect(page.locator(".listed-objective")).to_have_count(3)
    (tmp_path / "saved.toml").write_text(saved(), "utf-8")
    terms = read_terms(tmp_path / "saved.toml")
    assert [model.weight for model in terms.models] == [2, 1, 1, 1]
    assert [objective.at_most for objective in terms.objectives] == [0.3, None, None]


def test_eight_long_names_fit_and_beyond_that_the_labels_stay_put(room):
    page, meeting = room, Meeting(scenario(LIVE_BETA).changed({"sims": 20}))
    names = [f"Red flag at 150 thousand t with half the TAC, as industry asks ({number})" for number in range(20)]
    for number, name in enumerate(names):
        meeting = meeting.pin(name, scenario(0.04 + 0.015 * number))
    open_meeting(page, Meeting(meeting.scenario, meeting.candidates[:8]))
    expect(page.locator(".scorecard td.number")).to_have_count(9 * 6)
    # Whatever scrolls or is cut short, right of the sidebar. A chart's frame clips its marks by design.
    overflowing = """() => {
        const found = [], visit = (root) => root.querySelectorAll("*").forEach((part) => {
            const hidden = part.scrollHeight > part.clientHeight + 2 || part.scrollWidth > part.clientWidth + 2
            const counts = part.getBoundingClientRect().left > 320 && !part.matches(".bk-CartesianFrame")
            if (hidden && counts && getComputedStyle(part).overflow != "visible") found.push(part.className)
            if (part.shadowRoot) visit(part.shadowRoot)
        })
        visit(document)
        return found
    }"""
    let_finish(page)
    assert page.evaluate(overflowing) == []
    for part in (".finding", ".scorecard table", ".score-key"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    assert page.locator(".results canvas").first.bounding_box()["height"] >= 130
    page.locator(".differences input").check()
    expect(page.locator(".scorecard td.difference")).to_have_count(9 * 6)
    expect(page.locator(".scorecard thead th").last).to_be_in_viewport(ratio=0.99)
    page.locator(".differences input").uncheck()

    open_meeting(page, meeting)
    page.set_viewport_size({"width": 1000, "height": 768})
    let_finish(page)
    last = page.locator(".scorecard tbody tr").last
    expect(last.locator("td").last).not_to_be_in_viewport()
    last.locator("td").last.scroll_into_view_if_needed()
    for part in (last.locator("th"), page.locator(".scorecard thead th").last, page.locator(".finding")):
        expect(part).to_be_in_viewport(ratio=0.9)
    page.set_viewport_size({"width": 1366, "height": 768})


def test_candidates_on_their_own_models_are_marked_until_they_share_one(room):
    page = room
    open_meeting(page, Meeting.of([scenario(0.15), omp.load("omp-14")]))
    expect(page.locator(".score-notice")).to_contain_text("keep their own operating models")
    expect(page.locator(".finding")).to_contain_text("none is called best")
    press(page, "Put them on the sidebar's model")
    expect(page.locator(".finding")).not_to_contain_text("none is called best")
    shared = projected("red-flag-150", SIMS, rule__beta=0.15)
    assert figures(page, 3)[0] == pytest.approx(float(total_catch(shared).mean()), abs=0.051)


def test_the_chart_shows_any_two_objectives(three):
    page = three
    open_tab(page, "Scorecard")
    page.locator(".chart-up select").select_option(label="↑ Median catch")
    page.locator(".chart-across select").select_option(label="→ Catch")
    page.wait_for_function("""() => {
        const words = [...Bokeh.documents[0].all_models].map(model => model.axis_label ?? model.text)
        return words.includes("↑ Median catch (thousand t)") && words.includes("Catch (thousand t, higher is better)")
    }""")
    page.locator(".chart-up select").select_option(label="↑ The first goal")
    page.locator(".chart-across select").select_option(label="→ The first limit")


def test_pooling_unlike_models_is_said_without_a_click_and_undo_leaves_redo_in_reach(three):
    page = three
    unlike = MODELS_TEXT + '[[model]]\nname = "Old"\nweight = 1\nbase = "single-stock-2011"\n'
    upload(page, "terms-file", "unlike.toml", unlike)
    expect(page.locator(".listed-model")).to_have_count(4)
    open_tab(page, "Scorecard")
    expect(page.locator(".score-key summary")).to_contain_text("Unlike models are pooled.")
    press(page, "↶ Undo")
    expect(page.locator(".score-key")).not_to_contain_text("Unlike")
    expect(page.locator(".bk-Tooltip", has_text="Ctrl+Z")).to_be_visible()
    page.get_by_role("button", name="↷ Redo").click(timeout=5000)
    expect(page.locator(".score-key summary")).to_contain_text("Unlike models are pooled.")
