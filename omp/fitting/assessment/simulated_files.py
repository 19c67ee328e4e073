"""Simulated data written out as tables, which also show the layout of each kind."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.files.atomic import replacing
from omp.fitting.assessment.observations import CATCH_GROUPS, LENGTHS, PARASITE_GROUPS, QUARTERS, SURVEY_GROUPS
from omp.fitting.assessment.reading import FORMAT
from omp.fitting.assessment.simulation import Simulated
from omp.model.quantities import COMPONENTS


def write_simulated(simulated: Simulated, folder: str | Path) -> Path:
    """Write the tables and the truth, and return the TOML file that names them. Nothing is overwritten."""
    data, truth, observed = simulated.data, simulated.truth, simulated.data.observed

    def frame(axes: dict[str, Array], **columns: Array) -> pd.DataFrame:
        levels = {"year": data.years, "component": np.array(COMPONENTS)} | axes
        index = pd.MultiIndex.from_product([list(level) for level in levels.values()], names=list(levels))
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)

    def lengths(groups: Array) -> dict[str, Array]:
        return {"length": LENGTHS[groups.argmax(axis=0)]}

    quarter = {"quarter": np.arange(1, QUARTERS + 1)}
    raised = observed.survey_lengths * truth["numbers"][..., 1:].sum(axis=-1, keepdims=True)
    landed = observed.catch_lengths * observed.catch_number[..., None]
    tested = frame(lengths(PARASITE_GROUPS), sampled=observed.sampled, infected=observed.infected)
    frames = {
        "survey": frame({}, sardine_survey=observed.biomass, cv=observed.biomass_cv),
        "recruit_survey": frame(
            {},
            sardine_recruits=observed.recruits,
            cv=observed.recruits_cv,
            timing=observed.recruit_timing,
            catch_before=observed.catch_before_survey,
        ),
        "catch": frame(
            quarter,
            directed=observed.catch_number,
            bycatch_age_0=observed.bycatch[..., 0],
            bycatch_age_1=observed.bycatch[..., 1],
        ),
        "survey_lengths": frame(lengths(SURVEY_GROUPS), number=raised).query("number > 0"),
        "catch_lengths": frame(quarter | lengths(CATCH_GROUPS), number=landed).query("number > 0"),
        "parasites": tested.query("sampled > 0"),
    }
    document = {
        "format": FORMAT,
        "name": data.name,
        "source": data.source,
        "simulated": True,
        "data": {kind: f"simulated_{kind}.csv" for kind in frames},
        "settings": {"components": 2, "fit_peak_years": True},
    }
    moved = np.outer(truth["movement"], [1, np.nan])  # only the west's fish move
    bias = np.full_like(truth["biomass"], truth["survey_bias"])
    frames["truth"] = frame({}, biomass=truth["biomass"], spawners=truth["spawners"], movement=moved, survey_bias=bias)
    texts = {
        Path(folder, f"simulated_{kind}.csv"): table.to_csv(float_format="%.6g", lineterminator="\n")
        for kind, table in frames.items()
    }
    index = Path(folder, "simulated.toml")
    texts[index] = tomlkit.dumps(document)
    for path in filter(Path.exists, texts):
        raise InputError(f"{path}: exists already. Choose another folder.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: can't be made: {error.strerror}.") from error
    with ExitStack() as together:  # no file appears until all are written
        for path, text in texts.items():
            together.enter_context(replacing(path)).write_bytes(text.encode())
    return index
