"""The choices of a short-term projection: where it starts, and the paper's alternatives and sensitivities."""

from typing import Any, NamedTuple

import numpy as np
import param

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_SIMS, MAX_YEARS
from omp.base.settings import Settings, choice, number, switch, whole
from omp.model.dynamics import mass
from omp.model.files.finding import load_model, model_names
from omp.model.operating import OperatingModel
from omp.model.quantities import RECRUITMENTS


class PaperModel(NamedTuple):
    """One of the paper's four models. ``state`` names its starting state in the parameter file."""

    title: str
    state: str
    weights: str = "independent"


PAPER_MODELS = {
    "baseline": PaperModel("Baseline", "revised"),
    "alternative-a": PaperModel("Alternative A: annual growth curve", "annual-growth"),
    "alternative-b": PaperModel("Alternative B: autocorrelated weights", "revised", "autocorrelated"),
    "alternative-c": PaperModel("Alternative C: more large fish in 2018", "larger-fish"),
}
SENSITIVITIES: dict[str, dict[str, Any]] = {
    "Movement 0.1": {"movement": 0.1},
    "Movement 0.5": {"movement": 0.5},
    "Hockey stick": {"recruitment": "hockey-stick"},
    "Starting weights persist": {"weights": "constant"},
    "Low start": {"low_start": True},
    "Recent recruitment": {"recruitment": "recent-years"},
}
_DRAWS_FOR_SPREAD = 1000


def low_start_factors(model: OperatingModel) -> Array:
    """By component, exp(−s), where s is the standard deviation over the draws of log starting biomass of ages 1+."""
    draws = model.draws(0, model.size or _DRAWS_FOR_SPREAD)
    biomass = mass(draws["numbers"][:, 1:], draws["weight"][:, 1:])
    return np.exp(-np.log(np.maximum(biomass, TINY)).std(axis=-1))


class ShortTerm(Settings):
    """All that determines a short-term projection, apart from the catches."""

    model = param.String(
        "baseline",
        label="Start from",
        doc=f"{', '.join(PAPER_MODELS)} (November 2018), or an operating model's name or file.",
    )
    recruitment = choice(
        {
            "as-model": "The model's own",
            "recent-years": "Drawn from recent years",
            "hockey-stick": "Hockey stick",
            "beverton-holt": "Beverton–Holt",
            "ricker": "Ricker",
        },
        "Recruitment",
        "The paper's models draw it from the last five years, or offer the hockey stick (sensitivity ii).",
    )
    weights = choice(
        {
            "as-model": "The model's own",
            "independent": "Varying from year to year",
            "autocorrelated": "Varying, with autocorrelation",
            "constant": "As in the starting November",
        },
        "Weight-at-length",
        "How it varies (C5). Constant is sensitivity iii, and an operating model's own.",
    )
    movement = number(
        None,
        (0, 1),
        "Share of 1-year-olds moving south",
        "Fixed in every year (sensitivity i). The paper's models otherwise use 0.3, and an operating model its own.",
        step=0.05,
    )
    low_start = switch(
        False,
        "Start one standard error lower",
        "Sensitivity iv: 0.64 of the west's and 0.22 of the south's numbers in 2018, or an operating model's numbers "
        "lowered by the spread of its own starting biomass.",
    )
    years = whole(1, (1, MAX_YEARS), "Years projected", "How far the trajectories run. Diagnostics are for the first.")
    sims = whole(1000, (1, MAX_SIMS), "Simulations", "How many futures to simulate.")
    seed = whole(1, (0, 2**32 - 1), "Seed", "The same seed gives the same futures under every catch.")

    _held: OperatingModel | None = None

    def changed(self, **values: Any) -> "ShortTerm":
        """A copy with some settings changed."""
        return ShortTerm(**self.flat() | values).holding(None if "model" in values else self._held)

    def holding(self, model: OperatingModel | None) -> "ShortTerm":
        """These settings, made to start from a model that has no file, such as an update of ``self.model``."""
        object.__setattr__(self, "_held", model)
        return self

    def operating(self) -> OperatingModel | None:
        """The operating model to start from, or None for one of the paper's."""
        if self._held or self.model in PAPER_MODELS:
            return self._held
        try:
            return load_model(self.model)
        except InputError as error:
            if not str(error).startswith("model.base"):
                raise
            names = [*PAPER_MODELS, *model_names()]
            hint = suggestion(self.model, names) or f" The bundled ones are {', '.join(names)}."
            raise InputError(f"'{self.model}' is neither a bundled model nor a file.{hint}") from error

    def model_name(self) -> str:
        """What the model is called. A file goes by the name that it holds, and not by its path."""
        model = self.operating()
        return model.info.name if model else self.model

    def recruitments(self) -> list[str]:
        """The kinds of recruitment that the model has parameters for, with its own first."""
        model = self.operating()
        if model is None:
            return ["recent-years", "hockey-stick"]
        return list(dict.fromkeys([model.info.recruitment, *filter(model.has, RECRUITMENTS)]))

    def chosen_recruitment(self) -> str:
        """The recruitment in force."""
        return self.recruitments()[0] if self.recruitment == "as-model" else self.recruitment

    def chosen_weights(self) -> str:
        """The weight-at-length in force."""
        if self.weights != "as-model":
            return self.weights
        return PAPER_MODELS[self.model].weights if self.model in PAPER_MODELS else "constant"

    def description(self) -> str:
        """The settings in force, in a sentence."""
        parts = [f"Recruitment: {self.chosen_recruitment()}", f"weight-at-length: {self.chosen_weights()}"]
        if self.movement is not None:
            parts.append(f"movement fixed at {self.movement:g}")
        if self.low_start:
            parts.append("a start one standard error lower")
        return f"{'; '.join(parts)}; {self.sims:,} simulations, seed {self.seed}."

    def obstacle(self) -> str | None:
        """Why these settings can't be projected, if they can't."""
        model, name = self.operating(), self.model_name()
        if self.chosen_recruitment() not in (offered := self.recruitments()):
            return f"'{name}' has no parameters for {self.recruitment} recruitment. It has {', '.join(offered)}."
        if model and self.low_start and np.allclose(low_start_factors(model), 1):
            return (
                f"Every draw of '{name}' has the same starting biomass, so it has no standard error to start lower by."
            )
        if model and model.info.components == 1 and self.movement is not None:
            return f"'{name}' is a single stock, so has no movement to set."
        return None

    def sensitivities(self) -> dict[str, "ShortTerm"]:
        """Those of the paper's sensitivities that apply to the model and would change something."""

        def effect(settings: ShortTerm) -> tuple[Any, ...]:
            return settings.movement, settings.chosen_recruitment(), settings.chosen_weights(), settings.low_start

        cases = {name: self.changed(**values) for name, values in SENSITIVITIES.items()}
        return {name: case for name, case in cases.items() if not case.obstacle() and effect(case) != effect(self)}

    def sensitivities_left_out(self) -> list[str]:
        """Why each of the others isn't run. Recent recruitment is no sensitivity of the paper's own models."""
        run, reasons = self.sensitivities(), []
        for name, values in SENSITIVITIES.items():
            if name not in run and (self.operating() or name != "Recent recruitment"):
                reason = self.changed(**values).obstacle() or "the projection assumes that already."
                reasons.append(f"The sensitivity '{name}' is left out: {reason}")
        return reasons
