"""The Robustness tab: the candidates under other operating models."""

import math
from collections.abc import Sequence
from typing import Any

import panel as pn

from omp.analysis.grid import fails
from omp.analysis.robustness import AS_PINNED, reweighted, robustness, standard_variants, with_weighted_mean
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.base.palette import OVER, WITHIN
from omp.meeting.exhibit import Exhibit
from omp.scenario.scenario import Scenario

from ...parts.exhibit_pane import ExhibitPane
from ...parts.markup import html_pane
from ...parts.number_field import NumberField
from ...parts.table import Cell, Row, table_html
from ...parts.view import View
from ...state.jobs import Job
from ...state.pins import settings_of
from ...state.store import Store

_HINT = "Tick some operating models and press Run. The pinned candidates are tested, or else the current scenario."
_TICKED = (AS_PINNED, "Fleet:")
_LOW_FIELD = ".bk-input { min-height: 24px; padding: 0 4px; }"


def _shaded(text: str, risk: float, limit: float) -> Cell:
    shade = OVER if fails(risk, limit) else WITHIN
    return Cell(text, "number", style="" if math.isnan(risk) else f"background:{shade};border:2px solid #fff")


def _table_html(exhibit: Exhibit) -> str:
    rows = []
    for (model, weight, *texts), risks in zip(exhibit.rows, with_weighted_mean(exhibit.data, "risk"), strict=True):
        cells = [_shaded(text, risk, exhibit.data["limit"]) for text, risk in zip(texts, risks, strict=True)]
        style, share = ("font-weight:700", "") if weight is None else ("", f"{weight:.0%}")
        rows.append(Row([model, Cell(share, "quiet"), *cells], style=style))
    return table_html(exhibit.header, rows)


class Robustness(View):
    """A form of operating models beside the table."""

    follows = ("meeting", "uploaded_models")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._job, self._pane = Job(store), ExhibitPane(store, _HINT)
        self._table = html_pane(css_classes=["robustness"], styles={"overflow-x": "auto"})
        self._species = pn.widgets.Select(options={"Sardine": "sardine", "Anchovy": "anchovy"}, width=110)
        self._hold = pn.widgets.Checkbox(label="At equal risk: tune β under each model", css_classes=["equal-risk"])
        self._weighted = pn.widgets.Checkbox(label="Weight the models by plausibility", css_classes=["weighted"])
        self._models = pn.Column(sizing_mode="stretch_both", styles={"overflow": "hidden auto", "min-height": "0"})
        self._rows: dict[str, tuple[Any, Any]] = {}
        self._variants: dict[str, dict] = {}
        self._basis: list[str] = []
        self._weighted.param.watch(self._reweigh, "value")

    def _subjects(self) -> Sequence[Scenario]:
        return self.store.meeting.candidates or [self.store.described()]

    def _identity(self) -> list[str]:
        return [scenario.name + settings_of(scenario) for scenario in self._subjects()]

    def redraw(self) -> None:
        subjects = self._subjects()
        self._hold.disabled = not any(scenario.applies(BETA) for scenario in subjects)
        variants = standard_variants(subjects, self.store.uploaded_models)
        if variants != self._variants:
            self._variants = variants
            self._models.objects = [pn.Row(*self._row(label), min_height=26, width=330) for label in variants]
        self._pane.remark("", stale=self._basis != self._identity())

    def _row(self, label: str) -> tuple[Any, Any]:
        if label not in self._rows:
            tick = pn.widgets.Checkbox(label=label, value=label.startswith(_TICKED), width=270, margin=(4, 0, 0, 10))
            weight = NumberField(value=1, width=56, margin=0, css_classes=["weight"], stylesheets=[_LOW_FIELD])
            weight.param.update(visible=self._weighted.value, disabled=not tick.value)
            weight.on_change(self._reweigh)
            tick.param.watch(lambda event: setattr(weight, "disabled", not event.new), "value")
            self._rows[label] = tick, weight
        return self._rows[label]

    def _weights(self, labels: Sequence[str]) -> list[float]:
        return [(self._rows[label][1].read() or 0) if self._weighted.value else 1 for label in labels]

    def _run(self, event: Any) -> None:
        variants = {label: values for label, values in self._variants.items() if self._rows[label][0].value}
        try:
            weights = self._weights(list(variants))
        except InputError as error:
            self.store.complain(str(error))
            return
        subjects, basis = self._subjects(), self._identity()
        species, hold = self._species.value, self._hold.value and not self._hold.disabled

        def done(exhibit: Exhibit) -> None:
            self._basis = basis
            self._show(exhibit)

        self._job.start(lambda progress: robustness(subjects, variants, weights, species, hold, progress), done)

    def _reweigh(self, *events: Any) -> None:
        for _, weight in self._rows.values():
            weight.visible = self._weighted.value
        if exhibit := self._pane.exhibit:
            try:
                self._show(reweighted(exhibit, self._weights(exhibit.data["axes"][0]["values"])))
                self.store.complain("")
            except InputError as error:
                self.store.complain(str(error))

    def _show(self, exhibit: Exhibit) -> None:
        self._table.object = _table_html(exhibit)
        self._pane.present(exhibit, self._table)
        self.redraw()

    def __panel__(self) -> pn.Row:
        run = pn.widgets.Button(label="Run", color="primary", on_click=self._run, width=70)
        form = pn.Column(
            pn.Row(self._species, run),
            self._hold,
            self._weighted,
            self._models,
            width=350,
            margin=(6, 0),
            sizing_mode="stretch_height",
            styles={"min-height": "0"},
        )
        result = pn.Column(self._job, self._pane, sizing_mode="stretch_both", styles={"min-width": "0"})
        return pn.Row(form, result, sizing_mode="stretch_both", styles={"min-height": "0"})
