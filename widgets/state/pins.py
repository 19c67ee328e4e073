"""The pinned candidates' results, projected in the background and kept in reduced form."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from omp.analysis.fans import EVERY_SERIES
from omp.analysis.run_summary import RunSummary
from omp.base.errors import InputError
from omp.meeting.meeting import Meeting
from omp.meeting.shared_model import differing_keys
from omp.projection.many import record_of, simulate_many
from omp.scenario.scenario import Scenario

from .. import theme
from .background import Background, Cancelled, explanation
from .readings import Readings, asked_figures

_Reduced = tuple[RunSummary, Readings]
_REST_SECONDS = 0.3  # for which the sidebar's nature must hold still before the candidates follow it
_POLL_SECONDS = 0.02


@dataclass(frozen=True, eq=False)
class Pin:
    """A candidate with its results. ``index`` is its place in the meeting."""

    index: int
    scenario: Scenario
    digest: RunSummary
    readings: Readings

    @property
    def colour(self) -> str:
        """The same in every view."""
        return theme.candidate_colour(self.index)

    def shares_futures(self, scenario: Scenario) -> bool:
        """Whether it differs from a scenario only in its rule and its risk limits, so that the two can be paired."""
        own = self.scenario
        other_nature = any(key.startswith("model.") for key in differing_keys(own, scenario))
        return (own.seed, own.sims) == (scenario.seed, scenario.sims) and not other_nature


def settings_of(scenario: Scenario) -> str:
    """Text that is the same for two scenarios only if they give the same result."""
    return repr([item for item in scenario.flat().items() if item[0] not in ("name", "description")])


class Pinboard:
    """Tells ``changed`` of the candidates whose results are ready, and ``complain`` of any that fails.

    Its work stands still while ``gives_way`` is true, so that the sliders come first.
    """

    def __init__(
        self,
        changed: Callable[[tuple[Pin, ...], bool], None],
        complain: Callable[[str], None],
        gives_way: Callable[[], bool],
    ) -> None:
        self._changed, self._complain, self._gives_way = changed, complain, gives_way
        self._background, self._busy = Background(), False
        self._candidates: tuple[Scenario, ...] = ()
        self._asked: tuple[str, ...] = ()
        self._keys: list[str] = []
        self._digests: dict[str, _Reduced | None] = {}
        self._not_before = 0.0
        self._published: tuple[tuple[Pin, ...], bool] = ((), False)

    def show(self, meeting: Meeting) -> None:
        """Follow a meeting's candidates. Only new settings are projected, unless there is a new question."""
        candidates, asked = meeting.candidates, asked_figures(meeting.terms)
        if (candidates, asked) != (self._candidates, self._asked):
            keys = [settings_of(candidate) for candidate in candidates]
            if self._keys and set(keys).isdisjoint(self._keys):
                self._not_before = time.monotonic() + _REST_SECONDS
            self._candidates, self._asked, self._keys = candidates, asked, keys
            self._digests = {key: digest for key, digest in self._digests.items() if digest and key in keys}
            self._publish()

    def _missing(self) -> dict[str, Scenario]:
        def is_done(key: str) -> bool:
            reduced = self._digests.get(key)
            return key in self._digests and (reduced is None or set(self._asked) <= reduced[1].estimates.keys())

        return {key: scenario for key, scenario in zip(self._keys, self._candidates, strict=True) if not is_done(key)}

    def _publish(self) -> None:
        ready, missing, asked = [], self._missing(), self._asked
        for index, (candidate, key) in enumerate(zip(self._candidates, self._keys, strict=True)):
            if reduced := self._digests.get(key):
                summary, readings = reduced
                ready.append(Pin(index, candidate, replace(summary, scenario=candidate), readings))
        if (state := (tuple(ready), bool(missing))) != self._published:
            self._published = state
            self._changed(*state)
        if missing and not self._busy:
            self._busy = True
            self._background.start(lambda: self._project(missing, asked), self._done, self._stopped)

    def _project(self, missing: dict[str, Scenario], asked: tuple[str, ...]) -> dict[str, _Reduced | str]:
        def wait_for_turn(share: float = 0) -> None:
            while self._background.is_open and not missing.keys().isdisjoint(self._keys):
                must_wait = self._gives_way() or time.monotonic() < self._not_before
                if not (must_wait and self._background.is_served):
                    return
                time.sleep(_POLL_SECONDS)
            raise Cancelled

        found: dict[str, _Reduced | str] = {}
        with suppress(Cancelled):
            wait_for_turn()
            for place, outcome in simulate_many(missing.values(), len(missing), wait_for_turn, cores=1):
                key, scenario = list(missing.items())[place]
                wait_for_turn()
                try:
                    results = record_of(outcome)
                    summary = RunSummary.of(scenario, results, series=EVERY_SERIES)
                    found[key] = summary, Readings.of(results, asked, every_view=True)
                except InputError as error:
                    cause = explanation(error)
                    found[key] = f"The candidate '{scenario.name}' can't be projected, and is left out: {cause}"
        return found

    def _done(self, found: dict[str, _Reduced | str]) -> None:
        self._busy = False
        for key, result in found.items():
            self._digests[key] = None if isinstance(result, str) else result
            if isinstance(result, str):
                self._complain(result)
        self._publish()

    def _stopped(self, error: Exception) -> None:
        self._done(dict.fromkeys(self._missing(), explanation(error)))
