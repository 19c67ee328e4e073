"""The Advice tab: the working group's yearly routine."""

from .advice_check import SurveyCheckPage
from .advice_limits import CatchLimitsPage
from .advice_short_term import ShortTermPage
from .store import Store
from .view import Pages


class Advice(Pages):
    """Catch limits, the check on the surveys, and the projections that stand in when that check fails."""

    def __init__(self, store: Store) -> None:
        pages = {"Catch limits": CatchLimitsPage, "Survey check": SurveyCheckPage, "Short term": ShortTermPage}
        super().__init__(store, pages)
