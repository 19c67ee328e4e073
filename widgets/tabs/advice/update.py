"""Bringing the sidebar's operating model up to the table's last November."""

from pathlib import Path
from typing import Any

import panel as pn

from omp.advice.kept_update import update_and_keep
from omp.base.progress import Progress
from omp.meeting.meeting import unused_name
from omp.model.files.finding import load_model

from ...parts.forms import note_html
from ...parts.table import element
from ...state.store import Store
from .page import FULL, AdvicePage, figures_html, text_pane
from .updated import STALE, latest_update, model_before_update

_FROM_TAC = "Take a missing catch from the TAC"
_ABOUT = (
    "The update carries the sidebar's model through the table's catches, and conditions it on the table's surveys "
    "of both species. Projections then start from the last November."
)


class UpdatePage(AdvicePage):
    """Nothing runs until the button is pressed, and the meeting's model changes only with a second click."""

    how_to_read = (
        "The operating model is carried through the observed years, favouring the draws that fit the surveys. "
        "Few effective draws mean a surprise."
    )
    follows = ("meeting", "uploaded_models")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._from_tac = pn.widgets.Checkbox(label=_FROM_TAC, css_classes=["advice-from-tac"], margin=(4, 8))
        self._start = pn.widgets.Button(label="Update", color="primary", on_click=self._update, **FULL)
        self._use = pn.widgets.Button(color="primary", on_click=self._use_it, visible=False, **FULL)
        self._standing, self._tables = text_pane(css_classes=["advice-standing"]), text_pane()
        self.form.objects = [text_pane(note_html([_ABOUT])), self._from_tac, self._start, self._use, self._standing]
        self.body.objects = [self._tables]

    def work_out(self) -> None:
        update, meeting = latest_update(self.store), self.store.meeting
        self._use.visible = update is not None
        if update is None:
            self._standing.object = ""
            if not self.is_calculating:
                self.refuse("Give the table this year's surveys and catches, and press Update.", tone="")
            return
        in_use = update.path == meeting.scenario.model.base
        self._use.param.update(
            label="This is the meeting's model" if in_use else "Use it as the meeting's model", disabled=in_use
        )
        listed = ["The terms list their own models, so the scorecard stays on those."]
        standing = note_html(listed) if meeting.terms.fixes("model.base") else ""
        self._standing.object = (
            element("p", STALE, "bad") + standing if update.is_stale(meeting.observations) else standing
        )
        if self.is_calculating:
            return
        biomass, checks = update.exhibits
        outside = (row[-1] != "inside" for row in checks.rows)
        self._tables.object = (
            figures_html(biomass.header, biomass.rows, ("", ".0f", ".0f", ".0f"))
            + element("h2", checks.title)
            + figures_html(checks.header, checks.rows, ("", "", "g", ".1f", ".1f", ".1f", ".1f", ""), outside)
        )
        self.present(biomass.caption, update.exhibits)

    def _update(self, event: Any) -> None:
        store, from_tac = self.store, self._from_tac.value
        scenario, table = store.scenario, store.meeting.observations

        def work(progress: Progress) -> Path:
            before = scenario.changed({"model.base": model_before_update(store, scenario.model.base)})
            path = update_and_keep(before, table, from_tac, progress)
            load_model(store.access.model_path(str(path)))  # now, so that the event loop finds it in the cache
            return path

        def done(path: Path) -> None:
            label = unused_name(path.name, store.uploaded_models)
            store.uploaded_models = store.uploaded_models | {label: store.access.model_path(str(path))}

        if store.is_as_shown("Nothing was updated."):
            self.calculate(work, done)

    def refuse(self, reason: str, tone: str = "bad") -> None:
        super().refuse(reason.replace("(--catch-from-tac)", "with the box on the left"), tone)

    def _use_it(self, event: Any) -> None:
        if update := latest_update(self.store):
            self.store.change({"model.base": update.path})
