"""The Advice tab: the working group's yearly routine."""

from ...parts.view import Pages
from ...state.store import Store
from .catch_limits import CatchLimitsPage
from .short_term import ShortTermPage
from .survey_check import SurveyCheckPage


class Advice(Pages):
    """Catch limits, the check on the surveys, and the projections that stand in when that check fails."""

    def __init__(self, store: Store) -> None:
        pages = {"Catch limits": CatchLimitsPage, "Survey check": SurveyCheckPage, "Short term": ShortTermPage}
        super().__init__(store, pages)
