"""What a report holds and in what order: its plan, its edited findings, its caveats and its notes."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

import omp
from omp.analysis.score_exhibits import models_exhibit, scorecard_exhibit
from omp.analysis.scorecard import score
from omp.base.charts import Chart, Mark, candidate_keys
from omp.meeting.file import meeting_text, parse_meeting, read_meeting
from omp.meeting.meeting import Exhibit, Meeting
from omp.meeting.objectives import Objective
from omp.meeting.report_plan import ReportPlan
from omp.reporting.caveats import caveats
from omp.reporting.chart_words import chart_words
from omp.reporting.reproduction import parse_report, reproduce
from omp.reporting.small_multiples import drawn_once, is_crowded, small_multiples
from omp.reporting.titles import distinct_titles
from omp_widgets.report import build_report
from omp_widgets.report.users_text import users_html
from tests.reporting.test_report import report, small, words

RECONSTRUCTION = "The operating model 'om1' is a reconstruction from published summaries."


def sections(html):
    return re.findall(r'<section id="([^"]*)"', html.partition('<details id="appendix"')[0])


def section(html, name):
    return html.partition(f'<section id="{name}">')[2].partition("</section>")[0]


@pytest.fixture(scope="module")
def meeting():
    kept = [
        Exhibit("advice", "Limits", "Words.", warnings=[RECONSTRUCTION, "Provisional."], inputs={"n": n})
        for n in (1, 2)
    ]
    return replace(Meeting.of([small("cmp1-40"), small("red-flag-150")]), notes="Agreed.", exhibits=tuple(kept))


@pytest.fixture(scope="module")
def html(meeting):
    return build_report(meeting).html


def test_findings_come_first_and_kept_results_next(html):
    assert sections(html) == [
        "findings",
        "kept",
        "meeting-notes",
        "candidates",
        "statistics",
        "projections",
        "terms",
        "glossary",
    ]
    first_page = section(html, "findings")
    assert (first_page.count("<table"), first_page.count('class="plot"')) == (1, 1)
    assert re.findall("<h3[^>]*>(.*?)</h3>", section(html, "kept")) == ["Limits (1 of 2)", "Limits (2 of 2)"]
    assert '<details id="appendix">' in html


def test_each_caveat_stands_once_and_on_page_one(html):
    text = words(html)
    for caveat in (RECONSTRUCTION, "CMP1 is a reconstruction", "Provisional.", "With under 100 simulations"):
        assert text.count(caveat) == 1
        assert text.index(caveat) < text.index("2. Kept results")
    assert "Kept results 1 and 2: Provisional." in text


def test_many_reconstructions_make_one_caveat():
    each = [RECONSTRUCTION.replace("om1", name) for name in "abcde"]
    pooled = "4 of the operating models are reconstructions from published summaries."
    (only,) = caveats([each[0], pooled], [Exhibit("x", "X", warnings=each)])
    assert only.startswith("5 operating models are reconstructions")


def test_caveats_name_their_subjects_and_are_not_repeated_for_each_candidate(tmp_path):
    terms = tmp_path / "terms.toml"
    terms.write_text('format = 1\n[[model]]\nname = "2020"\nweight = 1\nbase = "assessment-2020"\n')
    warnings = omp.report(["cmp1-40", "red-flag-150"], terms=terms, sims=5, sections="none").attrs["warnings"]
    (set_aside,) = (warning for warning in warnings if "are set aside" in warning)
    assert "‘cmp1-40’ and ‘red-flag-150’" in set_aside
    assert any(warning.startswith("Of ‘assessment-2020’: ") for warning in warnings)


def test_a_setting_that_is_idle_for_only_some_candidates_names_them():
    idle = "rule.beta has no effect: the catch is constant."
    own = {"A": [RECONSTRUCTION], "B": [idle]}
    assert caveats([RECONSTRUCTION, idle], [], candidates=own) == [RECONSTRUCTION, f"For ‘B’: {idle}"]
    assert caveats([idle], [], candidates={"A": [idle], "B": [idle]}) == [idle]
    made = omp.report(["cmp1-40", "two-area"], terms="red-flag-fleets", sims=5, sections="none")
    (fleet,) = (warning for warning in made.attrs["warnings"] if "no effect" in warning)
    assert fleet.startswith("For ‘two-area’: model.fleet.behaviour")


def test_a_result_kept_before_a_candidate_was_tuned_says_so(meeting):
    kept = replace(meeting, exhibits=(scorecard_exhibit(score(meeting)),), report_plan=ReportPlan(sections=("kept",)))
    assert not any("from page one" in warning for warning in build_report(kept).warnings)
    first, second = kept.candidates
    tuned = replace(kept, candidates=(first, second.changed({"rule.beta": 0.1, "name": second.name})))
    caveat = "Kept result 1: ‘red-flag-150’ differs there from page one, in ‘Harvest share β’."
    assert caveat in build_report(tuned).warnings


def test_a_caption_speaks_of_a_limit_only_if_one_is_drawn(meeting):
    card = score(meeting)
    captions = [models_exhibit(card, name).figure().caption for name in ("Anchovy risk, ever", "Mean sardine catch")]
    assert ["dashed" in caption for caption in captions] == [True, False]


def test_a_lone_candidate_is_described_in_sentences():
    html = omp.report(small("cmp1-40", name="Ours", description="A trial"), sections="candidates").attrs["html"]
    assert "‘Ours’. A trial. The appendix lists its settings." in words(html)


def test_rows_that_do_not_apply_are_left_out(html):
    for name in ("statistics", "statistics-in-full"):
        assert "Preventative red flag" in section(html, name)
        assert "Penalty red flag" not in section(html, name)
    assert "Green flag" not in section(html, "statistics-in-full")
    flag_cells = re.findall(r'data-label="Preventative red flag"[^>]*><span[^>]*>([^<]*)', section(html, "statistics"))
    assert flag_cells[0] == "–" and "±" in flag_cells[1]  # cmp1-40 has no flag


def test_every_term_that_page_one_links_is_explained(meeting):
    html = build_report(replace(meeting, report_plan=ReportPlan(sections=()))).html
    assert sections(html) == ["findings"]
    links = re.findall(r'href="#(term-\d+)"', html)
    assert links and all(f'<div id="{link}">' in html for link in links)
    assert "Provisional." not in words(html)  # it concerns only what is left out


def test_anchovy_is_drawn_where_the_objectives_have_it(meeting, html):
    assert "Anchovy TAC" in section(html, "projections")
    sardine_only = meeting.with_objectives([Objective("Risk", "risk_sardine", at_most=0.2)])
    assert "nchovy" not in section(build_report(sardine_only).html, "projections")


def test_choices_are_followed_and_saved_with_the_report(tmp_path, capsys):
    first, second = tmp_path / "a.html", tmp_path / "b.html"
    chosen = ("mean:tac", "p_green_flag", "sardine_min_over_threshold", "catch_south")
    options = ("--sections", "statistics,rules,candidates", "--statistics", ",".join(chosen), "--appendix")
    assert report("cmp1-40", "red-flag-150", "--sims", 20, *options, "-o", first) == 0
    assert report(first, "-o", second) == 0
    assert "are reproduced" in capsys.readouterr().err
    html = second.read_text("utf-8")
    assert sections(html) == ["findings", "statistics", "rules", "candidates"]
    assert read_meeting(second).report_plan == ReportPlan(("statistics", "rules", "candidates"), chosen, True)
    titles = re.findall("<dt>(.*?)</dt>", section(html, "statistics"))
    assert len(titles) == 3 and "TAC" in titles[0] and titles[2] == "South catch"
    assert "apply to no candidate: ‘Green flag’" in section(html, "statistics")
    assert '<details id="appendix" open>' in html


def test_edited_findings_stand_until_the_numbers_change(tmp_path, capsys):
    first, second = tmp_path / "a.html", tmp_path / "b.html"
    assert report("cmp1-40", "red-flag-150", "--sims", 20, "--findings", "Take the **flag**.", "-o", first) == 0
    assert report(first, "--title", "Another", "-o", second) == 0
    page = section(second.read_text("utf-8"), "findings")
    assert "Take the <strong>flag</strong>." in page and 'id="sentences"' not in page and "Out of date" not in page

    capsys.readouterr()
    assert report(first, "--seed", 2, "-o", second) == 0
    assert "numbers have changed since the findings were edited" in capsys.readouterr().err
    page = section(second.read_text("utf-8"), "findings")
    assert page.index('id="sentences"') < page.index("Out of date") < page.index("Take the <strong>")

    assert report(second, "--findings", "", "--preview") == 0
    preview = capsys.readouterr().out
    assert "Take the" not in preview and "every limit" in preview and "2. The candidates" in preview


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ([], "report: must be a mapping"),
        ({"sectons": []}, "unknown entry 'sectons'. Did you mean 'sections'"),
        ({"sections": "kept"}, "report: `sections` must be a list of names"),
        ({"sections": [["kept"]]}, "must be a list of names"),
        ({"sections": ["kept", "kept"]}, "lists 'kept' twice"),
        ({"sections": ["findings"]}, "'findings' is not a section"),
        ({"statistics": ["nonsense"]}, "'nonsense' is not a statistic"),
        ({"appendix": 1}, "`appendix` must be true or false"),
        ({"findings": None}, "`findings` must be text"),
        ({"findings": "x" * 20_001}, "characters in the findings"),
    ],
)
def test_a_file_with_a_bad_plan_is_refused(entry, cause):
    document = json.loads(meeting_text(Meeting())) | {"report": entry}
    with pytest.raises(omp.InputError, match=re.escape(cause)):
        parse_meeting(json.dumps(document), "m.json")


def test_notes_have_lists_and_emphasis():
    html = users_html("Agreed:\n- *one*\n- **two**\n\n1. first").replace("\n", "")
    bullets = "<ul><li><em>one</em></li><li><strong>two</strong></li></ul>"
    assert html == f'<p>Agreed:</p>{bullets}<ol><li value="1">first</li></ol>'


def test_a_list_pasted_from_word_is_a_list_and_ends_where_it_did():
    html = users_html("Agreed:\r\n•\tone\r\no\tinner\r\n\uf0b7\ttwo\r\nNext:\r\n5.\tfifth\r\n7.\tseventh")
    assert html.replace("\n", "") == (
        "<p>Agreed:</p><ul><li>one<ul><li>inner</li></ul></li><li>two</li></ul><p>Next:</p>"
        '<ol start="5"><li value="5">fifth</li><li value="7">seventh</li></ol>'
    )


@pytest.mark.parametrize(
    "typed",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "![a](http://example.org/a.png)",
        "[a](javascript:alert(1))",
        "<http://example.org> http://example.org",
        "[a]: http://example.org",
        "2019. That was a bad year",
        "0,1*363,2*2 and (a)*(b)*c and x**2 + y**2",
        r"\\server\_old\.data and _this_",
        "# &lt;b&gt; `x` <style>@import 'x'</style>",
    ],
)
def test_anything_else_in_notes_stays_text(typed):
    html = users_html(typed)
    assert re.findall("<[^>]*>", html) == ["<p>", "</p>"]
    assert words(f"<main>{html}</main>").strip() == typed


def test_titles_say_what_sets_kept_results_apart():
    def kept(title="T", **inputs):
        return Exhibit("x", title, inputs=inputs)

    assert distinct_titles([kept(), kept(hold_risk=True), kept("U")]) == ["T", "T (at equal risk)", "U"]
    assert distinct_titles([kept(scenario={"name": name}) for name in "ab"]) == ["T (‘a’)", "T (‘b’)"]
    seeds = [kept(scenarios=[{"name": "a", "seed": seed}]) for seed in (1, 2)]
    assert distinct_titles(seeds) == ["T (seed = 1)", "T (seed = 2)"]
    odd = [kept(scenarios=3, axes=[{}], terms=[]), kept(scenario=[1]), kept("T (1 of 2)")]
    assert len(set(distinct_titles(odd))) == 3


def fans(*tops):
    keys = candidate_keys([f"C{place}" for place in range(len(tops))])
    marks = [
        Mark("line", [2020, 2021], [1, top / 2], key, ([0, 0], [2, top])) for key, top in zip(keys, tops, strict=True)
    ]
    return Chart("Biomass", "Year", "t", marks, levels=[3])


def test_more_than_three_bands_become_small_charts_on_shared_axes():
    assert not is_crowded(fans(10, 20, 30))
    charts = small_multiples(fans(10, 20, 30, 100))
    assert [(chart.title, len(chart.marks), chart.levels) for chart in charts] == [(f"C{n}", 1, [3]) for n in range(4)]
    assert len({(chart.x_range(), chart.y_range()) for chart in charts}) == 1
    assert charts[0].y_range()[1] >= 100
    assert len(drawn_once(fans(100, 100, 100, 101)).marks) == 1
    assert len(drawn_once(fans(100, 100, 100, 105)).marks) == 4


def test_a_chart_is_put_in_words():
    assert chart_words(fans(10)) == (
        "Biomass: t against Year. C0: from 1 at 2020 to 5 at 2021, where the band runs from 0 to 10. "
        "A dashed line is at 3."
    )


def test_a_notebook_gets_the_scorecard_and_the_report(tmp_path):
    candidates = [small("cmp1-40", name="<b>Ours"), "red-flag-150"]
    made = omp.report(
        candidates, tmp_path / "a.html", "red-flag-fleets", title="T", sims=20, vary={"rule.beta": [0.1, 0.2]}
    )
    scored = omp.score(candidates, "red-flag-fleets", sims=20)
    assert isinstance(made, pd.DataFrame) and list(made.index) == ["<b>Ours", "red-flag-150"]
    assert made.to_numpy() == pytest.approx(scored["value"].values)
    assert made.attrs["html"] == (tmp_path / "a.html").read_text("utf-8")
    assert 'name="rule.beta"' in made.attrs["html"] and RECONSTRUCTION in made.attrs["warnings"]
    assert re.findall("<[^>]*>", re.sub(r"<iframe [^<>]*>", "", made._repr_html_())) == ["</iframe>"]
    assert "<iframe" not in made.round(2)._repr_html_()
    assert omp.report(tmp_path / "a.html").attrs["remarks"][-1].endswith("are reproduced.")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scenarios": []}, "at least one"),
        ({"output": "red-flag-150"}, ".html"),
        ({"title": 3}, "`title` must be text"),
        ({"sections": 3}, "`sections` must be a list"),
        ({"statistics": "catch"}, "not a statistic"),
        ({"vary": ["rule.beta"]}, "`vary` gives"),
        ({"vary": {"rule.beta": 0.1}}, "`vary` gives"),
        ({"vary": {"rule.beta": []}}, "value"),
        ({"hold_risk": True}, "needs `vary`"),
        ({"appendix": "yes"}, "true or false"),
    ],
)
def test_a_notebooks_mistake_is_named(arguments, cause):
    with pytest.raises(omp.InputError, match=re.escape(cause)):
        omp.report(**{"scenarios": "cmp1-40", "sims": 5} | arguments)


def test_a_scenario_and_its_statistics_display_as_tables_with_no_ui_library():
    script = """
