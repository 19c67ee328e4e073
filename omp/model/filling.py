"""Completing someone's draws from a bundled model, and saying so."""

from dataclasses import replace

from omp.base.errors import InputError
from omp.model.operating import Draws, ModelInfo, missing_quantities
from omp.model.quantities import QUANTITIES

_FILLED = "Filled from a bundled model, and so unrelated to the other quantities' draws: "
_NEVER = {"known_recruit_factor", "known_recruit_variance"}  # they make up for the donor's own start
_SOUTH = ("south-curve", "two-step")


def filled(info: ModelInfo, values: Draws, donor: ModelInfo, spare: Draws) -> tuple[ModelInfo, Draws]:
    """Add from ``spare`` what the model needs, and what would otherwise take a default.

    Optional curves aren't added: they would describe the donor's history and not this model's.
    """
    if donor.components != info.components:
        raise InputError(
            f"{donor.name} has {donor.components} component(s), so can't fill a model of {info.components}."
        )
    groups = {"default"}
    if not any(QUANTITIES[name].need in _SOUTH for name in values):
        groups.update(_SOUTH)
    if "split_sd" not in values:  # the donor's binomial error would take its place
        groups.add("binomial-split")
    taken = {name for name in spare if QUANTITIES[name].need in groups} - set(values) - _NEVER
    taken.update(missing_quantities(info, set(values) | taken))
    if lacking := [name for name in QUANTITIES if name in taken and name not in spare]:
        raise InputError(f"Neither {info.name} nor {donor.name} has {', '.join(lacking)}.")
    if not taken:
        return info, values
    added = {name: array for name, array in spare.items() if name in taken}
    warnings = list(info.warnings)
    if donor.start_year != info.start_year:
        warnings.append(
            f"{info.name} starts in {info.start_year}, but was filled from {donor.name}, which starts in "
            f"{donor.start_year}."
        )
    info = replace(
        info,
        provenance=info.provenance | {name: {"status": "filled", "source": donor.name} for name in added},
        reconstruction=info.reconstruction or donor.reconstruction,
        warnings=warnings,
    )
    return with_filled_warning(info), values | added


def with_filled_warning(info: ModelInfo) -> ModelInfo:
    """``info`` with one warning that lists what its provenance now records as filled."""
    names = [name for name in QUANTITIES if info.provenance.get(name, {}).get("status") == "filled"]
    others = [warning for warning in info.warnings if not warning.startswith(_FILLED)]
    return replace(info, warnings=others + ([f"{_FILLED}{', '.join(names)}."] if names else []))
