"""The few figures that a meeting watches."""

import math
from collections.abc import Mapping
from html import escape
from pathlib import PureWindowsPath

import panel as pn

from omp.analysis.grid import fails
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.scenario.menus import listing, model_menu
from omp.stats.period import Period
from omp.stats.table import STATISTICS
from omp.stats.wording import error_text, just_over_text, number_text, percent_text, years_text

from ...parts.markup import html_pane
from ...parts.table import element
from ...parts.view import View
from ...state.pins import Pin
from ...state.readings import asked_figures
from ...state.store import Run, Store
from .changes import changes_html

_WIDTHS = {"risk_sardine": 1.07, "mav_total": 0.93}  # so that no title is cut short on a laptop
_TILE_HEIGHT, _QUESTION_HEIGHT, _LINE_HEIGHT = 84, 58, 18
_CUT = "white-space:nowrap;overflow:hidden;text-overflow:ellipsis"
_NO_CHANGES: Mapping[str, str] = {}


def headlines_html(run: Run, meeting: Meeting | None = None, changes: Mapping[str, str] = _NO_CHANGES) -> str:
    """Risk against its limit, catch, split, variability and flag frequency. A meeting's limit on a risk comes first."""
    listed = reversed(meeting.terms.objectives) if meeting else ()
    limits = {objective.figure: objective.at_most for objective in listed if objective.at_most is not None}

    def tile(name: str, title: str, figure: str, detail: str, verdict: str = "") -> str:
        change = changes.get(name) or changes.get(f"{name}.median", "")
        return (
            f'<div class="tile {verdict}" style="flex-grow:{_WIDTHS.get(name, 1)}" data-name="{name}" '
            f'title="{escape(STATISTICS[name].definition)}"><div style="font-size:13px">{title}</div>'
            f'<div class="figure">{figure}</div><div class="quiet">{detail}</div><div>{change}</div></div>'
        )

    scenario, table = run.scenario, run.statistics

    def text(name: str, field: str) -> str:
        return number_text(STATISTICS[name], table[name][field])

    def percent(name: str, field: str = "value") -> str:
        return escape(percent_text(table[name][field]))

    def risk(species: str, limit: float) -> str:
        name = scenario.risk.statistic(species)
        limit = limits.get(name, limit)
        within = not fails(table[name]["value"] or 0, limit)
        figure = f"{text(name, 'value')} <small>± {text(name, 'se')}</small>"
        detail = f"{'✓ within' if within else '✗ over'} the limit of {limit:g}"
        if finer := just_over_text(table[name]["value"] or 0, limit):
            detail = f"✗ {finer} is over {limit:g}"
        return tile(name, STATISTICS[name].label, figure, detail, "good" if within else "bad")

    def catch(name: str, title: str, detail: str) -> str:
        return tile(name, title, f"{text(name, 'mean')} <small>thousand t</small>", detail)

    penalty = f"penalty {percent('p_penalty_flag')}, green {percent('p_green_flag')}"
    has_metarule = scenario.rule.kind == "cmp1"
    critical = f"{'metarule' if has_metarule else 'critical survey'} in {percent('p_critical')}"
    years = " <small>of years</small>"
    later_years = f" <small>from {max(scenario.rule.penalty.start_year, run.results.first_year)}</small>"
    if scenario.applies("rule.preventative.threshold"):
        detail = penalty if scenario.rule.penalty.enabled else critical
        flags = tile("p_preventative_flag", "Preventative red flag", percent("p_preventative_flag") + years, detail)
    elif scenario.applies("rule.penalty.penalty"):
        detail = f"green flag in {percent('p_green_flag')}"
        flags = tile("p_penalty_flag", "Penalty red flag", percent("p_penalty_flag") + later_years, detail)
    else:
        title = "Metarule acts" if has_metarule else "Survey is critical"
        detail = "in either area" if scenario.applies("rule.spatial.south_beta") else "no flags in use"
        flags = tile("p_critical", title, percent("p_critical") + years, detail)
    split = f"west {text('catch_west', 'mean')}, south {text('catch_south', 'mean')}"
    variability = f"{percent('mav_total', 'median')} <small>sardine</small>"
    tiles = (
        risk("sardine", scenario.risk.sardine_limit),
        catch("catch_total", "Directed sardine, mean", split),
        tile("mav_total", "Catch variability", variability, "median yearly change"),
        flags,
        risk("anchovy", scenario.risk.anchovy_limit),
        catch("catch_anchovy", "Anchovy catch, mean", f"median {text('catch_anchovy', 'median')}"),
    )
    return f'<div class="tiles">{"".join(tiles)}</div>'


