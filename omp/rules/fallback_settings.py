"""Settings for the years in which the November survey is missed."""

from omp.base.settings import Settings, choice, explained, number


class MissedSurvey(Settings):
    """What managers do in January when last November's survey didn't happen."""

    fallback = choice(
        {"roll-over": "Roll the TACs over", "carry-forward": "Carry the last survey forward"},
        "With no November survey",
        "Award last year's final TACs again for the whole year, or apply both species' rules to the last survey that "
        "was held. With no recruit survey, January's limits always stand.",
    )
    reduction = explained(
        number(0, (0, 1), "Cut for each survey missed", step=0.01, slider=(0, 0.5)),
        "The share taken off both species' TACs for each November survey missed in a row: 0.1 leaves 90% after one "
        "and 81% after two. No minimum TAC or limit on the decrease undoes it.",
    )
