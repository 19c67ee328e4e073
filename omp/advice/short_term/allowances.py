"""A catch option as a TAC and TABs, divided as in the advice for 2019."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from omp.advice.short_term.dynamics import Catch

LARGE_SARDINE_TAB = 1.0
ROUND_HERRING_TAB = 0.1
SMALL_SHARE = 0.02
DIVISION = (
    f"Each option is divided as in the advice for 2019. Of west plus south, {LARGE_SARDINE_TAB:g} thousand t is the "
    f"large sardine TAB, and {SMALL_SHARE:.0%} of the rest is small sardine. Of the bycatch, {ROUND_HERRING_TAB:g} is "
    "for round herring fishing."
)


def as_limits(catch: "Catch") -> dict[str, float]:
    """Limits in thousand t that add up to the catch. The fixed allowances are met first."""
    large = min(LARGE_SARDINE_TAB, catch.west + catch.south)
    directed = catch.west + catch.south - large
    with_round_herring = min(ROUND_HERRING_TAB, catch.bycatch)
    return {
        "sardine_tac": (1 - SMALL_SHARE) * directed,
        "small_sardine_tab": SMALL_SHARE * directed,
        "sardine_tab_with_anchovy": catch.bycatch - with_round_herring,
        "small_sardine_tab_with_round_herring": with_round_herring,
        "large_sardine_tab": large,
    }
