"""All that a rule is told, and all that it decides. Arrays hold one value for each simulation."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.rules.occasion import Occasion, RandomNumbers
from omp.rules.working import NO_WORKING, Working

_OUTSIDE_A_PROJECTION = Occasion()


@dataclass(slots=True)
class Observations:
    """What managers know in January of ``year``, in thousand tonnes. Series end with their latest value.

    The surveys run to November of the year before, and the TACs and west shares to that year's season. A November
    with no survey repeats the one before it, and ``surveys_held`` tells them apart. Under ``rule.data_lag``, each
    year's place holds the survey of that many years earlier.
    """

    year: int
    sardine_surveys: tuple[Array, ...]
    west_surveys: tuple[Array, ...]
    anchovy_biomass: Array
    sardine_tacs: tuple[Array, ...]
    """Directed TACs as finally awarded."""
    previous_anchovy_tac: Array
    west_shares: tuple[Array, ...] = ()
    """Shares of the directed catch that were taken in the west."""
    previous_west_tac: Array | None = None
    """Last year's west TAC, if there was one for each area."""
    previous_proportion: Array | float = 1.0
    """The proportion of last year's TAC that the penalty and benefit flags awarded."""
    working: Working = NO_WORKING
    earlier_west_tacs: tuple[Array, ...] = ()
    """The west TACs of the years before last year, as far back as each area had one."""
    occasion: Occasion = field(default=_OUTSIDE_A_PROJECTION, repr=False)
    anchovy_surveys: tuple[Array, ...] = ()
    """The November surveys of anchovy, ending with ``anchovy_biomass``. That alone, if none are given."""
    missed_in_a_row: Array | int = 0
    """How many November surveys have been missed since the latest that was held."""
    new_surveys: tuple[Array | bool, ...] = ()
    """The end of ``surveys_held``, from the first November that may have had no survey."""
    tac_age: int | None = None
    """The years for which the latest directed TAC has stood. 0 if this rule didn't set it; None if it has run out."""
    anchovy_tac_age: int = 1
    """The same for anchovy's, which never stands for more than a year."""
    previous_before_flags: Array | None = None
    """Last year's directed TAC before any flag, if that could differ from the one awarded."""
    _random: RandomNumbers | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.anchovy_surveys == ():
            self.anchovy_surveys = (self.anchovy_biomass,)

    @property
    def random(self) -> RandomNumbers:
        """This year's seeded random numbers. They start afresh each time that one of a rule's methods is called."""
        if self._random is None:
            self._random = RandomNumbers(self.occasion, self.year, len(self.sardine_biomass))
        return self._random

    @property
    def sardine_biomass(self) -> Array:
        """The latest November survey of all sardine."""
        return self.sardine_surveys[-1]

    @property
    def surveys_held(self) -> tuple[Array, ...]:
        """For each of ``sardine_surveys``, whether it is a real new survey, and not the one before it repeated."""
        count = len(self.sardine_biomass)
        years = tuple.__len__(self.sardine_surveys)  # len() would be watched, as a read of every survey
        latest = tuple(self.new_surveys)[-years:]
        return tuple(np.full(count, held) for held in (True,) * (years - len(latest)) + latest)

    @property
    def west_biomass(self) -> Array:
        """The latest November survey of sardine west of Cape Agulhas."""
        return self.west_surveys[-1]

    @property
    def west_tacs(self) -> tuple[Array, ...]:
        """The west TACs of the latest years in which each area had one."""
        return () if self.previous_west_tac is None else (*self.earlier_west_tacs, self.previous_west_tac)

    @property
    def previous_sardine_tac(self) -> Array:
        """Last year's directed TAC, as awarded."""
        return self.sardine_tacs[-1]


@dataclass(slots=True)
class MidYear:
    """What the recruit survey adds by June (OMP-14, Table 2). Numbers are in billions."""

    sardine_recruits: Array
    anchovy_recruits: Array
    survey_time: float
    """Months from 1 May to the start of the survey, t."""
    juvenile_anchovy_catch: Array
    adult_anchovy_catch: Array
    sardine_ratio: Array
    """Juvenile sardine to anchovy in the sea, r: the mean of the survey's ratio and that in May's catches."""
    held: Array | bool = True
    """Whether the survey happened. Where it didn't, January's limits stand whatever a rule answers."""


@dataclass(slots=True)
class Flags:
    """The flags raised for a year."""

    preventative: Array | bool = False
    strength: Array | float = 0.0
    """How much of the preventative measure applies, from 0 to 1."""
    penalty: Array | bool = False
    green: Array | bool = False
    proportion: Array | float = 1.0


@dataclass(slots=True)
class Limits:
    """A year's catch limits, initial or final, in thousand tonnes."""

    sardine_tac: Array
    anchovy_tac: Array
    small_sardine_tab: Array
    sardine_tab_with_anchovy: Array
    large_sardine_tab: float
    small_sardine_tab_with_round_herring: float
    anchovy_tab: float
    tac_before_flags: Array
    flags: Flags
    west_tac: Array | None = None
    """The west's part of ``sardine_tac``, if each area has a TAC."""
    west_range: tuple[Array | float, Array | float] | None = None
    """The least and greatest share of the directed catch that may be taken in the west."""
    imposed_split: tuple[Array | float, float] | None = None
    """The weight that a preventative flag gives to an imposed west share, and that share."""
    stands: bool = False
    """Whether the directed sardine TAC is an earlier year's, with some of its interval still to run."""


def for_simulations(value: Any, simulations: slice) -> Any:
    """A copy of what a rule is told, for some of the simulations."""
    if isinstance(value, np.ndarray):
        return value[simulations].copy() if value.ndim else value.copy()
    if isinstance(value, tuple):
        return tuple(for_simulations(item, simulations) for item in value)
    if isinstance(value, Observations | MidYear):
        names = [item.name for item in fields(value) if item.init]
        return replace(value, **{name: for_simulations(getattr(value, name), simulations) for name in names})
    return value
