"""What a scorecard shows, in a few plain sentences.

None claims a difference that is within two paired Monte Carlo standard errors, or whose error is unknown. A figure
that is so close to its limit is said to meet or miss it only "on these futures", and to be within error of it.
"""

from collections.abc import Mapping, Sequence

from omp.analysis.scorecard import BETTER, Scorecard
from omp.meeting.objectives import Objective
from omp.reporting.phrases import agreeing, capitalised, counted, joined, named, quoted
from omp.reporting.standing import Standing
from omp.stats.wording import error_text

NOT_RANKED = "The candidates are judged on different models or limits, so none is called better than another."

_MOST_LISTED = 3


def scorecard_sentences(card: Scorecard) -> list[str]:
    """A short paragraph each on the limits, who does best, what that costs, and the robustness tests."""
    standings = {name: Standing.of(card, name) for name in card.candidates}
    running = [name for name, standing in standings.items() if standing.is_in_the_running]
    paragraphs = [limit_sentences(dict.fromkeys(card.candidates, card))]
    if len(card.candidates) == 1:
        paragraphs.append(_figures_of(card, card.candidates[0]))
    elif card.meeting.own_models:
        paragraphs.append(NOT_RANKED)
    elif not running:
        paragraphs.append(_least_bad(card, standings))
    elif len(running) == 1:
        paragraphs.append(_figures_of(card, running[0]))
    else:
        paragraphs += _ranking(card, running, standings)
    paragraphs.append(_robustness(card, running))
    return [paragraph for paragraph in paragraphs if paragraph]


def limit_sentences(cards: Mapping[str, Scorecard]) -> str:
    """Who meets the limits, who misses which, and who can't be called. ``cards`` has each candidate's scorecard."""
    standings = {name: Standing.of(card, name) for name, card in cards.items()}
    if not any(standing.limits for standing in standings.values()):
        return "No objective has a limit, so no candidate is ruled out."

    def who(names: Sequence[str]) -> str:
        if len(names) == len(cards) > 1:
            return "Both candidates" if len(names) == 2 else f"All {counted(len(names))} candidates"
        return capitalised(named(names, f"of the {counted(len(cards))} candidates"))

    sentences = []
    if clear := [name for name, standing in standings.items() if standing.is_clear]:
        sentences.append(f"{who(clear)} {agreeing(clear, 'meets', 'meet')} every limit.")
    elif len(cards) > 1 and not any(standing.is_met for standing in standings.values()):
        all_miss = all(standing.missed for standing in standings.values())
        sentences.append(f"No candidate {'meets' if all_miss else 'clearly meets'} every limit.")

    just_met: dict[tuple[Objective, ...], list[str]] = {}
    for name, standing in standings.items():
        if standing.is_met and standing.close:
            just_met.setdefault(tuple(standing.close), []).append(name)
    for objectives, names in just_met.items():
        sentences.append(
            f"{who(names)} {agreeing(names, 'meets', 'meet')} every limit on these futures, but "
            f"{agreeing(names, 'is', 'each is')} within Monte Carlo error of {joined(map(_limit, objectives))}."
        )
    just_missed = {name: standing.just_missed for name, standing in standings.items() if not standing.missed}
    for objective, names in _by_objective(just_missed).items():
        sentences.append(
            f"{who(names)} {agreeing(names, 'misses', 'miss')} {_limit(objective)} on these futures, but only within "
            "Monte Carlo error."
        )
    for objective, names in _by_objective({name: standing.missed for name, standing in standings.items()}).items():
        sentences.append(f"{who(names)} {agreeing(names, 'misses', 'miss')} {_limit(objective)}.")
    for objective, names in _by_objective({name: standing.undefined for name, standing in standings.items()}).items():
        sentences.append(f"{who(names)} can't be judged on {quoted(objective.name)}, because the figure is undefined.")

    without_error = dict.fromkeys(
        objective.name
        for name, standing in standings.items()
        for objective in standing.limits
        if objective not in standing.undefined and cards[name].score(name, objective.name).se is None
    )
    if without_error:
        listed = named(list(without_error), "objectives")
        sentences.append(f"The Monte Carlo error of {listed} is unknown, so these verdicts don't allow for it.")
    return " ".join(sentences)


