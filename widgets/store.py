"""The state that one browser tab's views share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import param

from omp.errors import InputError
from omp.projection import simulate
from omp.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import Statistics, statistics

from .background import Background, Cancelled, explanation


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario and what came of it."""

    scenario: Scenario
    results: Results
    statistics: Statistics


class Store(param.Parameterized):
    """``scenario`` is what the controls ask for, and ``run`` is the last one that was projected."""

    scenario = param.ClassSelector(class_=Scenario, instantiate=False, doc="Replaced on a change, never modified.")
    run = param.ClassSelector(class_=Run, instantiate=False)
    message = param.String("", doc="What went wrong last, until the next good change.")
    uploaded_models = param.Dict({}, doc="Operating-model files brought in through this tab: {label: path}.")

    def __init__(self, scenario: Scenario) -> None:
        results = simulate(scenario)
        super().__init__(scenario=scenario, run=Run(scenario, results, statistics(results)))
        self._background, self._busy = Background(), False

    def change(self, values: Mapping[str, Any]) -> bool:
        """Set some scenario keys. If one is invalid, nothing changes but the message."""
        try:
            scenario = self.scenario.changed(values)
        except InputError as error:
            self.complain(str(error))
            return False
        return self.load(scenario)

    def load(self, scenario: Scenario) -> bool:
        """Make a scenario the current one, and project it."""
        try:
            scenario.model.operating()
        except InputError as error:
            self.complain(str(error))
            return False
        self.param.update(scenario=scenario, message="")
        self._project()
        return True

    def complain(self, message: str) -> None:
        """Show a message, or clear it with an empty one."""
        self.message = message

    def _project(self) -> None:
        """Run the latest scenario, one run at a time. Values that came and went meanwhile are never run."""
        scenario = self.scenario
        if self._busy or scenario is self.run.scenario:
            return
        self._busy = True

        def still_wanted(share: float) -> None:
            if share < 1 and self.scenario is not scenario:
                raise Cancelled

        def work() -> Run:
            results = simulate(scenario, progress=still_wanted)
            return Run(scenario, results, statistics(results))

        def done(run: Run) -> None:
            self._busy = False
            try:
                self.run = run
            finally:
                self._project()

        def failed(error: Exception) -> None:
            self._busy = False
            if self.scenario is scenario and not isinstance(error, Cancelled):
                message = f"{explanation(error)} The last good settings are back."
                self.param.update(scenario=self.run.scenario, message=message)
            self._project()

        self._background.start(work, done, failed)
