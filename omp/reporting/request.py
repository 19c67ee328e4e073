"""What ``omp report`` and ``omp.report`` are asked for, checked and made ready to be written up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from omp.analysis.grid import Axis, Grid
from omp.base.errors import InputError
from omp.base.plain import plain
from omp.meeting.meeting import Meeting
from omp.meeting.report_plan import SECTIONS, USUAL_SECTIONS, ReportPlan
from omp.reporting.findings import findings_of
from omp.reporting.slider_grid import SliderGrid, plan_sliders, slider_notes
from omp.reporting.sources import Opened


@dataclass(frozen=True)
class Request:
    """What is None stays as the meeting has it."""

    details: Mapping[str, str | None] = field(default_factory=dict)
    """Any of the meeting's ``title``, ``author``, ``date`` and ``notes``."""
    baseline: str | None = None
    sections: Sequence[str] | None = None
    """Names from ``SECTIONS``, among which "usual" and "all" stand for several."""
    statistics: Sequence[str] | None = None
    appendix: bool | None = None
    findings: str | None = None
    """Wording for the numbers as they now are. An empty text brings back the sentences made from them."""
    axes: Sequence[Axis | str] = ()
    hold_risk: bool = False
    no_grid: bool = False

    def __post_init__(self) -> None:
        for name, text in {**self.details, "findings": self.findings}.items():
            if text is not None and not isinstance(text, str):
                raise InputError(f"`{name}` must be text.")
        if not all(isinstance(name, str) for name in self.sections or ()):
            raise InputError("`sections` must be a list of names.")


def axes_of(vary: Any) -> list[Axis]:
    """Sliders from a script's mapping of each setting to its values."""
    usage = '`vary` gives each setting its values, as in {"rule.beta": [0.1, 0.15, 0.2]}.'
    if not isinstance(vary, Mapping | None):
        raise InputError(usage)
    axes = []
    for key, values in (vary or {}).items():
        if not isinstance(key, str) or isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(usage)
        axes.append(Axis(key, tuple(plain(list(values)))))
    return axes


@dataclass(frozen=True)
class Prepared:
    """What a report is built from."""

    meeting: Meeting
    grid: Grid | SliderGrid | None
    notes: list[str]
    """Caveats for the report itself."""
    remarks: list[str]
    """What only its maker needs to be told."""


def prepare(opened: Opened, changes: Mapping[str, Any], request: Request) -> Prepared:
    """Apply a request to the meeting that its sources hold."""
    given: dict[str, Any] = {name: text for name, text in request.details.items() if text is not None}
    meeting = replace(opened.meeting, report_plan=_planned(opened.meeting.report_plan, request), **given)
    if request.baseline is not None:
        meeting = meeting.with_baseline(opened.name_now(request.baseline))

    notes, plan = list(opened.warnings), None
    if request.axes:
        plan = plan_sliders(meeting, request.axes, request.hold_risk).keeping(changes)
    elif opened.axes and not request.no_grid:
        try:
            plan = plan_sliders(meeting, opened.axes, opened.hold_risk)
        except InputError as error:
            notes.append(f"The earlier report's sliders are left out. {error}")
        else:
            plan = plan.keeping({**opened.kept, **changes})
    grid = None if request.no_grid else plan or opened.sliders

    remarks = slider_notes(meeting, plan.hold_risk) if plan else []
    sections = meeting.report_plan.sections
    if grid and "sliders" not in sections:
        grid, remarks = None, ["The sliders have no effect, because the report's sections leave out 'sliders'."]
    if request.statistics and "statistics" not in sections:
        remarks.append("The chosen statistics are only in the appendix, because the sections leave out 'statistics'.")
    if request.details.get("notes") and "notes" not in sections:
        remarks.append("The notes have no effect, because the report's sections leave out 'notes'.")
    if request.findings is not None:
        meeting = replace(meeting, report_plan=findings_of(meeting).reworded(meeting.report_plan, request.findings))
    return Prepared(meeting, grid, notes, [*remarks, *filter(None, [opened.confirmation])])


def _planned(plan: ReportPlan, request: Request) -> ReportPlan:
    if request.sections is not None:
        several = {"usual": USUAL_SECTIONS, "all": tuple(SECTIONS), "none": ()}
        names = (name for asked in request.sections for name in several.get(asked, [asked]))
        plan = replace(plan, sections=tuple(dict.fromkeys(names)))
    if request.statistics is not None:
        plan = replace(plan, statistics=() if list(request.statistics) == ["usual"] else tuple(request.statistics))
    return plan if request.appendix is None else replace(plan, appendix=request.appendix)