def _by_objective(objectives: Mapping[str, Sequence[Objective]]) -> dict[Objective, list[str]]:
    """Each objective's candidates, from each candidate's objectives."""
    candidates: dict[Objective, list[str]] = {}
    for name, own in objectives.items():
        for objective in own:
            candidates.setdefault(objective, []).append(name)
    return candidates


def _limit(objective: Objective) -> str:
    bound = "at least" if objective.at_most is None else "at most"
    return f"the limit on {quoted(objective.name)} ({bound} {_with_unit(objective, f'{objective.limit:.10g}')})"


def _with_unit(objective: Objective, number: str) -> str:
    return f"{number} {objective.statistic.unit}".strip()


def _figure(card: Scorecard, candidate: str, objective: Objective) -> str:
    found = card.score(candidate, objective.name)
    return found.text if found.value is None else _with_unit(objective, found.text)


def _goals(card: Scorecard) -> list[Objective]:
    return [objective for objective in card.objectives if objective.goal]


def _in_order(card: Scorecard, names: Sequence[str], objective: Objective) -> list[str]:
    """Those with a figure, from the best to the worst."""
    values = {name: card.estimate(name, objective.name).value for name in names}
    merits = {name: value * objective.direction for name, value in values.items() if value is not None}
    return sorted(merits, key=lambda name: -merits[name])


def _beats(card: Scorecard, candidate: str, rival: str, objective: Objective) -> bool:
    change = card.difference(candidate, objective.name, None, rival)
    return change.verdict == BETTER and change.se is not None


def _figures_of(card: Scorecard, candidate: str) -> str:
    """A lone candidate's figures on the goals."""
    parts = []
    for objective in _goals(card):
        is_defined = card.estimate(candidate, objective.name).value is not None
        parts.append(
            f"{quoted(objective.name)} is {_figure(card, candidate, objective) if is_defined else 'undefined'}"
        )
    return f"Under {quoted(candidate)}, {joined(parts[: _MOST_LISTED + 1])}." if parts else ""


def _leader(card: Scorecard, names: Sequence[str], objective: Objective) -> str:
    """A clause on who does best, or on who can't be told apart."""
    ordered, subject = _in_order(card, names, objective), quoted(objective.name)
    if not ordered:
        return f"none can be ranked on {subject}, because the figure is undefined"
    first, *others = ordered
    figure = _figure(card, first, objective)
    if not others:
        return f"only {quoted(first)} has a figure for {subject} ({figure})"
    unranked = [name for name in names if name not in ordered]
    aside = f" (the figure is undefined for {named(unranked)})" if unranked else ""
    if ties := [name for name in others if not _beats(card, first, name, objective)]:
        rest = ", but is ahead of the rest" if len(ties) < len(others) else ""
        rivals = "any of the others" if len(ties) == len(others) > 1 else named(ties, "others", "or")
        tie = f"{quoted(first)}, at {figure}, can't be told apart from {rivals}{rest}"
        return f"none is clearly best on {subject}{aside}: {tie}"
    margin = _margin(card, first, others[0], objective) + f" {quoted(others[0])}"
    if card.baseline in others[1:]:
        margin += f" and {_margin(card, first, card.baseline, objective)} the baseline, {quoted(card.baseline)}"
    return f"{quoted(first)} does best on {subject}{aside}, at {figure}, which is {margin}"


def _margin(card: Scorecard, leader: str, rival: str, objective: Objective) -> str:
    """Such as "3.4 ± 0.1 above"."""
    lead = card.difference(leader, objective.name, None, rival)
    gap, error = (error_text(objective.statistic, abs(number or 0)) for number in (lead.value, lead.se))
    return f"{gap} ± {error} {'above' if objective.direction > 0 else 'below'}"


def _least_bad(card: Scorecard, standings: Mapping[str, Standing]) -> str:
    """With nobody in the running, who does best on the limit that most of them miss."""
    missers = _by_objective({name: standing.missed for name, standing in standings.items()})
    if not missers:
        return ""
    hardest = max(missers, key=lambda objective: len(missers[objective]))
    return f"Of them all, {_leader(card, card.candidates, hardest)}."