import sys, omp
scenario = omp.load("cmp1-40").changed({"name": "<b>x", "sims": 5})
table = omp.statistics(omp.project(scenario))
print(callable(omp.report), isinstance(table, dict), {"panel", "bokeh", "holoviews", "omp_widgets"} & set(sys.modules))
print(ascii(scenario._repr_html_()))
print(ascii(table._repr_html_()), f"{table['risk_sardine']['value']:.3f}")
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    summary, settings, statistics = printed.splitlines()
    assert summary == "True True set()"
    assert "&lt;b&gt;x" in settings and "<th>rule.beta</th>" in settings and "<td>0.144</td>" in settings
    assert "rule.preventative.threshold" not in settings
    assert f"<td>{statistics.split()[-1]} " in statistics.partition("<th>risk_sardine</th>")[2].partition("</tr>")[0]


def test_a_report_of_the_earlier_format_is_not_said_to_have_been_edited(html):
    saved = parse_report(html, "a.html")
    saved.statistics["cmp1-40"]["risk_sardine"]["value"] = 0.999
    assert "so it was edited" in reproduce(saved).message
    earlier = parse_report(re.sub(r'("omp-report",\s*"format":\s*)2', r"\g<1>1", html), "a.html")
    message = reproduce(replace(earlier, statistics=saved.statistics)).message
    assert "earlier release" in message and "edited" not in message
