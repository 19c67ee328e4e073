"""A control for any scenario key, made from its parameter's declaration."""

from typing import Any

import panel as pn
import param

from omp.base.palette import BLUE
from omp.base.settings import about
from omp.rules.registry import rule_classes
from omp.scenario.scenario import Scenario

from ..parts.forms import model_options
from ..parts.number_field import NumberField
from ..state.store import Store

FULL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 10)}
_SLIDER: dict[str, Any] = FULL | {"show_value": False, "bar_color": BLUE, "margin": (0, 6)}
LABELS = [":host, .bk-input, .bk-btn { font-size: 14px; } .bk-input { min-height: 28px; }"]


def caption(parameter: param.Parameter) -> str:
    """A setting in words, with its symbol and unit."""
    symbol, unit = about(parameter, "symbol"), about(parameter, "unit")
    return str(parameter.label) + (f" {symbol}" if symbol else "") + (f" ({unit})" if unit else "")


class Control(pn.viewable.Viewer):
    """Shows one key of the store's scenario and sets it. It hides while the key can't change the result."""

    def __init__(self, store: Store, key: str) -> None:
        super().__init__()
        self._store, self.key, self._showing = store, key, False
        self._parameter = parameter = store.scenario.parameter(key)
        self._help = f"{parameter.doc or ''} Key: {key}".strip()
        self._slider: Any = None
        self._field: Any
        if isinstance(parameter, param.Number):
            self._layout = self._number(parameter)
        else:
            self._field = self._layout = self._other(parameter)
            self._field.param.watch(self._edited, "value")
        self._layout.css_classes = [f"key-{key.replace('.', '-')}"]
        self.reflect(store.scenario)

    def reflect(self, scenario: Scenario) -> None:
        """Take the value, and whether to appear at all, from a scenario."""
        self._showing = True
        try:
            value = scenario.get(self.key)
            self._layout.visible = scenario.applies(self.key)
            if (options := self._options(scenario)) is not None:
                self._field.param.update(options=options, value=value)
            else:
                self._field.value = value
            if self._slider is not None and abs(self._slider.value - value) > 1e-9:
                start, end = min(self._slider.start, value), max(self._slider.end, value)
                self._slider.param.update(start=start, end=end, value=value)
        finally:
            self._showing = False

    def disable(self, disabled: bool) -> None:
        """Grey the control out while something else sets its key."""
        self._field.disabled = disabled
        if self._slider is not None:
            self._slider.disabled = disabled

    def _edited(self, event: param.parameterized.Event, *others: Any) -> None:
        if self._showing or (isinstance(event.obj, NumberField) and event.obj.refusal):
            return
        value = event.obj.value
        if event.obj is self._slider and isinstance(value, float):
            value = round(value, 10)  # without its binary dust, so that 0.167 here is --set's 0.167
        with pn.io.hold():
            if not self._store.change({self.key: value}):
                self.reflect(self._store.scenario)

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
            kind = pn.widgets.IntSlider if whole else pn.widgets.FloatSlider
            self._slider = kind(start=low, end=high, step=step, **_SLIDER)
            self._slider.param.watch(self._edited, "value")
            layout.append(self._slider)
        return layout

    def _other(self, parameter: param.Parameter) -> Any:
        common = {"label": caption(parameter), "stylesheets": LABELS, **FULL}
        if isinstance(parameter, param.Boolean):
            return pn.widgets.Checkbox(**common | {"margin": (7, 10)})
        if self._options(self._store.scenario) is not None:
            return pn.widgets.Select(description=self._help, **common)
        kind = pn.widgets.TextInput if isinstance(parameter, param.String) else pn.widgets.LiteralInput
        return kind(description=self._help, **common)

    def _options(self, scenario: Scenario) -> dict[str, Any] | None:
        if self.key == "rule.kind":
            return {rule.title or key: key for key, rule in rule_classes().items()}
        if self.key == "model.base":
            return model_options(self._store, scenario)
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
