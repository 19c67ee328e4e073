"""What a question's years and areas mean under one operating model."""

from omp.model.settings import ModelSettings
from omp.projection.variables import SURVEY_OF
from omp.stats.questions import OF_THE_VARIABLE, Question

# The fact of a known year that settles each variable, whatever the rule.
_SETTLED_BY = {
    "tac": "sardine_tac",
    "tac_initial": "sardine_tac",
    "tac_before_flags": "sardine_tac",
    "catch": "sardine_tac",
    "anchovy_tac": "anchovy_tac",
    "anchovy_tac_initial": "anchovy_tac",
    "anchovy_catch": "anchovy_tac",
}
_ALL_UNDER_WEST = ("effective_ssb", "survey_recruits")


def projected_years(model: ModelSettings) -> tuple[int, int]:
    """The first and last year that a question can ask about."""
    start = model.operating().info.start_year
    return start + 1, start + model.years


def next_years(model: ModelSettings, count: int = 3) -> tuple[int, int]:
    """The first and last of "the next ``count`` years". They start with the first TAC that a candidate sets."""
    first, last = projected_years(model)
    first = min(max([first, *(year + 1 for year in _known_years(model, "sardine_tac"))]), last)
    return first, min(first + count - 1, last)


def question_notes(question: Question, model: ModelSettings) -> list[str]:
    """Whatever would make a reader mistake a question's answer."""
    info, notes = model.operating().info, []
    if question.years and question.variable in _SETTLED_BY:
        first, last = question.years
        settled = [year for year in _known_years(model, _SETTLED_BY[question.variable]) if first <= year <= last]
        if settled:
            years = ", ".join(map(str, settled))
            notes.append(f"The TAC is already known for {years}, so it is the same there under every candidate.")
    if info.components == 1 and question.variable in _ALL_UNDER_WEST and question.component:
        notes.append(f"'{info.name}' has one sardine stock, whose {question.variable} is all counted as the west's.")
    kind = SURVEY_OF.get(question.variable)
    if kind and model.surveys.drops_any(kind):
        is_average = question.summary in ("share", *OF_THE_VARIABLE)
        notes.append(f"A year with no survey {'is left out' if is_average else 'never meets the condition'}.")
    is_its_own = (question.variable, question.component) == ("effective_ssb", "west")
    if info.components == 2 and question.level == "risk_threshold" and not is_its_own:
        notes.append("risk_threshold is a level of the west's effective spawners, and is set against something else.")
    return notes


def _known_years(model: ModelSettings, fact: str) -> list[int]:
    known = model.operating().info.known if model.known_data else {}
    return sorted(int(year) for year, facts in known.items() if fact in facts)
