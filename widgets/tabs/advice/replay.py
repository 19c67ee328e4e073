"""The TACs that the candidates would have set on the table's surveys."""

from typing import Any

import panel as pn

from omp.advice.exhibits import replay_exhibits
from omp.advice.replay import NO_RESPONSE, SURVEY_OF, Replay, replay
from omp.meeting.exhibit import Exhibit

from ...parts.charts import draw_figure
from ...parts.exhibit_pane import figure_pane
from ...parts.forms import note_html
from ...parts.layout import wide_column
from ...state.store import Store
from .page import FULL, AdvicePage, figures_html, text_pane

_ABOUT = (
    "The January TACs that each candidate would have set on the table's surveys. After a missing survey it follows "
    "its fallback, and a flag can't act without a west survey. The notes under the table name those years."
)


class ReplayPage(AdvicePage):
    """One species shows at a time, and both are kept."""

    how_to_read = (
        "The TAC that each candidate would have set from the real surveys. "
        "The stock doesn't respond, so this isn't a closed loop."
    )
    follows = ("meeting",)
    warns_first = False

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._exhibits: dict[str, Exhibit] = {}
        self._species = pn.widgets.RadioButtonGroup(options={name.title(): name for name in SURVEY_OF}, **FULL)
        self._species.param.watch(self._show_species, "value")
        self._figure, self._table = wide_column(min_height=310, styles={"flex": "none"}), text_pane()
        self.form.objects = [self._species, text_pane(note_html([_ABOUT]))]
        self.body.objects = [self._figure, self._table]

    def work_out(self) -> None:
        scenarios, table = self.rules(), self.store.meeting.observations
        asked = ([scenario.flat() for scenario in scenarios], table)
        self.calculate(lambda progress: replay(scenarios, table, progress), self._show, asked)

    def _show(self, replayed: Replay) -> None:
        live = next((name for name in replayed.candidates if name not in self.store.meeting.names), "")
        self._exhibits = dict(zip(SURVEY_OF, replay_exhibits(replayed, live), strict=True))
        self._show_species()
        self.present(NO_RESPONSE, list(self._exhibits.values()))

    def _show_species(self, *events: Any) -> None:
        if exhibit := self._exhibits.get(self._species.value):
            table = figures_html(exhibit.header, exhibit.rows[::-1], ["", *[".1f"] * len(exhibit.header)])
            self._figure.objects = [figure_pane(draw_figure(exhibit.figure()), height=300)]
            self._table.object = note_html([exhibit.caption]) + table
