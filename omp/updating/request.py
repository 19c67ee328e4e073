"""An update as the command and the notebook ask for it: by names, files and scenario keys."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.model.files.netcdf import write_model
from omp.observed.reading import as_observations
from omp.observed.table import ObservationTable
from omp.projection.record import model_notes
from omp.scenario.scenario import Scenario
from omp.updating.update import PARTICLES, SETTINGS, Update, update_model

if TYPE_CHECKING:
    import pandas as pd

_FOLLOWED = {"sims", "seed", *(f"model.{key}" for key in SETTINGS)}


def update_files(
    model: str | Path,
    data: "ObservationTable | pd.DataFrame | str | Path",
    output: str | Path | None,
    changes: Mapping[str, Any],
    catch_from_tac: bool = False,
    particles: int = PARTICLES,
    progress: Progress | None = None,
) -> Update:
    """Update a bundled model or a model's file under the scenario keys ``changes``, and save it as ``output``."""
    if output is not None and Path(output).suffix.lower() != ".nc":
        raise InputError(f"{output}: an operating model's name must end in .nc.")
    scenario = Scenario().changed({**changes, "model.base": str(model)})
    update = update_model(
        scenario.model.operating(),
        as_observations(data),
        scenario.model,
        draws=scenario.sims,
        seed=scenario.seed,
        catch_from_tac=catch_from_tac,
        particles=particles,
        name=None if output is None else Path(output).stem,
        progress=progress,
    )
    if output is not None:
        write_model(update.model, output)
    notes = [
        f"The {key} that was set has no effect, because an update follows the real catches and the model that is named."
        for key in changes
        if key not in _FOLLOWED
    ]
    notes += [
        f"The {key} that was set has no effect on the years whose catch, small_bycatch and west_share are given."
        for key in changes
        if key in _FOLLOWED and key.startswith("model.fleet.")
    ]
    if set(changes) <= _FOLLOWED:
        notes += scenario.idle_warnings()
    return replace(update, warnings=list(dict.fromkeys([*update.warnings, *model_notes(update.model.info), *notes])))
