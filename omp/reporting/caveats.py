"""Everything that a reader of a report must be told, each thing once."""

import re
from collections.abc import Sequence

from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import OWN_MODELS
from omp.model.operating import ModelInfo
from omp.reporting.phrases import agreeing, joined, named, quoted

_FEW_SIMS = 100
_MOST_NAMED = 3
_RECONSTRUCTION = re.compile(r"The operating model '.*' is a reconstruction from published summaries\.")
_SET_ASIDE = re.compile(r"(?P<start>Every candidate runs .*? settings of )'(?P<name>.*)'(?P<end> are set aside: .*)")
_COUNTED = re.compile(r"(\d+) of the operating models are reconstructions from published summaries\.")


def few_simulations(sims: int) -> str:
    """A caveat if Monte Carlo errors can't be trusted. Otherwise it is empty."""
    if sims >= _FEW_SIMS:
        return ""
    return f"With under {_FEW_SIMS} simulations the Monte Carlo errors are rough, and so is every verdict here."


def caveats(
    general: Sequence[str], exhibits: Sequence[Exhibit], mismatch: str = "", models: Sequence[ModelInfo] = ()
) -> list[str]:
    """The ``general`` ones in their order, and then those that concern only some kept results, which are named.

    A ``mismatch`` between the candidates' futures leads. A warning that one of the ``models`` gives names it.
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
