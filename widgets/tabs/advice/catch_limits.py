"""This year's catch limits under the sidebar's rule, with their working."""

from html import escape

import panel as pn

from omp.advice.exhibits import limit_exhibits
from omp.advice.limits.calculation import WORKING_HEADER, MissingInputs, catch_limits
from omp.advice.limits.inputs import INPUTS, MID_YEAR, YearInputs, asked_for, label
from omp.base.settings import about, checked
from omp.scenario.naming import described

from ...parts.markup import heading
from ...state.store import Store
from .page import AdvicePage, figures_html, number_row, text_pane


class CatchLimitsPage(AdvicePage):
    """The form shows only what the rule and its flags can use."""

    follows = ("scenario",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._fields = {}
        for name in INPUTS:
            parameter = YearInputs.param[name]
            unit = about(parameter, "unit") if name in MID_YEAR else None
            words = f"{label(name)} ({unit})" if unit else label(name)
            self._fields[name] = number_row(name, words, parameter.doc or "", whole=name == "year")
        self._mid_year = pn.widgets.Checkbox(
            label="Revise after the recruit survey", css_classes=["advice-mid-year"], margin=(10, 8, 4, 8)
        )
        self._tables = text_pane()
        self.form.objects = [
            heading("January (masses in thousand t)"),
            *(field for name, field in self._fields.items() if name not in MID_YEAR),
            self._mid_year,
            *(self._fields[name] for name in MID_YEAR),
        ]
        self.body.objects = [self._tables]
        self.follow(self._mid_year, *self._fields.values())

    def work_out(self) -> None:
        beside_the_rule = [key for key in self.store.scenario.flat() if not key.startswith("rule.")]
        scenario = described(self.store.scenario, self.store.meeting.candidates, beside_the_rule)
        asked = asked_for(scenario.rule, self._fields["year"].value)
        self._mid_year.visible = any(name in asked for name in MID_YEAR)
        revise = self._mid_year.visible and self._mid_year.value
        shown = [name for name in asked if revise or name not in MID_YEAR]
        for name, field in self._fields.items():
            field.param.update(visible=name in shown, placeholder="" if asked.get(name) else "optional")
        values = {name: checked(YearInputs.param[name], label(name), self._fields[name].read()) for name in shown}
        try:
            limits = catch_limits(scenario, YearInputs(**values), revise)
        except MissingInputs as error:
            self.refuse(str(error), tone="")
            return
        table = figures_html(*limits.table(), ("", ".3f", ".3f"))
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in limits.remarks())
        bound = [step.bound for step in limits.steps]
        working = figures_html(WORKING_HEADER, limits.working(), ("", "", "", "", ".6g", ""), bound)
        self._tables.object = f"{table}{remarks}<h2>Working</h2>{working}"
        self.present(f"{'Final' if revise else 'Initial'} catch limits under {scenario.name}", limit_exhibits(limits))
