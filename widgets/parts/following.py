"""Pages that follow the current run at a distance, since their plots are too slow to follow a slider."""

import time
from collections.abc import Callable
from typing import Any

import panel as pn

from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.projection.record import Results
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario

from ..state.jobs import Job
from ..state.store import Store
from .exhibit_pane import ExhibitPane
from .layout import filling_column
from .picture import Picture
from .view import View

_PAUSE = 0.3


class Following(View):
    """A page that is drawn again when the sliders come to rest."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._job = Job(store)

    def _when_still(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        def paused(progress: Progress) -> Any:
            time.sleep(_PAUSE)
            progress(0.5)
            return work(progress)

        message = self.store.message
        self._job.start(paused, done)
        self.store.complain(self.store.message or message)  # nobody asked for this job, so it clears no message


class PicturePage(Following):
    """One exhibit of the current scenario: its charts in a row, its table, and the button that keeps it."""

    opens_with_finding = False
    """Whether the first sentence of the exhibit's caption is its result, and not small print."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pane = ExhibitPane(store, "Drawing…")

    def exhibit(self, scenario: Scenario, results: Results) -> Exhibit:
        """Work the exhibit out. This runs off the event loop."""
        raise NotImplementedError

    def redraw(self) -> None:
        run = self.store.run
        scenario = described(run.scenario, self.store.meeting.candidates)

        def work(progress: Progress) -> Picture:
            exhibit = self.exhibit(scenario, run.results)
            first_sentence = "".join(exhibit.caption.partition(". ")[:2])
            return Picture(exhibit, first_sentence if self.opens_with_finding else "")

        self._pane.remark("Redrawing…")
        self._when_still(work, lambda picture: picture.show_in(self._pane))

    def __panel__(self) -> pn.Column:
        return filling_column(self._pane)
