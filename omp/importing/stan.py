"""Stan's CSV files, whose comments say which rows are draws."""

import re
from dataclasses import dataclass, field
from math import ceil

from omp.base.errors import InputError

_SIGN = re.compile(r'^(?:#\s*(?:stan_version_major|num_warmup|save_warmup)\s*=|# Adaptation terminated|"?lp__)', re.M)
_SETTING = re.compile(r"#\s*(\w+)\s*=\s*(\w+)")
_CELL = re.compile(r"[\w.+-]+")


@dataclass
class _Chain:
    """One run's header and settings, and the positions of its rows among the file's lines."""

    header: str
    settings: dict[str, str]
    rows: list[int] = field(default_factory=list)
    adapted_after: int | None = None

    def count(self, *keys: str, default: int = 0) -> int:
        """A whole-number setting, under CmdStan's name for it or RStan's."""
        given = (self.settings.get(key, "") for key in keys)
        return next((int(text) for text in given if re.fullmatch(r"[0-9]{1,12}", text)), default)

    def saved(self, *keys: str) -> int:
        """How many rows a number of iterations leaves after Stan's own thinning."""
        return ceil(self.count(*keys) / max(self.count("thin", default=1), 1))

    def leading_rows(self) -> tuple[int, str]:
        """How many of the first rows aren't draws, and what they are."""
        method = self.settings.get("method")
        if method == "variational":
            return 1, "the approximation's mean"
        if method == "optimize":
            return max(len(self.rows) - 1, 0), "the optimiser's steps"
        if self.adapted_after is not None:
            return self.adapted_after, "warm-up"
        warms_up = self.settings.get("algorithm", "").lower() != "fixed_param"
        if warms_up and self.settings.get("save_warmup", "").lower() in ("1", "true"):
            return self.saved("num_warmup", "warmup"), "warm-up"
        return 0, ""


def is_stan(text: str) -> bool:
    """Whether a text is Stan's output."""
    return _SIGN.search(text[:20_000]) is not None


def draws_only(source: str, text: str) -> tuple[str, list[str]]:
    """The text with its comments and warm-up blanked, so that rows keep their numbers, and notes on what went."""
    lines, notes = text.split("\n"), []
    for chain in _chains(lines):
        count, what = chain.leading_rows()
        if chain.rows and count >= len(chain.rows):
            raise InputError(f"{source}: holds only {what}, and no draws. Did the run finish?")
        for position in chain.rows[:count]:
            lines[position] = ""
        if count:
            notes.append(f"{source}: left out {count:,} row(s) of {what}.")
        if not chain.settings and chain.adapted_after is None and _is_adapting(chain, lines):
            notes.append(
                f"{source}: has lost Stan's comments, and its step size varies as in warm-up. Import the file as Stan "
                "wrote it, or make sure that burn_in covers the warm-up."
            )
        found, planned = len(chain.rows) - count, chain.saved("num_samples")
        if found < planned:
            notes.append(f"{source}: has {found:,} of the {planned:,} draws that were asked for. Did the run finish?")
    return "\n".join("" if line.startswith(("#", '"#')) else line for line in lines), notes


def _is_adapting(chain: _Chain, lines: list[str]) -> bool:
    titles = _CELL.findall(chain.header)
    if "stepsize__" not in titles:
        return False
    column = titles.index("stepsize__")
    steps = {tuple(_CELL.findall(lines[position])[column : column + 1]) for position in chain.rows[:3]}
    return len(steps) > 1


def _chains(lines: list[str]) -> list[_Chain]:
    """Files that were joined end to end give several chains, each under its own settings and header."""
    chains: list[_Chain] = []
    settings: dict[str, str] = {}
    for position, line in enumerate(lines):
        if line.startswith("# Adaptation terminated") and chains:
            chains[-1].adapted_after = len(chains[-1].rows)
        elif setting := _SETTING.match(line):
            settings[setting[1]] = setting[2]
        elif line.startswith(("#", '"#')) or not _CELL.search(line):
            continue
        elif not chains or "lp__" in line or line == chains[-1].header:
            chains.append(_Chain(line, dict(settings)))
        else:
            chains[-1].rows.append(position)
    return chains
