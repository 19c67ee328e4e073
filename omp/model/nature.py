"""Everything about a block of futures that no rule can change, worked out once and reused between runs."""

from collections import OrderedDict
from threading import Lock
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.dynamics import shift_share
from omp.model.known import UNKNOWN, Known, known_years
from omp.model.movement import movement_process
from omp.model.noise import BLOCK, block_noise
from omp.model.operating import OperatingModel
from omp.model.quantities import AGES
from omp.model.recruitment import Evidence, recruitment_processes
from omp.model.settings import ModelSettings
from omp.model.surveys import Survey, recruit_evidence


class Nature:
    """Draws and noise for ``count`` simulations of one block. Row ``t`` of a series is year ``years[t]``."""

    def __init__(self, model: OperatingModel, settings: ModelSettings, seed: int, block: int, count: int) -> None:
        info, stress = model.info, settings.stress
        self.components = info.components
        self.years = years = np.arange(info.start_year, info.start_year + settings.years + 1)
        self.draws = draws = model.draws(block * BLOCK, block * BLOCK + count)
        noise = {key: value[..., :count] for key, value in block_noise(seed, block, settings.years).items()}
        facts = known_years(info) if settings.known_data else {}
        self.known: list[Known] = [facts.get(int(year), UNKNOWN) for year in years]

        self.spawning_weight = draws["weight"] * draws["maturity"]
        self.spawning_weight[:, 0] = 0
        self.anchovy_spawning_weight = draws["anchovy_weight"] * draws["anchovy_maturity"]
        self.anchovy_spawning_weight[0] = 0
        self.recruit_weight = np.vstack([draws["weight"][:, 0], draws["anchovy_weight"][0]])
        self.selected_weight = draws["selectivity"] * draws["catch_weight"]
        chosen = settings.south_spawner_share
        self.south_spawner_share = draws["south_spawner_share"] if chosen is None else chosen

        factor = np.where(years >= stress.mortality_start, stress.mortality_factor, 1.0)[:, None]
        juvenile = self._mortality("juvenile", noise["mortality"][:, 0]) * factor
        adult = self._mortality("adult", noise["mortality"][:, 1]) * factor
        self.half_survival = np.stack([np.exp(-juvenile / 2), *[np.exp(-adult / 2)] * (len(AGES) - 1)], axis=1)
        self.early_survival = np.exp(-3.25 / 12 * juvenile)
        young, old = draws["anchovy_juvenile_mortality"], draws["anchovy_adult_mortality"]
        # Survival of each age to its catch pulse and on to November, and of recruits to 1 May and mid-May.
        self.anchovy_to_catch = np.exp(-np.stack([8 * young, 5 * old, *[0 * old] * 3]) / 12)
        self.anchovy_after_catch = np.exp(-np.stack([4 * young, 7 * old, *[12 * old] * 3]) / 12)
        self.anchovy_to_may, self.anchovy_to_survey = np.exp(-young / 2), np.exp(-young / 24)

        poor = (years >= stress.recruitment_start) & (years < stress.recruitment_start + stress.recruitment_years)
        sardine, anchovy = recruitment_processes(
            model, settings.chosen("recruitment", model), draws, noise,
            np.where(poor, stress.recruitment_factor, 1.0), settings.bias_correction,
        )  # fmt: skip
        self.recruitment = [*sardine, anchovy]
        if self.components == 2:
            self.movement = movement_process(settings.chosen("movement", model), settings.fixed_movement, draws, noise)
        else:
            errors = np.exp(draws["west_fraction_sd"] * noise["west_fraction"][:, 0])
            self.west_fraction = shift_share(draws["west_fraction"], errors)

        drift = (1 + stress.survey_drift) ** np.maximum(years - stress.survey_start + 1, 0)
        self.november_survey = Survey("november", self.components, draws, noise["november_survey"], drift)
        self.recruit_survey = Survey("recruit", self.components, draws, noise["recruit_survey"], drift)
        self.evidence: dict[int, list[Evidence]] = {
            t - 1: recruit_evidence(self.recruit_survey, draws, t, known, juvenile[t])
            for t, known in enumerate(self.known)
            if t and known.recruits
        }

        self.split_error = np.exp(draws["split_sd"] * noise["split"][:, 0])
        self.bycatch_factor = self._bycatch_factors(noise["bycatch_ratio"])
        # A uniform number to the power 1/m − 1 has mean m.
        self.large_bycatch_use = noise["large_bycatch"][:, 0] ** (1 / settings.fleet.large_bycatch_use - 1)
        self.small_bycatch_use = noise["small_bycatch"] ** (1 / settings.fleet.small_bycatch_use - 1)
        as_means = settings.bias_correction
        rates = draws["juvenile_mortality"], draws["adult_mortality"], draws["plus_group"]
        stocks = zip(sardine, draws["weight"], self.spawning_weight, strict=True)
        self.capacity = np.sum([own.unfished(all_, ripe, rates, as_means) for own, all_, ripe in stocks], axis=0)
        self.anchovy_capacity = anchovy.unfished(
            draws["anchovy_weight"], self.anchovy_spawning_weight, (young, old), as_means
        )

    def _mortality(self, stage: str, normal: Array) -> Array:
        """Natural mortality (year, sim), varying about its median (assessment A9, A10)."""
        draws = self.draws
        rho = draws["mortality_correlation"]
        residual = normal * draws[f"{stage}_mortality_sd"] * np.sqrt(1 - rho**2)
        residual[0] = draws[f"{stage}_mortality_residual"]
        for t in range(1, len(residual)):
            residual[t] += rho * residual[t - 1]
        return draws[f"{stage}_mortality"] * np.exp(residual)

    def _bycatch_factors(self, normal: Array) -> Array:
        """``k·exp(σε)`` by (year, month, sim), with ε correlated between successive months (A.20, A.23)."""
        errors, rho = normal.copy(), self.draws["bycatch_correlation"]
        for month in range(1, errors.shape[1]):
            errors[:, month] = rho[month] * errors[:, month - 1] + np.sqrt(1 - rho[month] ** 2) * errors[:, month]
        return self.draws["bycatch_scale"] * np.exp(self.draws["bycatch_sd"] * errors)


_KEPT_YEARS = 350  # block-years kept for reuse, at about 0.35 MB each
_kept: OrderedDict[tuple[Any, ...], Nature] = OrderedDict()
_lock = Lock()
_FLEET_ONLY = ("fleet.min_west_share", "fleet.behaviour", "fleet.start_year", "fleet.early_anchovy_share")


def prepared(model: OperatingModel, settings: ModelSettings, seed: int, block: int, count: int) -> Nature:
    """A block's ``Nature``, shared between runs and so never to be modified."""
    values = tuple(value for key, value in settings.flat().items() if key not in _FLEET_ONLY)
    key = (model, values, seed, block, count)
    with _lock:
        nature = _kept.pop(key, None)
    nature = nature or Nature(model, settings, seed, block, count)
    with _lock:
        _kept[key] = nature
        while sum(len(each.years) for each in _kept.values()) > _KEPT_YEARS:
            _kept.popitem(last=False)
    return nature
