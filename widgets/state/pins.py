"""The pinned candidates' results, projected in the background and kept in reduced form."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from omp.analysis.distributions import Spread
from omp.analysis.run_summary import RunSummary
from omp.base.errors import InputError
from omp.projection.loop import simulate
from omp.scenario.scenario import Scenario

from .. import theme
from .background import Background, Cancelled, explanation

_Reduced = tuple[RunSummary, Spread]


@dataclass(frozen=True, eq=False)
class Pin:
    """A candidate with its results. ``index`` is its place in the meeting."""

    index: int
    scenario: Scenario
    digest: RunSummary
    spread: Spread

    @property
    def colour(self) -> str:
        """The same in every view."""
        return theme.candidate_colour(self.index)


def settings_of(scenario: Scenario) -> str:
    """Text that is the same for two scenarios only if they give the same result."""
    return repr([item for item in scenario.flat().items() if item[0] not in ("name", "description")])


class Pinboard:
    """Tells ``changed`` of the candidates whose results are ready, and ``complain`` of any that fails."""

    def __init__(self, changed: Callable[[tuple[Pin, ...], bool], None], complain: Callable[[str], None]) -> None:
        self._changed, self._complain = changed, complain
        self._background, self._busy = Background(), False
        self._candidates: tuple[Scenario, ...] = ()
        self._keys: list[str] = []
        self._digests: dict[str, _Reduced | None] = {}

    def show(self, candidates: tuple[Scenario, ...]) -> None:
        """Follow a meeting's candidates. Only new settings are projected."""
        if candidates != self._candidates:
            self._candidates, self._keys = candidates, [settings_of(candidate) for candidate in candidates]
            self._digests = {key: digest for key, digest in self._digests.items() if digest and key in self._keys}
            self._publish()

    def _publish(self) -> None:
        ready, missing = [], {}
        for index, (candidate, key) in enumerate(zip(self._candidates, self._keys, strict=True)):
            if key not in self._digests:
                missing[key] = candidate
            elif reduced := self._digests[key]:
                summary, spread = reduced
                ready.append(Pin(index, candidate, replace(summary, scenario=candidate), spread))
        self._changed(tuple(ready), bool(missing))
        if missing and not self._busy:
            self._busy = True
            self._background.start(lambda: self._project(missing), self._done, self._stopped)

    def _project(self, missing: dict[str, Scenario]) -> dict[str, _Reduced | str]:
        found: dict[str, _Reduced | str] = {}
        for key, scenario in missing.items():

            def still_wanted(share: float, key: str = key) -> None:
                if key not in self._keys or not self._background.is_open:
                    raise Cancelled

            try:
                results = simulate(scenario, progress=still_wanted)
                found[key] = RunSummary.of(scenario, results), Spread.of(scenario, results)
            except Cancelled:
                continue
            except InputError as error:
                found[key] = (
                    f"The candidate '{scenario.name}' can't be projected, and is left out: {explanation(error)}"
                )
        return found

    def _done(self, found: dict[str, _Reduced | str]) -> None:
        self._busy = False
        for key, result in found.items():
            self._digests[key] = None if isinstance(result, str) else result
            if isinstance(result, str):
                self._complain(result)
        self._publish()

    def _stopped(self, error: Exception) -> None:
        self._done(dict.fromkeys((key for key in self._keys if key not in self._digests), explanation(error)))
