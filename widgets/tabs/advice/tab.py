"""The Advice tab: the working group's yearly routine."""

from collections.abc import Callable

from ...parts.view import Pages, View
from ...state.store import Store
from .catch_limits import CatchLimitsPage
from .observations import ObservationsPage
from .replay import ReplayPage
from .short_term import ShortTermPage
from .survey_check import SurveyCheckPage
from .update import UpdatePage

_PAGES: dict[str, Callable[[Store], View]] = {
    "Observations": ObservationsPage,
    "Update": UpdatePage,
    "Catch limits": CatchLimitsPage,
    "Survey check": SurveyCheckPage,
    "Short term": ShortTermPage,
    "Replay": ReplayPage,
}


class Advice(Pages):
    """The meeting's observations table, and the steps that follow from it."""

    def __init__(self, store: Store) -> None:
        super().__init__(store, _PAGES)
