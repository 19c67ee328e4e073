"""A control for any scenario key, made from its parameter's declaration."""

from typing import Any

import panel as pn
import param

from omp.analysis.holding import held_objectives
from omp.analysis.tuning import ALPHA, BETA
from omp.base.errors import InputError
from omp.base.palette import BLUE
from omp.base.settings import YearList, about, checked
from omp.meeting.meeting import Meeting
from omp.meeting.shared_model import is_shared
from omp.meeting.terms import BASE
from omp.rules.registry import rule_classes
from omp.rules.slots import SLOTS
from omp.scenario.scenario import Scenario

from ..parts.forms import model_groups
from ..parts.layout import wide_column
from ..parts.markup import html_pane
from ..parts.number_field import NumberField
from ..parts.slider import DecimalSlider, WholeSlider
from ..parts.table import element
from ..state.store import Store

FULL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 10)}
_SLIDER: dict[str, Any] = FULL | {"show_value": False, "tooltips": False, "bar_color": BLUE, "margin": (0, 6)}
LABELS = [":host, .bk-input, .bk-btn { font-size: 14px; } .bk-input { min-height: 28px; }"]
FOLD_STYLE = """
.bk-btn { text-align: left; font-size: 14px; background: none !important; border: 0; box-shadow: none !important; }
"""


def _beyond_the_model(scenario: Scenario, key: str) -> str:
    """Why a setting of a two-component model can't act, when no other control could make it."""
    if key != "model.south_spawner_share" or scenario.model.operating().info.components != 2:
        return ""
    return scenario.why_idle(key)


def _reach(meeting: Meeting, key: str) -> str:
    """What the meeting's terms keep a key from acting on."""
    scenario, terms, held = meeting.scenario, meeting.terms, meeting.held_keys
    if terms.fixes(key):
        return "Doesn't reach the scorecard or Hold risk: the meeting's models set their own."
    tuned = ALPHA if key.startswith("risk.anchovy_") else BETA
    if key.startswith("risk.") and held_objectives(scenario, terms, {tuned, *held})[tuned] in terms.objectives:
        return "Doesn't reach the scorecard or Hold risk: the meeting's objectives have their own limits."
    if key.startswith("risk.") and terms.objectives:
        return "Doesn't reach the scorecard: the meeting lists its own objectives."
    setting = sum(key in model.settings for model in terms.models)
    return f"On the scorecard, {setting} of the {len(terms.models)} models set their own." if setting else ""


def caption(parameter: param.Parameter) -> str:
    """A setting in words, with its symbol and unit."""
    symbol, unit = about(parameter, "symbol"), about(parameter, "unit")
    unbroken_unit = unit.replace(" ", "\u00a0") if unit else ""
    return str(parameter.label) + (f" {symbol}" if symbol else "") + (f" ({unbroken_unit})" if unit else "")


