"""Editing the meeting's operating models and their weights."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

import panel as pn

from omp.analysis.robustness_tests import robustness_tests
from omp.base.errors import InputError
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.shared_model import shared_settings
from omp.meeting.terms import BASE, WeightedModel
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text

from ...parts.forms import note_html, offer
from ...parts.layout import wide_column
from ...parts.markup import heading, html_pane
from ...parts.number_field import NumberField
from ...parts.spoken import spoken
from ...parts.view import View
from ...state.store import Store
from .aim_form import TIGHT
from .anchovy_notice import AnchovyNotice
from .listed_rows import ListedRow, ListedRows
from .terms_bar import ReadyModels, TermsFile

_HOW = (
    "Every candidate runs on each of these models, and the scorecard pools them by weight. A model with a weight of 0 "
    "is a robustness test: it is shown, but not pooled. Whatever a model doesn't set, it takes from the sidebar. "
    "The sizes of the ready-made stresses and troubles are illustrative: none is estimated from data."
)
_NONE = "No models are listed, so every candidate runs on the sidebar's model alone."
_FOLLOWING = WeightedModel("The sidebar's model")
_YEARS = ("model.years", "model.statistics_from", "model.statistics_to")


def _nature(scenario: Scenario) -> dict[str, Any]:
    """All that makes a scenario's model, but for the years, which every listed model should share."""
    shared = shared_settings(scenario)
    return {key: value for key, value in shared.items() if key.startswith("model.") and key not in _YEARS}


def _settings_words(settings: dict[str, Any]) -> list[str]:
    """A model's file, and its settings. One that has them all names only those that aren't the defaults."""
    usual = Scenario()
    defaults = _nature(usual)
    is_whole = settings.keys() >= defaults.keys()
    words = [PureWindowsPath(settings[BASE]).name] if BASE in settings else []
    for key, value in settings.items():
        if key != BASE and not (is_whole and value == usual.get(key)):
            words.append(f"{setting_label(usual, key)}: {value_text(usual, key, value)}")
    return words


class _ModelRow(ListedRow):
    kind = "model"

    def inputs(self) -> list[Any]:
        self._weight = NumberField(value=self.member.weight, width=70, css_classes=["weight"], **TIGHT)
        spoken(self._weight, "Weight")
        self._weight.on_change(self.edited)
        self._settings = "; ".join(_settings_words(dict(self.member.settings))) or "As in the sidebar"
        return [self._weight]

    def read(self) -> WeightedModel:
        if (weight := self._weight.read()) is None:
            raise InputError("Type a weight, or 0 for a robustness test.")
        return WeightedModel((self.name.value or "").strip(), weight, self.member.settings)

    def about(self, meeting: Meeting) -> str:
        share = self.member.weight / sum(model.weight for model in meeting.models)
        return f"{100 * share:.3g}% of the weight. {self._settings}" if share else f"A test. {self._settings}"

    def members(self, meeting: Meeting) -> Sequence[WeightedModel]:
        return meeting.terms.models

    def with_members(self, meeting: Meeting, members: Sequence[WeightedModel]) -> Meeting:
        return meeting.with_models(members)


class ModelsPage(View):
    """The reference set, and the robustness tests beside it."""

    follows = ("meeting", "uploaded_models")
    how_to_read = "Each row is an operating model: one view of how the stocks, the surveys and the fleet may behave."

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._rows, self._note = ListedRows(store, _ModelRow), html_pane()
        self._test = pn.widgets.Select(label="A robustness test", width=300, css_classes=["new-test"])
        self._tests: dict[str, dict[str, Any]] = {}
        self._clear = pn.widgets.Button(label="Remove all", on_click=self._remove_all)

    def redraw(self) -> None:
        meeting = self.store.meeting
        self._rows.present(meeting.terms.models)
        self._note.object = note_html([_HOW if meeting.terms.models else _NONE])
        self._clear.visible = bool(meeting.terms.models)
        self._tests = robustness_tests(meeting.scenario, self.store.uploaded_models)
        offer(self._test, {label: label for label in self._tests})

    def _add(self, model: WeightedModel, listed: Sequence[WeightedModel]) -> None:
        named = replace(model, name=unused_name(model.name, (other.name for other in listed)))
        self.store.edit("model", lambda meeting: meeting.with_models([*listed, named]))

    def _add_sidebars(self, event: Any) -> None:
        """It takes every setting, or else the next change in the sidebar would change it too."""
        if self.store.is_as_shown("No model was added."):
            settings = _nature(self.store.scenario)
            model = WeightedModel("; ".join(_settings_words(settings))[:100], 1, settings)
            self._add(model, self.store.meeting.terms.models)

    def _add_test(self, event: Any) -> None:
        test = WeightedModel(self._test.value[:100], 0, self._tests[self._test.value])
        self._add(test, self.store.meeting.terms.models or [_FOLLOWING])

    def _remove_all(self, event: Any) -> None:
        self.store.edit("remove", lambda meeting: meeting.with_terms(replace(meeting.terms, name="", models=())))

    def __panel__(self) -> pn.Column:
        sidebars = pn.widgets.Button(label="Add the sidebar's model", on_click=self._add_sidebars, align="end")
        test = pn.widgets.Button(label="Add the test", on_click=self._add_test, align="end", margin=(5, 0))
        adding = pn.Row(ReadyModels(self.store), sidebars, self._test, test)
        saving = heading("The terms file"), TermsFile(self.store)
        return wide_column(adding, AnchovyNotice(self.store), self._note, self._rows, self._clear, *saving)
