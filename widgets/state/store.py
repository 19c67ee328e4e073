"""The state that one browser tab's views share."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import param

from omp.analysis.holding import held_objectives
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.shared_model import on_model_of, shared_settings
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.stats.labels import SPECIES

from .access import Access
from .background import Background, Cancelled, explanation
from .history import History, Moment, covered
from .memory import Memory
from .pins import Pin, Pinboard, settings_of
from .runs import Run as Run
from .runs import project, project_meeting

_PATIENCE = 0.4  # seconds for which an outdated tuning may run on, so that the charts still move during a drag


def _aim(meeting: Meeting) -> tuple[Any, ...]:
    """What Hold risk tunes to."""
    return meeting.terms.models, held_objectives(meeting.scenario, meeting.terms, meeting.held_keys)


def _state(doc: str, default: Any = None) -> Any:
    return param.Parameter(default, doc=doc)


class Store(param.Parameterized):
    """``scenario`` is what the controls ask for, and ``run`` is the last one that was projected.

    ``meeting`` has the scenario of the last settled run. Whatever replaces it is autosaved, and a change to the
    scenario or to the meeting's candidates, terms or exhibits can be undone.
    """

    scenario: Scenario = _state("Replaced on a change, never modified.")
    run: Run = _state("The last scenario that was projected, with its results.")
    meeting: Meeting = _state("The candidates, notes and kept results.")
    pins: tuple[Pin, ...] = _state("The candidates whose results are ready.", ())
    pinning = param.Boolean(False, doc="Some candidates are still being projected.")
    undoable = param.String("", doc="What `undo` would take back, in words.")
    redoable = param.String("", doc="What `redo` would do again, in words.")
    opened = param.Integer(0, doc="Counts the meetings opened in place of the one before.")
    message = param.String("", doc="What went wrong last, until the next good change.")
    uploaded_models = param.Dict({}, doc="Operating-model files brought in through this tab: {label: path}.")
    refused = param.Dict({}, doc="Controls that show something other than `scenario` has: {key: label}.")
    species: Any = param.Selector(objects=list(SPECIES), doc="Whose view Explore shows. The browser remembers it.")
    saved = param.Boolean(False, doc="The meeting is in an autosave.")
    unsaved = param.String("", doc="Why the meeting couldn't be autosaved, until it has been.")

    def __init__(self, start: Scenario | Run, access: Access | None = None, memory: Memory | None = None) -> None:
        """A scenario is projected there and then, so on the event loop give a run."""
        run = start if isinstance(start, Run) else project(start)
        super().__init__(scenario=run.scenario, run=run, meeting=Meeting(run.scenario))
        self.access, self.memory = access or Access(), memory or Memory()
        self._background, self._busy = Background(), False
        self._slopes: Mapping[str, float] = {}
        self._exact: Scenario | None = None
        self._unpinned: list[tuple[Scenario, tuple[str, ...], str]] = []
        self._history = History()
        self._last, self._words = self.meeting, ""
        self._pinboard = Pinboard(self._show_pins, self.complain, lambda: self._busy)
        self.param.watch(self._follow_meeting, "meeting")
        if (species := self.memory.recall("species", str)) in SPECIES:
            self.species = species
        self.param.watch(lambda event: self.memory.keep("species", event.new), "species")

    def change(self, values: Mapping[str, Any], words: str = "", drag: object = None) -> bool:
        """Set some scenario keys. If one is invalid, nothing changes but the message.

        Changes with the same ``drag`` are one step to undo, until ``release``.
        """
        try:
            scenario = self.scenario.changed(values)
        except InputError as error:
            self.complain(explanation(error))
            return False
        still_refused = {key: label for key, label in self.refused.items() if key not in values}
        return self.load(scenario, still_refused, words or "change of settings", drag)

    def release(self) -> None:
        """A slider has been let go."""
        self._history.release()

    def load(
        self,
        scenario: Scenario,
        still_refused: Mapping[str, str] | None = None,
        words: str = "loading",
        drag: object = None,
    ) -> bool:
        """Make a scenario the current one, and project it. While a risk is held, β or α is tuned."""
        try:
            scenario.model.operating()
        except InputError as error:
            self.complain(explanation(error))
            return False
        if scenario.flat() != self.scenario.flat():
            self._record(self._moment(words), drag)
        self.param.update(scenario=scenario, message="", refused=dict(still_refused or {}))
        self._project()
        return True

    def load_rule(self, scenario: Scenario) -> bool:
        """Take a scenario's rule and name. Nature, the risk limits and the futures stay as they are."""
        return self.load(on_model_of(scenario, self.scenario), words="choice of preset")

    def refuse(self, key: str, label: str) -> None:
        """Note that a control holds text that can't be used, so that the figures don't follow from what it shows."""
        self.refused = self.refused | {key: label}

    def withdraw(self, key: str) -> None:
        """That control has gone, or shows the scenario's value again."""
        self.refused = {other: label for other, label in self.refused.items() if other != key}

    def is_as_shown(self, otherwise: str) -> bool:
        """Whether the scenario is what the controls show. If it isn't, the message begins with ``otherwise``."""
        if self.refused:
            self.complain(f"{otherwise} Mend “{next(iter(self.refused.values()))}” first.")
        return not self.refused

    def recall(self, scenario: Scenario) -> bool:
        """Load a scenario with its own β and α, on this meeting's futures. A risk stays held only if they hold it.

        Of a pinned candidate, only the rule is loaded. Any other scenario brings its nature, which may be its point.
        """
        is_pinned = settings_of(scenario) in map(settings_of, self.meeting.candidates)
        try:
            wanted = on_model_of(scenario, self.scenario) if is_pinned else scenario
            admitted = self.access.admit(wanted, self.uploaded_models)
            self._exact = admitted.changed({"seed": self.scenario.seed, "sims": self.scenario.sims})
        except InputError as error:
            self.complain(explanation(error))
            return False
        return self.load(self._exact)

    def described(self, ignored: Sequence[str] = ()) -> Scenario:
        """The meeting's current scenario, under a name that says how it has been changed."""
        return described(self.meeting.scenario, self.meeting.candidates, ignored)

    def hold_risk(self, hold: bool, key: str = BETA) -> None:
        """Start or stop retuning β, or α, to its limit at every change."""
        self._record(self._moment("Hold risk" if key == BETA else "Hold anchovy risk"))
        others = [other for other in self.meeting.held_keys if other != key]
        self.meeting = self.meeting.holding([*others, key] if hold else others)
        self.change({})

    def pin(self, name: str = "") -> None:
        """Pin what the controls now ask for, once it is projected, so that a pin is never half tuned."""
        if not self.is_as_shown("Nothing was pinned."):
            return
        if self._busy:
            self._unpinned.append((self.scenario, self.meeting.held_keys, name))
        else:
            self._pin(self.run.scenario, name)

    def edit(self, words: str, change: Callable[[Meeting], Meeting]) -> bool:
        """Change the meeting. ``words`` name the change on the Undo button. If it is refused, only the message is."""
        try:
            meeting = change(self.meeting)
        except InputError as error:
            self.complain(explanation(error))
            return False
        self._words = words
        self.param.update(meeting=meeting, message="")
        self._words = ""
        return True

    def undo(self) -> None:
        """Take back the last change to the sidebar or the meeting, or the opening of a meeting."""
        self._travel(self._history.past)

    def redo(self) -> None:
        """Make again the change that was last taken back."""
        self._travel(self._history.future)

    def open(
        self, meeting: Meeting | Callable[[], Meeting], source: str = "The meeting", undoable: bool = True
    ) -> None:
        """Carry on with another meeting, if its scenario can be projected. Otherwise only the message changes.

        A function that reads the meeting is called off the event loop.
        """

        def record() -> bool:
            if undoable:
                self._record(replace(self._moment("opening"), whole=True))
            return True

        self._open(meeting, source, record)

    def _open(self, meeting: Meeting | Callable[[], Meeting], source: str, go_ahead: Callable[[], bool]) -> None:
        def work() -> tuple[Meeting, Run] | str:
            try:
                read = meeting() if callable(meeting) else meeting
            except InputError as error:
                return f"{error} Nothing has changed."
            return project_meeting(self.access.admit_meeting(read, self.uploaded_models))

        def done(result: tuple[Meeting, Run] | str) -> None:
            if isinstance(result, str):
                self.complain(result)
            elif go_ahead():
                self.begin(*result)

        def failed(error: Exception) -> None:
            self.complain(f"{source} can't be opened, so nothing has changed. {explanation(error)}")

        self._background.start(work, done, failed)

    def begin(self, meeting: Meeting, run: Run) -> None:
        """Carry on with a meeting whose scenario has been projected."""
        self._last = meeting
        self.param.update(
            scenario=run.scenario, run=run, meeting=meeting, opened=self.opened + 1, message=run.trouble, refused={}
        )

    def complain(self, message: str) -> None:
        """Show a message, or clear it with an empty one."""
        self.message = message

    def _show_pins(self, pins: tuple[Pin, ...], pinning: bool) -> None:
        self.param.update(pins=pins, pinning=pinning)

    def _moment(self, words: str) -> Moment:
        settled = self.scenario is self.run.scenario and not self.run.trouble
        return Moment(words, self.scenario, self._last, settled)

    def _record(self, before: Moment, drag: object = None) -> None:
        self._history.record(before, drag)
        self._name_steps()

    def _name_steps(self) -> None:
        past, future = self._history.past, self._history.future
        self.param.update(undoable=past[-1].words if past else "", redoable=future[-1].words if future else "")

    def _travel(self, source: list[Moment]) -> None:
        if not source:
            return
        wanted = source[-1]

        def take_step() -> bool:
            if not source or source[-1] is not wanted:  # something else was done while a meeting was opening
                return False
            self._history.travel(self._moment(""), source)
            self._name_steps()
            return True

        if wanted.whole:
            self._open(wanted.meeting.with_scenario(wanted.scenario), "The meeting", take_step)
            return
        take_step()
        # The scenario comes back with the candidates, or they would take another nature than they had.
        earlier = wanted.meeting
        self._last = replace(self.meeting, scenario=earlier.scenario, **covered(earlier)).holding(earlier.held_keys)
        self._exact = wanted.scenario if wanted.settled else None
        self.param.update(scenario=wanted.scenario, meeting=self._last, message="", refused={})
        self._project()

    def _follow_meeting(self, event: Any) -> None:
        """The store sets ``_last`` ahead of its own changes to the meeting, so only those of others are steps."""
        before, after = self._last, self.meeting
        if covered(before) != covered(after):
            self._record(self._moment(self._words or "last change"))
        self._last = after
        self._pinboard.show(after)
        if after.held_keys and before.terms != after.terms and _aim(before) != _aim(after):
            self.scenario = self.scenario.changed()
            self._project()

    def _pin(self, scenario: Scenario, name: str) -> None:
        shared = () if self.meeting.own_models else list(shared_settings(scenario))  # they aren't the candidate's
        name = name.strip() or unused_name(
            described(scenario, self.meeting.candidates, shared).name, self.meeting.names
        )
        self.edit("pin", lambda meeting: meeting.pin(name, scenario))

    def _project(self) -> None:
        """Run the latest scenario, one run at a time. Values that came and went meanwhile are run only if pinned."""
        scenario, held, _ = self._unpinned[0] if self._unpinned else (self.scenario, self.meeting.held_keys, "")
        if self._busy or (scenario is self.run.scenario is self.meeting.scenario and not self._unpinned):
            return
        self._busy, exact, opened, started = True, scenario is self._exact, self.opened, time.monotonic()
        terms = self.meeting.terms

        def still_wanted(share: float) -> None:
            wanted = self.scenario is scenario or any(waiting is scenario for waiting, _, _ in self._unpinned)
            if share < 1 and not wanted and (not held or time.monotonic() - started > _PATIENCE):
                raise Cancelled

        def names_to_pin() -> list[str]:
            names = [name for waiting, _, name in self._unpinned if waiting is scenario]
            self._unpinned = [request for request in self._unpinned if request[0] is not scenario]
            return names

        def done(run: Run) -> None:
            self._busy, self._slopes = False, {**self._slopes, **run.slopes}
            try:
                for name in names_to_pin():
                    self._pin(run.scenario, name)
                if self.scenario is scenario:
                    meeting = self._last = self.meeting.with_scenario(run.scenario).holding(run.held)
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
                    self._history.forget(self.run.scenario, self.meeting)
                    self._name_steps()
                    meeting = self._last = self.meeting.with_scenario(self.run.scenario)
                    message += " The last good settings are back."
                    self.param.update(scenario=self.run.scenario, meeting=meeting, message=message)
                elif message != explanation(error):
                    self.complain(message)
            self._project()

        self._background.start(lambda: project(scenario, held, exact, self._slopes, still_wanted, terms), done, failed)
