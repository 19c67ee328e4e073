"""The colours of every chart. The named ones are Okabe and Ito's, which colour-blind readers can tell apart."""

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#1b2733", "#66727f"
WEST, SOUTH, ANCHOVY, THRESHOLD = BLUE, ORANGE, GREEN, VERMILION

CANDIDATES = ("#882266", "#44BBDD", "#BBAA44", "#8877EE", "#331111", "#FF7788", "#220077", "#990000")
"""Chosen to lie far from each other and from the four above, to normal sight and each kind of colour blindness."""

WITHIN, OVER, BLANK = "#d5eee6", "#f8d9c2", "#e3e8ed"
"""The shades of a cell that is within a limit, over it, or without a value."""


def candidate_colour(index: int) -> str:
    """The colour of a meeting's nth candidate."""
    return CANDIDATES[index % len(CANDIDATES)]
