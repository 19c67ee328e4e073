"""A question as a sentence with blanks to fill."""

from collections.abc import Callable
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.model.settings import ModelSettings
from omp.projection.variables import VARIABLES
from omp.stats.question_notes import next_years
from omp.stats.questions import OF_THE_VARIABLE, Question, has_components, is_event, level_variables
from omp.stats.variable_words import variable_menu, variable_words
from omp.stats.wording import years_text

from ...parts.forms import offer
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.number_field import NumberField
from ...parts.spoken import spoken
from ...parts.table import element
from .aim_form import TIGHT

_SUMMARIES = {
    "chance that, at least once,": "ever",
    "share of years in which": "share",
    "chance, in the worst year, that": "worst-year",
    "median wait until": "years-until",
    "mean of": "mean",
    "median of": "median",
}
_AREAS = {"on both coasts": "", "in the west": "west", "in the south": "south"}
_BLANKS = {
    "summary": "Kind of answer",
    "variable": "Quantity",
    "area": "Coast",
    "side": "Below or above",
    "against": "Compared with",
    "level": "Level",
    "span": "Years",
    "first": "First year",
    "last": "Last year",
}
_NEXT, _USUAL, _CHOSEN = "next", "usual", "chosen"


def sentence_words(words: str) -> pn.pane.HTML:
    """Words between the blanks of a sentence."""
    text = element("span", words, style="white-space:nowrap;font-size:15px")
    return html_pane(text, sizing_mode=None, margin=(8, 3, 0, 3))


class QuestionForm(pn.viewable.Viewer):
    """It starts as the chance of a TAC under 20 in the next three years. Blanks that don't apply are hidden."""

    def __init__(self, changed: Callable[..., None]) -> None:
        super().__init__()
        self._changed = changed

        def menu(name: str, options: dict[str, str], width: int) -> pn.widgets.Select:
            select = pn.widgets.Select(options=options, width=width, css_classes=[f"ask-{name}"], **TIGHT)
            select.param.watch(self._edited, "value")
            return spoken(select, _BLANKS[name])

        def number(name: str, **options: Any) -> NumberField:
            field = NumberField(width=70, css_classes=[f"ask-{name}"], **options, **TIGHT)
            field.on_change(self._edited)
            return spoken(field, _BLANKS[name])

        self._summary, self._variable = menu("summary", _SUMMARIES, 235), menu("variable", variable_menu(), 330)
        self._area = menu("area", _AREAS, 135)
        self._side = menu("side", {"is below": "below", "is above": "above"}, 100)
        self._against, self._level = menu("against", {"the level": ""}, 200), number("level", value=20)
        self._unit, self._to = sentence_words(""), sentence_words("to")
        self._span = menu("span", {"in the next three years": _NEXT}, 275)
        self._first, self._last = number("first", whole=True), number("last", whole=True)
        self._next_years = (0, 0)
        self._fit()

    def follow(self, model: ModelSettings) -> None:
        """Take the meaning of "the next three years" from a model."""
        self._next_years = next_years(model)
        spans = {
            f"in the next three years, {years_text(self._next_years)}": _NEXT,
            "in all the statistics' years": _USUAL,
            "in the years from": _CHOSEN,
        }
        offer(self._span, spans)

    def question(self) -> Question:
        """The question as it stands, or an ``InputError`` that says what it lacks."""
        condition: dict[str, Any] = {}
        if self._side.visible:
            level = self._against.value or self._level.read()
            if level is None:
                raise InputError("Type the level.")
            condition[self._side.value] = level
        years = self._next_years if self._span.value == _NEXT else None
        if self._span.value == _CHOSEN:
            years = self._first.read(), self._last.read()
            if None in years:
                raise InputError("Type the first and the last year.")
        area = self._area.value if self._area.visible else ""
        return Question(self._variable.value, self._summary.value, area or None, years=years, **condition)

    def _edited(self, *events: Any) -> None:
        with pn.io.hold():
            if events[0].obj is self._span and self._first.value is None and self._last.value is None:
                self._first.value, self._last.value = self._next_years
            self._fit()
            self._changed()

    def _fit(self) -> None:
        variable = self._variable.value
        has_level = self._summary.value not in OF_THE_VARIABLE and not is_event(variable)
        others = {variable_words(name).replace("total ", ""): name for name in level_variables(variable)}
        offer(self._against, {"the level": ""} | others)
        self._area.visible = has_components(variable)
        self._side.visible = self._against.visible = has_level
        self._level.visible = self._unit.visible = has_level and not self._against.value
        unit = VARIABLES[variable].unit
        self._unit.object = sentence_words("" if unit == "1" else unit).object
        self._first.visible = self._to.visible = self._last.visible = self._span.value == _CHOSEN

    def __panel__(self) -> pn.Column:
        subject = pn.Row(sentence_words("What is the"), self._summary, self._variable, self._area)
        years = self._span, self._first, self._to, self._last, sentence_words("?")
        return wide_column(subject, pn.Row(self._side, self._against, self._level, self._unit, *years))
