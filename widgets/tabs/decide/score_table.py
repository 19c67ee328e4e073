"""A scorecard as HTML, with a row for each candidate. The rows' labels are also the charts' legend."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from omp.analysis.score_exhibits import WEIGHTED, row_keys, weight_text
from omp.analysis.scorecard import CLOSE, SIGNS, SPELT_OUT, Scorecard
from omp.base.charts import Key
from omp.meeting.objectives import Objective
from omp.stats.estimates import CLEAR
from omp.stats.wording import error_text

from ...parts.clickable import action_button
from ...parts.markup import GLYPHS
from ...parts.reading import with_meaning
from ...parts.table import Cell, Html, Row, element, table_html
from .scored_page import pinned_as

TABLE_STYLE = Path(__file__).with_name("score_table.css").read_text(encoding="utf-8")
CANDIDATE, OBJECTIVE = "candidate", "objective"
"""The actions of a click on a row's label and on a column's heading."""

_DEEPEST_SHADE = 0.34


def objectives_table(card: Scorecard, differences: bool, chosen: str) -> str:
    """Candidates against objectives, on the weighted models."""
    header: list[Cell] = []
    for objective in card.objectives:
        aside = ", ".join(filter(None, (objective.statistic.unit, objective.aim)))
        words = Html(element("span", objective.name) + element("small", aside))
        hint = f"{objective.name}: {objective.label}. Click to see it under each model."
        header.append(Cell(action_button(words, OBJECTIVE, objective.name), title=hint))
    columns = [_column(card, objective, None, differences, objective.name) for objective in card.objectives]
    standings = [_standing(card, candidate) for candidate in card.candidates]
    return _table(card, [*header, Cell("Standing")], [*columns, standings], chosen)


def models_table(card: Scorecard, objective: Objective, differences: bool = False, chosen: str | None = None) -> str:
    """Candidates against models, on one objective. With ``chosen`` as None, the candidates can't be clicked."""
    header, columns = [], []
    if len(card.models) > 1:
        header.append(Cell(Html(element("span", WEIGHTED) + element("small", "all pooled"))))
        columns.append(_column(card, objective, None, differences, WEIGHTED))
    for model in card.models:
        weight = f"weight {weight_text(card, model)}" if model.weight else "test, no weight"
        name = "Each on its own model" if card.meeting.own_models and not model.settings else model.name
        header.append(Cell(Html(element("span", name) + element("small", weight)), title=name))
        columns.append(_column(card, objective, model.name, differences, name))
    return _table(card, header, columns, chosen)


def _table(card: Scorecard, header: Sequence[Cell], columns: Sequence[Sequence[Cell]], chosen: str | None) -> str:
    rows, in_sidebar = [], pinned_as(card.meeting)
    is_judged = chosen is not None and len(card.candidates) > 1
    best = card.best() if is_judged else None
    for key, cells in zip(row_keys(card.candidates, card.live), zip(*columns, strict=True), strict=True):
        name = key.name
        marks = {
            "live": name == card.live,
            "best": name == best,
            "dominated": is_judged and card.dominated_by(name),
            "chosen": name == chosen,
        }
        tags = {"baseline": name == card.baseline and name != card.live, "in the sidebar": name == in_sidebar}
        label = _label(key, [tag for tag, holds in tags.items() if holds])
        is_clickable = chosen is not None and name != card.live
        label = action_button(label, CANDIDATE, name) if is_clickable else element("div", label)
        classes = " ".join(mark for mark, holds in marks.items() if holds)
        rows.append(Row([Cell(label, title=name), *cells], classes, data_candidate=name))
    hint = "" if chosen is None or not card.meeting.candidates else "Click one to load, rename or remove it"
    corner = Cell(Html("Candidate" + element("small", hint)))
    return table_html([corner, *header], rows, row_headers=True)


def _label(key: Key, tags: Sequence[str]) -> Html:
    marker = element("span", GLYPHS.get(key.marker, "●"), "marker", style=f"color:{key.colour}", aria_hidden="true")
    words = " ".join([escape(key.name), *(element("small", tag) for tag in tags)])
    return Html(marker + element("span", Html(words), "name"))


def _column(card: Scorecard, objective: Objective, model: str | None, differences: bool, heading: str) -> list[Cell]:
    """A limit colours its cells by their verdicts. A goal alone shades them, the better the deeper.

    Each cell carries its column's ``heading``, which a phone shows in it.
    """
    scores = {candidate: card.score(candidate, objective.name, model) for candidate in card.candidates}
    merits = {name: found.value * objective.direction for name, found in scores.items() if found.value is not None}
    worst, best = min(merits.values(), default=0), max(merits.values(), default=0)
    noise = CLEAR * max(found.se or 0 for found in scores.values())
    spread = max(best - worst, noise)  # so that a trifle gets no deep shade
    cells = []
    for candidate, found in scores.items():
        text, error, shade = found.marked, "", ""
        if differences and candidate != card.baseline:
            found = card.difference(candidate, objective.name, model)
            text, _, error = found.text.partition(" ± ")
            if found.value == 0 and not found.se:
                text, error = "the same", ""
            text = f"{SIGNS.get(found.verdict, '')} {text}".strip()
        elif found.value is not None and found.se is not None:
            error = error_text(objective.statistic, found.se)
        if not differences and objective.limit is None and best > worst and candidate in merits:
            depth = _DEEPEST_SHADE * (merits[candidate] - worst) / spread
            shade = f"background:rgba(0,114,178,{0.04 + depth:.2f})"
        content = Html(escape(text) + (element("small", f" ± {error}") if error else ""))
        if found.verdict in SPELT_OUT:
            content = Html(content + element("div", found.verdict, "verdict-word"))
        classes = f"number {'difference ' if differences else ''}{found.verdict.replace(' ', '-')}".strip()
        cells.append(Cell(content, classes, style=shade, title=found.verdict.capitalize(), data_heading=heading))
    return cells


def _standing(card: Scorecard, candidate: str) -> Cell:
    lines, rivals = [], card.dominated_by(candidate)
    limited = [objective for objective in card.objectives if objective.limit is not None]
    if candidate == card.best() and len(card.candidates) > 1:
        lines.append(element("div", "★ Best", "good"))
    elif not card.met(candidate):
        lines.append(element("div", "≈ Likely misses" if card.is_a_near_miss(candidate) else "✗ Misses a limit", "bad"))
    elif limited:
        is_close = any(card.score(candidate, objective.name).verdict == CLOSE for objective in limited)
        lines.append(element("div", "≈ Likely within" if is_close else "✓ Within limits", "good"))
    hint = f"At least as good on every objective: {'; '.join(rivals)}" if rivals else ""
    if rivals:
        lines.append(element("div", with_meaning("↓ Dominated", hint), "quiet"))
    return Cell(Html("".join(lines)), "standing", title=hint)
