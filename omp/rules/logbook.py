"""The managers' memory: the surveys, limits and landings of earlier years."""

from typing import NamedTuple

import numpy as np

from omp.base.arrays import TINY, Array
from omp.rules.observations import Limits, Observations


class November(NamedTuple):
    """A November as it reaches the rule, in thousand tonnes. With no new survey, the figures are the last one's."""

    sardine: Array
    west: Array
    anchovy: Array
    is_new: Array | bool
    missed_in_a_row: Array | int


class Post:
    """November's surveys on their way to the rule, which has each ``lag`` years late.

    Until the first arrives, the rule goes on with the survey that it started with.
    """

    def __init__(self, seen: Observations, lag: int) -> None:
        self._missed = seen.missed_in_a_row
        first = November(seen.sardine_biomass, seen.west_biomass, seen.anchovy_biomass, False, self._missed)
        self._waiting = [first] * lag

    def delivered(self, survey: Array, held: Array | bool) -> November:
        """Send this year's ``survey`` (west, south, anchovy; sim), and take the one that is due."""
        self._missed = 0 if held is True else np.where(held, 0, self._missed + 1)
        self._waiting.append(November(survey[0] + survey[1], survey[0], survey[2], held, self._missed))
        return self._waiting.pop(0)


def next_observations(
    seen: Observations, limits: Limits, directed: Array, november: November, real: tuple[bool, bool]
) -> Observations:
    """What is known a year later, once the ``directed`` catch (west, south; sim) is landed and November is past.

    ``real`` says whether the sardine and the anchovy TAC were ones that had really been set, and not the rule's.
    """
    tac_age = (seen.tac_age or 0) + 1 if limits.stands else 1
    is_all_new = november.is_new is True and not seen.new_surveys
    return Observations(
        year=seen.year + 1,
        sardine_surveys=(*seen.sardine_surveys, november.sardine),
        west_surveys=(*seen.west_surveys, november.west),
        anchovy_biomass=november.anchovy,
        sardine_tacs=(*seen.sardine_tacs, limits.sardine_tac),
        previous_anchovy_tac=limits.anchovy_tac,
        west_shares=(*seen.west_shares, directed[0] / np.maximum(directed[0] + directed[1], TINY)),
        previous_west_tac=limits.west_tac,
        previous_proportion=limits.flags.proportion,
        working=seen.working,
        earlier_west_tacs=seen.west_tacs,
        occasion=seen.occasion,
        anchovy_surveys=(*seen.anchovy_surveys, november.anchovy),
        new_surveys=() if is_all_new else (*seen.new_surveys, november.is_new),
        missed_in_a_row=november.missed_in_a_row,
        tac_age=0 if real[0] else tac_age,
        anchovy_tac_age=0 if real[1] else 1,
        previous_before_flags=None if limits.tac_before_flags is limits.sardine_tac else limits.tac_before_flags,
    )
