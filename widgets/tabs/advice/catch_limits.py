"""This year's catch limits under the sidebar's rule, with their working."""

from html import escape

import panel as pn

from omp.advice.exhibits import limit_exhibits
from omp.advice.limits.calculation import WORKING_HEADER, MissingInputs, catch_limits
from omp.advice.limits.inputs import INPUTS, MID_YEAR, YearInputs, asked_for, label
from omp.analysis.compare import described
from omp.base.errors import InputError
from omp.base.settings import about, checked

from ...state.store import Store
from .page import AdvicePage, figures_html, heading, number_row, text_pane


class CatchLimitsPage(AdvicePage):
    """The form shows only what the rule and its flags can use."""

    follows = ("scenario",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._fields, self._rows = {}, {}
        for name in INPUTS:
            parameter = YearInputs.param[name]
            unit = about(parameter, "unit") if name in MID_YEAR else None
            words = f"{label(name)} ({unit})" if unit else label(name)
            self._fields[name], self._rows[name] = number_row(name, words, parameter.doc or "", whole=name == "year")
        self._mid_year = pn.widgets.Checkbox(
            label="Revise after the recruit survey", css_classes=["advice-mid-year"], margin=(10, 8, 4, 8)
        )
        self._tables = text_pane()
        self.form.objects = [
            heading("January (masses in thousand t)"),
            *(row for name, row in self._rows.items() if name not in MID_YEAR),
            self._mid_year,
            *(self._rows[name] for name in MID_YEAR),
        ]
        self.body.objects = [self._tables]
        self.follow(self._mid_year, *self._fields.values())

    @pn.io.hold()
    def redraw(self) -> None:
        beside_the_rule = [key for key in self.store.scenario.flat() if not key.startswith("rule.")]
        scenario = described(self.store.scenario, self.store.meeting.candidates, beside_the_rule)
        asked = asked_for(scenario.rule, self._fields["year"].value)
        self._mid_year.visible = any(name in asked for name in MID_YEAR)
        revise = self._mid_year.visible and self._mid_year.value
        shown = [name for name in asked if revise or name not in MID_YEAR]
        for name, row in self._rows.items():
            row.visible = name in shown
            self._fields[name].placeholder = "" if asked.get(name) else "optional"
        try:
            values = {name: checked(YearInputs.param[name], label(name), self._fields[name].value) for name in shown}
            limits = catch_limits(scenario, YearInputs(**values), revise)
        except InputError as error:
            self.refuse(str(error), "" if isinstance(error, MissingInputs) else "bad")
            return
        self._tables.object = (
            figures_html(*limits.table(), ("", ".3f", ".3f"))
            + "".join(f"<p>{escape(remark)}</p>" for remark in limits.remarks())
            + "<h2>Working</h2>"
            + figures_html(
                WORKING_HEADER, limits.working(), ("", "", "", "", ".6g", ""), (s.bound for s in limits.steps)
            )
        )
        self.present(f"{'Final' if revise else 'Initial'} catch limits under {scenario.name}", limit_exhibits(limits))
