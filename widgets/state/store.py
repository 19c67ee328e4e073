"""The state that one browser tab's views share."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import param

from omp.analysis.compare import described
from omp.analysis.tuning import BETA, UnreachableError, is_at_limit, tune
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.home import admitted_model
from omp.meeting.meeting import Meeting, unused_name
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import Statistics, statistics

from .background import Background, Cancelled, explanation
from .pins import Pin, Pinboard

_UNDO_STEPS = 100
_PATIENCE = 0.4  # seconds for which an outdated tuning may run on, so that the charts still move during a drag


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario and what came of it."""

    scenario: Scenario
    results: Results
    statistics: Statistics
    held: bool = False
    """Hold risk is still on."""
    trouble: str = ""
    """Why risk couldn't be held."""


@dataclass(frozen=True)
class _Undo:
    words: str
    meeting: Meeting
    whole: bool


def _state(doc: str, default: Any = None) -> Any:
    return param.Parameter(default, doc=doc)


class Store(param.Parameterized):
    """``scenario`` is what the controls ask for, and ``run`` is the last one that was projected.

    ``meeting`` has the scenario of the last settled run. Whatever replaces it is autosaved, and a change to its
    candidates or exhibits can be undone.
    """

    scenario: Scenario = _state("Replaced on a change, never modified.")
    run: Run = _state("The last scenario that was projected, with its results.")
    meeting: Meeting = _state("The candidates, notes and kept results.")
    pins: tuple[Pin, ...] = _state("The candidates whose results are ready.", ())
    pinning = param.Boolean(False, doc="Some candidates are still being projected.")
    undoable = param.String("", doc="What `undo` would take back, in words.")
    opened = param.Integer(0, doc="Counts the meetings opened in place of the one before.")
    message = param.String("", doc="What went wrong last, until the next good change.")
    uploaded_models = param.Dict({}, doc="Operating-model files brought in through this tab: {label: path}.")

    def __init__(self, scenario: Scenario) -> None:
        results = simulate(scenario)
        super().__init__(scenario=scenario, run=Run(scenario, results, statistics(results)), meeting=Meeting(scenario))
        self._background, self._busy = Background(), False
        self._slope: float | None = None
        self._exact: Scenario | None = None
        self._unpinned: list[tuple[Scenario, bool, str]] = []
        self._history: list[_Undo] = []
        self._last, self._words = self.meeting, ""
        self._pinboard = Pinboard(self._show_pins, self.complain)
        self.param.watch(self._follow_meeting, "meeting")

    def change(self, values: Mapping[str, Any]) -> bool:
        """Set some scenario keys. If one is invalid, nothing changes but the message."""
        try:
            scenario = self.scenario.changed(values)
        except InputError as error:
            self.complain(str(error))
            return False
        return self.load(scenario)

    def load(self, scenario: Scenario) -> bool:
        """Make a scenario the current one, and project it. While risk is held, its β is tuned."""
        try:
            scenario.model.operating()
        except InputError as error:
            self.complain(str(error))
            return False
        self.param.update(scenario=scenario, message="")
        self._project()
        return True

    def recall(self, scenario: Scenario) -> bool:
        """Load a scenario with its own β, on this meeting's futures. Risk stays held only if that β holds it."""
        try:
            self._exact = self.admit(scenario).changed({"seed": self.scenario.seed, "sims": self.scenario.sims})
        except InputError as error:
            self.complain(str(error))
            return False
        return self.load(self._exact)

    def admit(self, scenario: Scenario) -> Scenario:
        """A scenario from an address or an upload, refused if it names a file that this tab has no claim to."""
        return scenario.changed({"model.base": admitted_model(scenario.model.base, self.uploaded_models)})

    def described(self, ignored: Sequence[str] = ()) -> Scenario:
        """The meeting's current scenario, under a name that says how it has been changed."""
        return described(self.meeting.scenario, self.meeting.candidates, ignored)

    def hold_risk(self, hold: bool) -> None:
        """Start or stop retuning β to the sardine risk limit at every change."""
        self.meeting = replace(self.meeting, hold_risk=hold)
        self.load(self.scenario.changed())

    def pin(self, name: str = "") -> None:
        """Pin what the controls now ask for, once it is projected, so that a pin is never half tuned."""
        if self._busy:
            self._unpinned.append((self.scenario, self.meeting.hold_risk, name))
        else:
            self._pin(self.run.scenario, name)

    def edit(self, words: str, change: Callable[[Meeting], Meeting]) -> bool:
        """Change the meeting. ``words`` name the change on the Undo button. If it is refused, only the message is."""
        try:
            meeting = change(self.meeting)
        except InputError as error:
            self.complain(str(error))
            return False
        self._words = words
        self.param.update(meeting=meeting, message="")
        self._words = ""
        return True

    def undo(self) -> None:
        """Take back the last change to the candidates or exhibits, or the opening of a meeting."""
        if not self._history:
            return
        step = self._history.pop()
        if step.whole:
            self.open(step.meeting, undoable=False)
        else:
            earlier = {name: getattr(step.meeting, name) for name in ("candidates", "baseline", "exhibits")}
            self._last = replace(self.meeting, **earlier)  # set first, so that undoing isn't itself a step
            self.meeting = self._last

    def open(self, meeting: Meeting, source: str = "The meeting", undoable: bool = True, at_once: bool = False) -> None:
        """Carry on with another meeting, if its scenario can be projected. Otherwise only the message changes."""

        def work() -> tuple[Meeting, Run]:
            scenario, *candidates = map(self.admit, (meeting.scenario, *meeting.candidates))
            for candidate in candidates:
                candidate.model.operating()
            run = self._work(scenario, meeting.hold_risk, True, None)
            return replace(meeting, scenario=run.scenario, candidates=tuple(candidates), hold_risk=run.held), run

        def done(result: tuple[Meeting, Run]) -> None:
            if undoable:
                self._history.append(_Undo("opening", self.meeting, True))
            self._last, run = result
            self.param.update(
                scenario=run.scenario, run=run, meeting=self._last, opened=self.opened + 1, message=run.trouble
            )

        def failed(error: Exception) -> None:
            self.complain(f"{source} can't be opened, so nothing has changed. {explanation(error)}")

        if not at_once:
            self._background.start(work, done, failed)
            return
        try:
            done(work())
        except InputError as error:
            failed(error)

    def complain(self, message: str) -> None:
        """Show a message, or clear it with an empty one."""
        self.message = message

    def _show_pins(self, pins: tuple[Pin, ...], pinning: bool) -> None:
        self.param.update(pins=pins, pinning=pinning)

    def _follow_meeting(self, event: Any) -> None:
        before, after = self._last, self.meeting
        reseeded = (before.seed, before.sims) != (after.seed, after.sims)
        kept = (before.candidates, before.baseline, before.exhibits)
        if not reseeded and kept != (after.candidates, after.baseline, after.exhibits):
            self._history = [*self._history[1 - _UNDO_STEPS :], _Undo(self._words or "last change", before, False)]
        self._last = after
        self.undoable = self._history[-1].words if self._history else ""
        self._pinboard.show(after.candidates)

    def _pin(self, scenario: Scenario, name: str) -> None:
        name = name.strip() or unused_name(described(scenario, self.meeting.candidates).name, self.meeting.names)
        self.edit("pin", lambda meeting: meeting.pin(name, scenario))

    def _work(self, scenario: Scenario, hold: bool, exact: bool, progress: Progress | None) -> Run:
        trouble, tunable = "", hold and scenario.applies(BETA)
        if tunable and not exact:
            try:
                tuning = tune(scenario, slope=self._slope, progress=progress)
            except UnreachableError as error:
                trouble = f"Risk isn't held, and β stays at {scenario.rule.beta:g}. {error}"
            else:
                self._slope = tuning.slope
                return Run(tuning.scenario, tuning.results, statistics(tuning.results), True)
        results = simulate(scenario, progress=progress)
        if trouble:
            results.warnings.append(trouble)
        held = is_at_limit(scenario, results) if tunable and exact else hold
        return Run(scenario, results, statistics(results), held, trouble)

    def _project(self) -> None:
        """Run the latest scenario, one run at a time. Values that came and went meanwhile are run only if pinned."""
        scenario, hold, _ = self._unpinned[0] if self._unpinned else (self.scenario, self.meeting.hold_risk, "")
        if self._busy or (scenario is self.run.scenario is self.meeting.scenario and not self._unpinned):
            return
        self._busy, exact, opened, started = True, scenario is self._exact, self.opened, time.monotonic()

        def still_wanted(share: float) -> None:
            wanted = self.scenario is scenario or any(waiting is scenario for waiting, _, _ in self._unpinned)
            if share < 1 and not wanted and (not hold or time.monotonic() - started > _PATIENCE):
                raise Cancelled

        def names_to_pin() -> list[str]:
            names = [name for waiting, _, name in self._unpinned if waiting is scenario]
            self._unpinned = [request for request in self._unpinned if request[0] is not scenario]
            return names

        def done(run: Run) -> None:
            self._busy = False
            try:
                for name in names_to_pin():
                    self._pin(run.scenario, name)
                if self.scenario is scenario:
                    meeting = replace(self.meeting, scenario=run.scenario, hold_risk=run.held)
                    tuned = {} if run.scenario is scenario else {"scenario": run.scenario}
                    self.param.update(run=run, meeting=meeting, message=run.trouble or self.message, **tuned)
                elif self.opened == opened:
                    self.run = run
            finally:
                self._project()

        def failed(error: Exception) -> None:
            self._busy = False
            if not isinstance(error, Cancelled):
                message = explanation(error) + (" Nothing was pinned." if names_to_pin() else "")
                if self.scenario is scenario:
                    meeting = self.meeting.with_scenario(self.run.scenario)
                    message += " The last good settings are back."
                    self.param.update(scenario=self.run.scenario, meeting=meeting, message=message)
                elif message != explanation(error):
                    self.complain(message)
            self._project()

        self._background.start(lambda: self._work(scenario, hold, exact, still_wanted), done, failed)