def _ranking(card: Scorecard, running: Sequence[str], standings: Mapping[str, Standing]) -> list[str]:
    """Who does best on the first goal, and who does better than that candidate on the others."""
    if not (goals := _goals(card)):
        return ["No objective has a goal, so the candidates aren't ranked."]
    goal, *other_goals = goals
    clear = [name for name in running if standings[name].is_clear]
    if len(running) == len(standings):
        among = "Of the two" if len(running) == 2 else "Of them all"
    else:
        verb = "meet" if len(clear) == len(running) else "meet or may meet" if clear else "may meet"
        among = f"Of the {counted(len(running))} that {verb} every limit"
    best = f"{among}, {_leader(card, running, goal)}."
    if not (ordered := _in_order(card, running, goal)):
        return [best]
    first = ordered[0]
    met = [name for name in running if standings[name].is_met]
    if met and first not in met:
        best += f" But {quoted(first)} misses a limit on these futures."
        if len(met) > 1:
            best += f" Of those that don't, {_leader(card, met, goal)}."
    elif clear and first not in clear:
        best += f" But {quoted(first)} may not meet every limit on other futures."
        if len(clear) > 1:
            best += f" Of those that clearly meet every limit, {_leader(card, clear, goal)}."
    return [best, _price(card, first, running, other_goals)]


def _price(card: Scorecard, first: str, running: Sequence[str], goals: Sequence[Objective]) -> str:
    """The other goals on which some rival in the running clearly beats the first candidate."""
    beaten_on: dict[str, list[str]] = {}
    unbeaten = []
    for objective in goals:
        ordered = _in_order(card, running, objective)
        rival = next((name for name in ordered if _beats(card, name, first, objective)), None)
        if rival is not None:
            figures = f"{card.score(rival, objective.name).text} against {_figure(card, first, objective)}"
            beaten_on.setdefault(rival, []).append(f"{quoted(objective.name)} ({figures})")
        elif first in ordered:
            unbeaten.append(objective.name)
    sentences = [
        f"{quoted(rival)} does better than {quoted(first)} on {joined(counts)}."
        for rival, counts in list(beaten_on.items())[:_MOST_LISTED]
    ]
    if len(beaten_on) > _MOST_LISTED:
        sentences.append("Others do better on further objectives.")
    if unbeaten:
        others = named(unbeaten, "other objectives", "or")
        sentences.append(f"None of them is clearly better than {quoted(first)} on {others}.")
    return " ".join(sentences)


def _robustness(card: Scorecard, running: Sequence[str]) -> str:
    """How those in the running fare under the models that have no weight."""
    tests = [model.name for model in card.models if not model.weight]
    if not tests or not running or all(objective.limit is None for objective in card.objectives):
        return ""
    standings = {test: {name: Standing.of(card, name, test) for name in running} for test in tests}
    failed: dict[tuple[str, ...], list[str]] = {}
    unsure, passed = [], []
    for test, under_it in standings.items():
        if missers := tuple(name for name in running if under_it[name].missed):
            failed.setdefault(missers, []).append(test)
        elif all(standing.is_clear for standing in under_it.values()):
            passed.append(test)
        else:
            unsure.append(test)

    def who(names: Sequence[str]) -> str:
        if len(names) == len(running) > 1:
            return "both" if len(names) == 2 else "all"
        return named(names, "of them")

    def under(names: Sequence[str]) -> str:
        return f"under {named(names, 'tests')}"

    if len(failed) > _MOST_LISTED:
        clauses = [f"some miss a limit {under([test for listed in failed.values() for test in listed])}"]
    else:
        clauses = [
            f"{who(names)} {agreeing(names, 'misses', 'miss')} a limit {under(listed)}"
            for names, listed in failed.items()
        ]
    if passed:
        clauses.append(f"{who(running)} {agreeing(running, 'meets', 'meet')} every limit {under(passed)}")
    if unsure:
        clauses.append(f"{under(unsure)}, a figure is undefined or within Monte Carlo error of its limit")
    among = "" if len(running) == 1 else f"of the {counted(len(running))} not ruled out, "
    return f"Robustness tests carry no weight. {capitalised(among + '; '.join(clauses))}."
