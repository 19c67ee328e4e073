"""Everything that a reader of a report must be told, each thing once."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import OWN_MODELS
from omp.model.operating import ModelInfo
from omp.reporting.phrases import agreeing, capitalised, joined, named, quoted
from omp.reporting.titles import scenarios_in
from omp.scenario.scenario import Scenario, dotted
from omp.stats.labels import setting_label

_FEW_SIMS = 100
_MOST_NAMED = 3
_NO_EFFECT = " no effect: "
_RECONSTRUCTION = re.compile(r"The operating model '.*' is a reconstruction from published summaries\.")
_SET_ASIDE = re.compile(r"(?P<start>Every candidate runs .*? settings of )'(?P<name>.*)'(?P<end> are set aside: .*)")
_COUNTED = re.compile(r"(\d+) of the operating models are reconstructions from published summaries\.")


def few_simulations(sims: int) -> str:
    """A caveat if Monte Carlo errors can't be trusted. Otherwise it is empty."""
    if sims >= _FEW_SIMS:
        return ""
    return f"With under {_FEW_SIMS} simulations the Monte Carlo errors are rough, and so is every verdict here."


def with_changes_noted(exhibit: Exhibit, candidates: Sequence[Scenario]) -> Exhibit:
    """A kept result, with a warning if it has the name of a candidate on a rule that isn't that candidate's now."""
    kept = {str(scenario.get("name")): dotted(scenario) for scenario in scenarios_in(exhibit.inputs)}
    changed: dict[str, list[str]] = {}
    for candidate in candidates:
        then, now = kept.get(candidate.name, {}), dotted(candidate.to_dict())
        in_play = [key for key in now if key.startswith("rule.") and key in then and candidate.applies(key)]
        if labels := [setting_label(candidate, key) for key in in_play if then[key] != now[key]]:
            changed[candidate.name] = labels
    if not changed:
        return exhibit
    settings = named(list(dict.fromkeys(label for labels in changed.values() for label in labels)), "settings")
    names = list(changed)
    warning = f"{capitalised(named(names))} {agreeing(names, 'differs', 'differ')} there from page one, in {settings}."
    return replace(exhibit, warnings=[*exhibit.warnings, warning])


def caveats(
    general: Sequence[str],
    exhibits: Sequence[Exhibit],
    mismatch: str = "",
    models: Sequence[ModelInfo] = (),
    candidates: Mapping[str, Sequence[str]] | None = None,
) -> list[str]:
    """The ``general`` ones in their order, and then those that concern only some kept results, which are named.

    A ``mismatch`` between the candidates' futures leads. A warning that one of the ``models`` gives names it. So
    does one that a setting has no effect, if it is among the warnings of only some ``candidates``.
    """
    listed = list(dict.fromkeys(filter(None, [mismatch, *general])))
    if mismatch:
        listed = [caveat for caveat in listed if caveat != OWN_MODELS]  # it says the same, less exactly
    concerning: dict[str, list[str]] = {}
    for number, exhibit in enumerate(exhibits, 1):
        for warning in dict.fromkeys(exhibit.warnings):
            if warning and warning not in (*general, mismatch):
                concerning.setdefault(warning, []).append(str(number))
    worded = []
    for caveat in _with_set_asides_joined(_with_reconstructions_counted([*listed, *concerning])):
        owners = list(dict.fromkeys(info.name for info in models if caveat in info.warnings))
        whose = f"each of {len(owners)} operating models" if len(owners) > 1 else "".join(map(quoted, owners))
        text = f"Of {whose}: {caveat}" if owners else caveat
        concerned = [name for name, own in (candidates or {}).items() if caveat in own]
        if _NO_EFFECT in caveat and 0 < len(concerned) < len(candidates or {}):
            text = f"For {named(concerned)}: {text}"
        worded.append(_about(concerning[caveat], text) if caveat in concerning else text)
    return worded


def _with_set_asides_joined(listed: list[str]) -> list[str]:
    """Candidates that have the same settings set aside share a caveat."""
    matches = {caveat: found for caveat in listed if (found := _SET_ASIDE.fullmatch(caveat))}

    def for_all(found: re.Match[str]) -> str:
        names = [other["name"] for other in matches.values() if other["end"] == found["end"]]
        return f"{found['start']}{named(names)}{found['end']}" if len(names) > 1 else found[0]

    return list(dict.fromkeys(for_all(matches[caveat]) if caveat in matches else caveat for caveat in listed))


def _about(numbers: Sequence[str], caveat: str) -> str:
    return f"Kept {agreeing(numbers, 'result', 'results')} {joined(numbers)}: {caveat}"


def _with_reconstructions_counted(listed: list[str]) -> list[str]:
    """Where many models are each said to be a reconstruction, one caveat stands for them all."""
    singly = [caveat for caveat in listed if _RECONSTRUCTION.fullmatch(caveat)]
    counted = {caveat: int(found[1]) for caveat in listed if (found := _COUNTED.fullmatch(caveat))}
    if len(singly) <= _MOST_NAMED and not counted:
        return listed
    count = max([len(singly), *counted.values()])
    summary = f"{count} operating models are reconstructions from published summaries. The appendix describes each."
    return list(dict.fromkeys(summary if caveat in singly or caveat in counted else caveat for caveat in listed))