def _question_html(run: Run, objective: Objective, change: str) -> str:
    about, answer = objective.statistic, run.readings.estimates[objective.figure]
    problem, met = run.readings.problems.get(objective.figure, ""), objective.is_met(answer.value)
    figure = "never" if answer.value == math.inf else number_text(about, answer.finite)
    small = [f"± {error_text(about, answer.se)}" if answer.se is not None else "", about.unit, problem]
    if met is not None:
        small.append(f"{'✓' if met else '✗ not'} {objective.aim.partition(',')[0]}")
    verdict = {True: "good", False: "bad", None: ""}[met]
    return (
        f'<div class="tile {verdict}" style="min-width:240px;padding-block:2px" data-name="{escape(objective.figure)}" '
        f'title="{escape(problem or objective.label)}"><div style="font-size:13px">{escape(objective.name)}</div>'
        f'<div><span class="figure">{figure} <small>{escape(" ".join(filter(None, small)))}</small></span>&emsp;'
        f"{change}</div></div>"
    )


def _basis(run: Run, meeting: Meeting, baseline: Pin | None) -> str:
    """Which model and years the tiles show, and what their changes are from, where that isn't plain."""
    model, sentences = run.scenario.model, []
    if meeting.terms.models:
        title = listing(model_menu(), PureWindowsPath(model.base).name)[1]
        sentences.append(f"Explore shows one model, ‘{title}’, not the weighted set.")
    if model.statistics_from or model.statistics_to:
        sentences.append(f"Statistics are for {years_text((run.results.first_year, run.results.last_year))}.")
    if baseline and meeting.own_models and not baseline.shares_futures(run.scenario):
        sentences.append(f"No changes are shown: the baseline, ‘{meeting.baseline}’, runs on another model.")
    elif meeting.baseline:
        sentences.append(f"Changes are from the baseline, ‘{meeting.baseline}’.")
    return " ".join(sentences)


class Headlines(View):
    """The strip of figures above the charts, with the meeting's questions beneath it."""

    follows = ("run", "pins", "meeting")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pane = html_pane(height=_TILE_HEIGHT, margin=(6, 0, 4, 0))

    def redraw(self) -> None:
        run, meeting = self.store.run, self.store.meeting
        run.readings.add(Period(run.results), asked_figures(meeting.terms))
        baseline = next((pin for pin in self.store.pins if pin.scenario.name == meeting.baseline), None)
        changes = changes_html(run, baseline, meeting) if baseline and baseline.shares_futures(run.scenario) else {}
        html, height = headlines_html(run, meeting, changes), _TILE_HEIGHT
        if meeting.baseline:  # the room is kept while the baseline is projected, so that the charts hold still
            height += _LINE_HEIGHT
        if questions := [objective for objective in meeting.terms.objectives if objective.question]:
            tiles = "".join(_question_html(run, asked, changes.get(asked.figure, "")) for asked in questions)
            html += f'<div class="tiles" style="margin-top:6px;overflow-x:auto;scrollbar-width:thin">{tiles}</div>'
            height += _QUESTION_HEIGHT + (_LINE_HEIGHT if len(questions) > 4 else 0)
        if basis := _basis(run, meeting, baseline):
            html += element("div", basis, "quiet basis", style=f"{_CUT};margin-top:2px", title=basis)
            height += _LINE_HEIGHT + 6
        self._pane.param.update(object=f'<div style="position:absolute;inset:0">{html}</div>', height=height)

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
