"""The Decide tab: the scorecard, what it is judged on, and the meeting itself."""

from collections.abc import Callable

from ...parts.view import Pages, View
from ...state.store import Store
from .full_table import FullTablePage
from .matters_page import MattersPage
from .meeting_page import MeetingPage
from .models_page import ModelsPage
from .objectives_page import ObjectivesPage
from .question_page import QuestionPage
from .scorecard_page import ScorecardPage
from .survey_page import SurveyWorthPage
from .tune_page import TunePage

PAGES: dict[str, Callable[[Store], View]] = {
    "Scorecard": ScorecardPage,
    "Ask a question": QuestionPage,
    "What matters most": MattersPage,
    "A survey's worth": SurveyWorthPage,
    "Objectives": ObjectivesPage,
    "Models": ModelsPage,
    "Full table": FullTablePage,
    "Tune": TunePage,
    "Meeting": MeetingPage,
}


class Decide(Pages):
    """The Decide tab."""

    def __init__(self, store: Store) -> None:
        super().__init__(store, PAGES)
