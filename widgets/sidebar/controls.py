"""A control for any scenario key, made from its parameter's declaration."""

from html import escape
from typing import Any

import panel as pn
import param

from omp.base.settings import about
from omp.model.files.finding import model_names
from omp.rules.registry import rule_classes
from omp.scenario.scenario import Scenario

from ..parts.markup import html_pane
from ..state.store import Store

_FULL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 10)}
_LABELS = [":host { font-size: 14px; } .bk-input { font-size: 14px; min-height: 28px; }"]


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
        if isinstance(parameter, param.Number):
            self._field, layout = self._number(parameter)
        else:
            self._field = layout = self._other(parameter)
        self._layout = layout
        layout.css_classes = [f"key-{key.replace('.', '-')}"]
        self.reflect(store.scenario)
        for widget in (self._field,) if self._slider is None else (self._field, self._slider):
            widget.param.watch(self._edited, "value")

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
        for widget in (self._field,) if self._slider is None else (self._field, self._slider):
            widget.disabled = disabled

    def _edited(self, event: param.parameterized.Event) -> None:
        if self._showing:
            return
        value = event.new
        if event.obj is self._slider and isinstance(value, float):
            value = round(value, 10)  # without its binary dust, so that 0.167 here is --set's 0.167
        with pn.io.hold():
            if not self._store.change({self.key: value}):
                self.reflect(self._store.scenario)

    def _number(self, parameter: param.Number) -> tuple[Any, Any]:
        whole = isinstance(parameter, param.Integer)
        low, high = parameter.get_soft_bounds()
        bounded = low is not None and high is not None
        step = 1 if whole else parameter.step or ((high - low) / 100 if bounded else 0.1)
        kind: Any = pn.widgets.IntInput if whole else pn.widgets.FloatInput
        # The field has no bounds of its own: a value out of range gets a message, and isn't quietly clipped.
        field = kind(step=step, width=84, margin=0, align="center", placeholder="model's", stylesheets=_LABELS)
        label = html_pane(
            f'<span title="{escape(self._help)}" style="cursor:help">{escape(caption(parameter))}</span>',
            margin=(0, 4, 0, 0), align="center",
        )  # fmt: skip
        row = pn.Row(label, field, sizing_mode="stretch_width")
        if bounded and not parameter.allow_None and self.key not in ("seed", "sims"):
            kind = pn.widgets.IntSlider if whole else pn.widgets.FloatSlider
            self._slider = kind(
                start=low, end=high, step=step, show_value=False, bar_color="#0072B2",
                sizing_mode="stretch_width", margin=(0, 6),
            )  # fmt: skip
        return field, pn.Column(*([row] if self._slider is None else [row, self._slider]), **_FULL)

    def _other(self, parameter: param.Parameter) -> Any:
        common = {"label": caption(parameter), "stylesheets": _LABELS, **_FULL}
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
            options = {name: name for name in model_names()} | self._store.uploaded_models
            return (
                options
                if scenario.model.base in options.values()
                else options | {scenario.model.base: scenario.model.base}
            )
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
