"""The data of an assessment, as arrays over years and components."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from omp.base.arrays import Array
from omp.observed.table import ObservationTable

LENGTHS = np.arange(2.5, 24.25, 0.5)
"""Lower limits of the length classes (cm). The first is a minus group and the last a plus group."""

QUARTERS = 4
"""Of year y: November (y − 1) to January, February to April, May to July, August to October."""


def _groups(*spans: tuple[float, float]) -> Array:
    """A (length, group) matrix that sums the classes from the low to the high end of each span."""
    return np.array([(low <= LENGTHS) & (high >= LENGTHS) for low, high in spans], dtype=float).T


SURVEY_GROUPS = _groups((2.5, 6), *((x, x) for x in np.arange(6.5, 21, 0.5)), (21, 23.5), (24, 24))
"""A27: 6⁻, each class to 20.5, 21–23.5 and 24⁺."""

CATCH_GROUPS = _groups(*((x, x) for x in np.arange(6, 23, 0.5)), (23, 24))
"""A30: each class from 6 to 22.5, and 23⁺."""

PARASITE_GROUPS = _groups(*((x, x) for x in np.arange(7.5, 23.5, 0.5)))
"""A28: each class from 7.5 to 23."""


def group_lengths(groups: Array) -> Array:
    """The mean lower limit (cm) of the classes in each group."""
    return LENGTHS @ groups / groups.sum(axis=0)


class Observed(NamedTuple):
    """Each array starts with (year, component). Zero means no observation, so that no NaN meets a gradient."""

    biomass: Array
    """November survey (thousand t)."""
    biomass_cv: Array
    recruits: Array
    """Recruit survey (billions)."""
    recruits_cv: Array
    recruit_timing: Array
    """Months from 1 May to the start of the recruit survey."""
    catch_before_survey: Array
    """Juveniles caught in those months (billions)."""
    catch_mass: Array
    """(…, quarter): catch known as a tonnage (thousand t)."""
    catch_number: Array
    """(…, quarter): directed catch and bycatch with round herring known as a number (billions)."""
    bycatch: Array
    """(…, quarter, age 0 or 1): bycatch with anchovy (billions)."""
    survey_lengths: Array
    """(…, survey group): proportions."""
    catch_lengths: Array
    """(…, quarter, catch group): proportions."""
    sampled: Array
    """(…, parasite group): fish tested for the parasite."""
    infected: Array

    @classmethod
    def empty(cls, years: int, components: int) -> "Observed":
        """No observations and no catch."""
        extra = {
            "catch_mass": (QUARTERS,),
            "catch_number": (QUARTERS,),
            "bycatch": (QUARTERS, 2),
            "survey_lengths": SURVEY_GROUPS.shape[1:],
            "catch_lengths": (QUARTERS, CATCH_GROUPS.shape[1]),
            "sampled": PARASITE_GROUPS.shape[1:],
            "infected": PARASITE_GROUPS.shape[1:],
        }
        return cls(*(np.zeros((years, components, *extra.get(name, ()))) for name in cls._fields))

    def without_last(self, years: int) -> "Observed":
        """The same shapes, with nothing observed or caught in the last ``years``."""
        arrays = [np.array(array) for array in self]
        for array in arrays:
            array[len(array) - years :] = 0
        return Observed(*arrays)


@dataclass(frozen=True, eq=False)
class Data:
    """Observations with their years, and what a reader of the results must know about them.

    ``tac`` is the directed TAC by year (NaN where unknown), which only Appendix D uses. ``notes`` are the
    assumptions made in reading the tables. ``table`` is what the operating model is told of the present: the
    surveys, TACs and anchovy by year.
    """

    name: str
    years: Array
    observed: Observed
    tac: Array
    source: str = ""
    simulated: bool = False
    notes: list[str] = field(default_factory=list)
    table: ObservationTable = field(default_factory=ObservationTable)
