"""A page that keeps itself up to date with the meeting's scorecard, without holding up the sliders."""

from collections.abc import Callable
from typing import Any

from omp.analysis.scorecard import Scorecard, score
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting

from ...parts.layout import filling_column
from ...parts.markup import html_pane
from ...parts.table import element
from ...parts.view import View
from ...state.background import Background, Cancelled, explanation
from ...state.pins import settings_of
from ...state.store import Store

LIVE = "Current sliders"
_PATIENCE = 0.5  # seconds after which figures that are being replaced turn grey
_GREYED = {"min-height": "0", "filter": "grayscale(1)", "opacity": "0.4"}
_CLEAR = {"min-height": "0", "filter": "none", "opacity": "1"}


def pinned_as(meeting: Meeting) -> str:
    """The name of the first candidate that the sliders are set to, if any."""
    current = settings_of(meeting.scenario)
    return next((candidate.name for candidate in meeting.candidates if settings_of(candidate) == current), "")


def score_with_sliders(meeting: Meeting, progress: Progress) -> Scorecard:
    """The scorecard, with a row for the sliders unless they repeat a candidate, which would tie with itself."""
    return score(meeting, "" if pinned_as(meeting) else LIVE, progress)


class ScoredPage(View):
    """One calculation runs at a time, on a thread. One that is overtaken is stopped, and its result never shown.

    A page says what it is asking in ``choices``, works it out in ``work``, and puts it into ``results`` in ``present``.
    """

    follows = ("scenario", "meeting")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.results = filling_column(css_classes=["results"])
        self.status = html_pane(visible=False, margin=(2, 10), css_classes=["scoring"])
        self._background, self._is_busy = Background(), False
        self._wanted: tuple[Any, ...] | None = None
        self._shown: tuple[Any, ...] | None = None
        self._waits = 0
        self._is_waiting = False

    def choices(self) -> Any:
        """What the page's own inputs ask for. It may raise ``InputError``."""

    def work(self, meeting: Meeting, choices: Any, progress: Progress) -> Any:
        """Work out all that ``present`` needs. This runs off the event loop."""
        raise NotImplementedError

    def present(self, result: Any) -> None:
        """Show what ``work`` returned."""
        raise NotImplementedError

    def mark_waiting(self, is_waiting: bool) -> None:
        """Called as soon as what is shown is out of date, and again when it no longer is."""

    def refresh(self, *events: Any) -> None:
        """A callback for the page's own inputs."""
        if self.active:
            self.redraw()

    def redraw(self) -> None:
        meeting, scenario = self.store.meeting, self.store.scenario
        try:
            choices = self.choices()
        except InputError as error:
            self._wanted = None
            self._fail(error)
            return
        is_settled = scenario is meeting.scenario or settings_of(scenario) == settings_of(meeting.scenario)
        judged = meeting.scenario, meeting.candidates, meeting.baseline, meeting.terms, meeting.own_models
        wanted = self._wanted = (*judged, choices) if is_settled else None
        self._wait(wanted is None or wanted != self._shown)
        if wanted is not None and wanted != self._shown and not self._is_busy:
            self._start(meeting, choices, wanted)

    def _start(self, meeting: Meeting, choices: Any, wanted: tuple[Any, ...]) -> None:
        def still_wanted(share: float) -> None:
            if self._wanted != wanted or not self._background.is_open:
                raise Cancelled

        def finish(then: Callable[[Any], None]) -> Callable[[Any], None]:
            def finished(outcome: Any) -> None:
                self._is_busy = False
                if self._wanted != wanted or isinstance(outcome, Cancelled):
                    self.refresh()
                else:
                    then(outcome)

            return finished

        def done(result: Any) -> None:
            self._shown = wanted
            self.results.visible = True
            self._wait(False)
            self.present(result)

        self._is_busy = True
        self._background.start(lambda: self.work(meeting, choices, still_wanted), finish(done), finish(self._fail))

    def _wait(self, is_waiting: bool) -> None:
        if not is_waiting:
            self.results.styles, self.status.visible = _CLEAR, False
        if is_waiting == self._is_waiting:
            return
        self._is_waiting, self._waits = is_waiting, self._waits + 1
        self.mark_waiting(is_waiting)
        this_wait = self._waits

        def grey() -> None:
            if self._waits == this_wait:
                self.results.styles = _GREYED
                if self._shown is None:
                    self.status.param.update(object=element("p", "Projecting…", "quiet", role="status"), visible=True)

        if is_waiting:
            self._background.later(_PATIENCE, grey)

    def _fail(self, error: Exception) -> None:
        self._wait(False)
        self.mark_waiting(True)
        self._shown, self.results.visible = None, False
        words = self.store.access.worded(explanation(error))
        self.status.param.update(object=element("div", words, "message", role="status"), visible=True)
