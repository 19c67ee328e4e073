"""The colours of every chart. They are Okabe and Ito's, which colour-blind readers can tell apart."""

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#1b2733", "#66727f"
WEST, SOUTH, ANCHOVY, THRESHOLD = BLUE, ORANGE, GREEN, VERMILION
CANDIDATES = (ORANGE, GREEN, PURPLE, BLACK, SKY, VERMILION, "#8c6d31", GREY)

WITHIN, OVER, BLANK = "#d5eee6", "#f8d9c2", "#e3e8ed"
"""The shades of a cell that is within a limit, over it, or without a value."""


def candidate_colour(index: int) -> str:
    """The colour of a meeting's nth candidate."""
    return CANDIDATES[index % len(CANDIDATES)]
