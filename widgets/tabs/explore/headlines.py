"""The few figures that a meeting watches."""

import math
from collections.abc import Mapping
from html import escape
from pathlib import PureWindowsPath

import panel as pn

from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.scenario.menus import listing, model_menu
from omp.stats.period import Period
from omp.stats.wording import error_text, number_text, years_text

from ...parts.markup import html_pane
from ...parts.reading import with_meaning
from ...parts.table import Html, element
from ...parts.view import View
from ...state.pins import Pin
from ...state.readings import ANCHOVY_TILE_DIRECTIONS, asked_figures
from ...state.store import Run, Store
from ...theme import STYLE
from .changes import changes_html
from .tiles import Tiles

_NO_CHANGES: Mapping[str, str] = {}

# Words wrap, and are never cut. Room for a change is kept while the baseline is projected, to hold the charts still.
_STRIP_STYLE = """
.tiles { display: flex; gap: 6px; }
.tile { flex: 1 1 0; min-width: 0; padding: 5px 4px 5px 8px; background: #f3f6f9; border-left: 4px solid #c3ccd6;
  border-radius: 4px; font-size: 13px; }
.tile > div { white-space: normal; overflow: visible; overflow-wrap: anywhere; font-size: inherit; }
.tile > .figure, .tile span.figure { font-size: 26px; font-weight: 700; line-height: 30px;
  font-variant-numeric: tabular-nums; }
.tile .figure small { display: inline-block; font-size: 13px; font-weight: 400; line-height: 16px; color: #55616e; }
.tile .change { font-size: inherit; }
.tile.good { border-color: #009E73; }
.tile.bad { border-color: #D55E00; background: #fdf1e8; }
.with-baseline .tile > div:last-child { min-height: 17px; }
.questions { margin-top: 6px; overflow-x: auto; scrollbar-width: thin; }
.questions .tile { min-width: 240px; padding-block: 2px; }
.basis { margin-top: 2px; overflow-wrap: anywhere; }
@media (min-width: 1101px) and (max-width: 1500px) {
  .tile, .tile .figure small { font-size: 12px; }
  .tile > .figure, .tile span.figure { font-size: 22px; line-height: 28px; }
}
@media (max-width: 1100px) { .tiles { flex-wrap: wrap; } .tile { flex: 1 1 30% !important; } }
@media (max-width: 600px) { .tile { flex: 1 1 40% !important; } }
"""


def headlines_html(
    run: Run, meeting: Meeting | None = None, changes: Mapping[str, str] = _NO_CHANGES, species: str = "sardine"
) -> str:
    """The row of tiles for a species' view."""
    tiles = Tiles(run, meeting, changes)
    return f'<div class="tiles">{"".join(tiles.anchovy() if species == "anchovy" else tiles.sardine())}</div>'


def _question_html(run: Run, objective: Objective, change: str) -> str:
    about, answer = objective.statistic, run.readings.estimates[objective.figure]
    problem, met = run.readings.problems.get(objective.figure, ""), objective.is_met(answer.value)
    figure = "never" if answer.value == math.inf else number_text(about, answer.finite)
    small = [f"± {error_text(about, answer.se)}" if answer.se is not None else "", about.unit, problem]
    if met is not None:
        small.append(f"{'✓' if met else '✗ not'} {objective.aim.partition(',')[0]}")
    verdict = {True: "good", False: "bad", None: ""}[met]
    return (
        f'<div class="tile {verdict}" data-name="{escape(objective.figure)}">'
        f'<div class="title">{with_meaning(objective.name, problem or objective.label)}</div>'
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

    follows = ("run", "pins", "meeting", "species")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pane = html_pane(margin=(6, 0, 4, 0), stylesheets=[STYLE, _STRIP_STYLE])

    def redraw(self) -> None:
        run, meeting = self.store.run, self.store.meeting
        species = self.store.species
        own_figures = ANCHOVY_TILE_DIRECTIONS if species == "anchovy" and meeting.baseline else ()
        run.readings.add(Period(run.results), (*asked_figures(meeting.terms), *own_figures))
        baseline = next((pin for pin in self.store.pins if pin.scenario.name == meeting.baseline), None)
        changes = changes_html(run, baseline, meeting) if baseline and baseline.shares_futures(run.scenario) else {}
        html = headlines_html(run, meeting, changes, species)
        if questions := [objective for objective in meeting.terms.objectives if objective.question]:
            tiles = "".join(_question_html(run, asked, changes.get(asked.figure, "")) for asked in questions)
            html += f'<div class="tiles questions">{tiles}</div>'
        if basis := _basis(run, meeting, baseline):
            html += element("div", basis, "quiet basis")
        self._pane.object = element("div", Html(html), "with-baseline" if meeting.baseline else "")

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
