"""A projection seen over the years that its statistics cover."""

from functools import cached_property

import numpy as np

from omp.base.arrays import TINY, Array
from omp.projection.record import Results

NO_CATCH = 1e-6  # a kilogram


class Period:
    """``period[name]`` is a yearly variable over the statistics' years."""

    def __init__(self, results: Results) -> None:
        self.results, self.settings = results, results.settings
        self.first = int(np.searchsorted(results.years, results.first_year))
        self._stop = int(np.searchsorted(results.years, results.last_year)) + 1
        self.years = results.years[self.first : self._stop]

    def __getitem__(self, name: str) -> Array:
        return self.results[name][self.first : self._stop]

    def whole(self, name: str) -> Array:
        """A yearly variable from the first projected year to the last of the statistics."""
        return self.results[name][: self._stop]

    def fixed(self, name: str) -> Array:
        """A variable that has no year."""
        return self.results[name]

    def before(self, name: str) -> Array:
        """A November variable for the November before each year."""
        series = self.whole(name)
        if self.first:
            return series[self.first - 1 : -1]
        return np.concatenate([self.results[f"initial_{name}"][None], series[:-1]])

    def survey_used(self, name: str) -> Array:
        """A November survey's variable, as the survey on which each year's TAC was set."""
        return self.results.survey_used(name)[self.first : self._stop]

    def held(self, name: str) -> Array | None:
        """For a survey's variable, whether it is a real estimate. None if it always is."""
        held = self.results.held(name)
        return None if held is None else held[self.first : self._stop]

    def changes(self, series: Array) -> Array:
        """Proportional yearly changes in a whole catch ``series``. A restart from no catch counts as 100%."""
        series = series[max(self.first - 1, 0) :]
        previous = series[:-1]
        change = np.abs(series[1:] - previous)
        change /= np.maximum(previous, TINY)
        closed = previous <= NO_CATCH
        if closed.any():
            change[closed] = np.where(series[1:][closed] > NO_CATCH, 1.0, 0.0)
        return change

    @cached_property
    def whole_catch(self) -> Array:
        """The total directed sardine catch, from the first projected year."""
        return self.whole("catch").sum(axis=1)

    @cached_property
    def catch(self) -> Array:
        """The total directed sardine catch."""
        return self.whole_catch[self.first :]

    @cached_property
    def fished(self) -> Array:
        """Whether there was any. The last grams of a collapsed stock don't count."""
        return self.catch > NO_CATCH

    @cached_property
    def west_share(self) -> Array:
        """The west's share of it; zero where there was none."""
        return self["catch"][:, 0] / np.maximum(self.catch, TINY)

    @cached_property
    def ssb(self) -> Array:
        """Total sardine spawner biomass."""
        return self["ssb"].sum(axis=1)

    @cached_property
    def critical(self) -> Array:
        """Whether each year's sardine TAC was set on a critical survey, in either area if each has a TAC."""
        return self.results.critical()[self.first : self._stop]

    @cached_property
    def survey_before(self) -> Array:
        """The total sardine survey of the November before each year. One that was missed repeats the last."""
        return self.before("survey_biomass").sum(axis=1)

    @cached_property
    def surveyed_before(self) -> Array:
        """Whether that survey was held. The starting November's always is."""
        held = self.results.held("survey_biomass")
        if held is None:
            return np.ones(self.survey_before.shape, bool)
        return np.concatenate([np.ones_like(held[:1]), held])[self.first : self.first + len(self.years)]