class Control(pn.viewable.Viewer):
    """Shows one key of the store's scenario and sets it.

    It hides while other settings leave the key with nothing to do. If the operating model is what can't support it, it
    is disabled, with the reason. It is disabled too while Hold risk sets it.
    """

    def __init__(self, store: Store, key: str) -> None:
        super().__init__()
        self._store, self.key, self._showing = store, key, False
        self._parameter = parameter = store.scenario.parameter(key)
        self._help = f"{parameter.doc or ''} Key: {key}".strip()
        self._slider: Any = None
        self._reason: Any = None
        self._field: Any
        if isinstance(parameter, param.Number):
            self._layout = self._number(parameter)
        else:
            self._field = self._layout = self._other(parameter)
            if is_shared(key) or isinstance(self._field, pn.widgets.TextInput):  # it may need a note beneath it
                self._layout = wide_column(self._field, margin=0)
            self._field.param.watch(self._edited, "value")
        self._layout.css_classes = [f"key-{key.replace('.', '-')}"]
        self.reflect(store.scenario)

    def reflect(self, scenario: Scenario) -> None:
        """Take the value, and whether to appear at all, from a scenario."""
        self._showing = True
        try:
            value = scenario.get(self.key)
            reason = _beyond_the_model(scenario, self.key)
            self._layout.visible = scenario.applies(self.key) or bool(reason)
            is_in_play = self._layout.visible and not reason
            self._show_reason(scenario.why_idle(self.key) if is_in_play else reason, disabled=bool(reason))
            if not self._layout.visible or self._field.disabled:
                self._store.withdraw(self.key)
            if self.key in self._store.refused:  # what was typed stays, to be mended
                return
            if self.key == BASE:
                self._field.param.update(groups=model_groups(self._store, scenario), value=value)
            elif (options := self._options(scenario)) is not None:
                self._field.param.update(options=options, value=value)
            else:
                self._field.value = value
            if self._slider is not None and abs(self._slider.value - value) > 1e-9:
                start, end = min(self._slider.start, value), max(self._slider.end, value)
                self._slider.param.update(start=start, end=end, value=value)
        finally:
            self._showing = False

    def _show_reason(self, reason: str, disabled: bool) -> None:
        self._field.disabled = disabled or self.key in self._store.meeting.held_keys
        if self._slider is not None:
            self._slider.disabled = self._field.disabled
        is_number = isinstance(self._field, NumberField)
        is_typed = is_number or isinstance(self._field, pn.widgets.TextInput)
        note = f"No effect: {reason}." if reason and is_typed else _reach(self._store.meeting, self.key)
        if is_number or self.key not in self._store.refused:
            self._show_note(note, "quiet idle")

    def _show_note(self, note: str, classes: str) -> None:
        if note and self._reason is None:
            self._reason = html_pane(margin=0 if isinstance(self._field, NumberField) else (0, 10))
            self._layout.append(self._reason)
        if self._reason is not None:
            self._reason.param.update(object=element("div", note, classes), visible=bool(note))

    def _edited(self, event: param.parameterized.Event, *others: Any) -> None:
        if self._showing:
            return
        if not self._is_usable(event.obj):
            self._store.refuse(self.key, str(self._parameter.label))
            return
        value = event.obj.value
        if event.obj is self._slider and isinstance(value, float):
            value = round(value, 10)  # without its binary dust, so that 0.167 here is --set's 0.167
        drag = self._slider if event.obj is self._slider else None
        with pn.io.hold():
            if not self._store.change({self.key: value}, f"change to “{self._parameter.label}”", drag):
                self._store.withdraw(self.key)
                self.reflect(self._store.scenario)

    def _is_usable(self, field: Any) -> bool:
        """What is typed and can't be used, such as a number out of range, stays in its field and is refused there."""
        if isinstance(field, pn.widgets.TextInput):
            try:
                checked(self._parameter, "It", field.value)
            except InputError as error:
                self._show_note(f"Not used: {error}", "refusal")
                return False
        if not isinstance(field, NumberField):
            return True
        if not field.refusal:
            try:
                checked(self._parameter, "It", field.value)
            except InputError as error:
                field.refuse("It needs a number." if field.value is None else str(error))
        return not field.refusal

    def _number(self, parameter: param.Number) -> Any:
        whole = isinstance(parameter, param.Integer)
        low, high = parameter.get_soft_bounds()
        bounded = low is not None and high is not None
        step = 1 if whole else parameter.step or ((high - low) / 100 if bounded else 0.1)
        words = {"caption": caption(parameter), "tip": self._help, "placeholder": "model's"}
        self._field = NumberField(whole=whole, step=step, margin=0, stylesheets=LABELS, **words)
        self._field.on_change(self._edited)
        layout = pn.Column(self._field, **FULL)
        if bounded and not parameter.allow_None and self.key not in ("seed", "sims"):
            kind = WholeSlider if whole else DecimalSlider
            self._slider = kind(start=low, end=high, step=step, **_SLIDER)
            self._slider.param.watch(self._edited, "value")
            self._slider.param.watch(self._released, "value_throttled", precedence=1)  # after its last value
            layout.append(self._slider)
        return layout

    def _released(self, event: Any) -> None:
        if not self._showing:
            self._store.release()

    def _other(self, parameter: param.Parameter) -> Any:
        common = {"label": caption(parameter), "stylesheets": LABELS, **FULL}
        if isinstance(parameter, param.Boolean):
            return pn.widgets.Checkbox(**common | {"margin": (7, 10)})
        if self.key == BASE or self._options(self._store.scenario) is not None:
            return pn.widgets.Select(description=self._help, **common)
        if isinstance(parameter, YearList):
            common["placeholder"] = "None. For example: 2021, 2024-2026"
        kind = pn.widgets.TextInput if isinstance(parameter, param.String) else pn.widgets.LiteralInput
        return kind(description=self._help, **common)

    def _options(self, scenario: Scenario) -> dict[str, Any] | None:
        for slot in SLOTS:
            if self.key == slot.kind_key:
                return {rule.title or key: key for key, rule in rule_classes(slot).items()}
        if not isinstance(self._parameter, param.Selector):
            return None
        options = dict(self._parameter.get_range())
        if self.key in ("model.movement", "model.recruitment"):
            hypothesis = self.key.removeprefix("model.")
            own = getattr(scenario.model.operating().info, hypothesis)
            offered = scenario.model.recruitments() if hypothesis == "recruitment" else options.values()
            own_words = next(words for words, value in options.items() if value == own)
            return {
                f"Model's own: {own_words}" if value == "as-model" else words: value
                for words, value in options.items()
                if value in offered or value == scenario.get(self.key)
            }
        return options

    def __panel__(self) -> Any:
        return self._layout
