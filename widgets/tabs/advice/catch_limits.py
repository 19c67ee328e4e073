"""The year's catch limits from the table, under every candidate side by side."""

from typing import Any

import panel as pn

from omp.advice.exhibits import limit_exhibits, side_by_side_exhibit
from omp.advice.limits.calculation import WORKING_HEADER
from omp.advice.limits.from_table import limits_year
from omp.advice.limits.inputs import YearInputs, asked_for, label
from omp.advice.limits.side_by_side import SideBySide, side_by_side
from omp.base.settings import checked

from ...parts.forms import note_html, offer
from ...parts.table import element
from ...state.store import Store
from .page import FULL, AdvicePage, figures_html, number_row, text_pane

_ABOUT = (
    "Every figure comes from the table. Once it has the year's recruit survey and the other mid-year columns, the "
    "final limits follow the initial ones. With no recruit survey, the initial ones stand. After a November with no "
    "survey, each candidate follows its fallback. Pin candidates to see them side by side."
)


class CatchLimitsPage(AdvicePage):
    """The inputs that the table doesn't hold, last year's proportion and a TAC's age, are asked for only if read."""

    how_to_read = (
        "Each candidate's TAC and TAB for one real year, worked out from the observed surveys step by step. "
        "Nothing here is simulated."
    )
    follows = ("meeting",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._compared: SideBySide | None = None
        self._fields = {
            name: number_row(name, label(name), YearInputs.param[name].doc or "", whole=name != "previous_proportion")
            for name in ("year", "previous_proportion", "tac_age")
        }
        self._whose = pn.widgets.Select(label="Show the working of", css_classes=["advice-working"], **FULL)
        self._whose.param.watch(self._show_working, "value")
        self._table, self._working = text_pane(css_classes=["advice-limits"]), text_pane()
        self._table.stylesheets = [*self._table.stylesheets, "td:first-child { min-width: 150px; }"]
        self.form.objects = [*self._fields.values(), self._whose, text_pane(note_html([_ABOUT]))]
        self.body.objects = [self._table, self._working]
        self.follow(*self._fields.values())

    def work_out(self) -> None:
        scenarios, table = self.rules(), self.store.meeting.observations
        self._offer_workings([scenario.name for scenario in scenarios])
        self._fields["year"].placeholder = str(usual_year := limits_year(table))
        year = self._fields["year"].read() or usual_year
        is_read = any(asked_for(scenario.rule, year).get("previous_proportion") for scenario in scenarios)
        self._fields["previous_proportion"].param.update(visible=is_read, placeholder="1")
        stands = any(scenario.rule.interval > 1 and scenario.rule.sardine.directed for scenario in scenarios)
        self._fields["tac_age"].param.update(visible=stands, placeholder="due")
        typed = {
            name: checked(YearInputs.param[name], label(name), field.value)
            for name, field in self._fields.items()
            if field.visible and field.read() is not None
        }
        asked = ([scenario.flat() for scenario in scenarios], table, typed)
        self.calculate(lambda progress: side_by_side(scenarios, table, typed), self._show, asked)

    def _offer_workings(self, names: list[str]) -> None:
        """A rule's working stays open when it is renamed, as it is by a change or a pin."""
        earlier, chosen = self._whose.values[1:], self._whose.value
        offer(self._whose, {"No candidate": ""} | {f"“{name}”": name for name in names})
        if chosen and chosen not in names and len(names) == len(earlier):
            self._whose.value = names[earlier.index(chosen)]

    def _show(self, compared: SideBySide) -> None:
        self._compared = compared
        header, rows = compared.table()
        self._table.object = figures_html(header, rows, ["", *[".3f"] * len(compared.names)])
        self._show_working()

    def _show_working(self, *events: Any) -> None:
        if self._compared is None or (events and (self.is_calculating or not self.body.visible)):
            return
        exhibits, self._working.object = [side_by_side_exhibit(self._compared)], ""
        if limits := self._compared.limits.get(self._whose.value):
            bound = [step.bound for step in limits.steps]
            self._working.object = (
                element("h2", f"Working under {limits.scenario.name}")
                + "".join(element("p", remark) for remark in (limits.inputs_text(), *limits.remarks()))
                + figures_html(WORKING_HEADER, limits.working(), ("", "", "", "", ".6g", ""), bound)
            )
            exhibits.append(limit_exhibits(limits)[1])
        self.present(exhibits[0].title, exhibits)
