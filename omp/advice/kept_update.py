"""An updated model kept for the dashboard, with a record beside it of what it was made from."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from omp.advice.exhibits import update_exhibits
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.files.atomic import write_text
from omp.meeting.exhibit import Exhibit
from omp.meeting.home import portable
from omp.meeting.kept_models import keep_model
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario
from omp.updating.update import update_model

FORMAT = 1
_SUFFIX = ".update.json"


@dataclass(frozen=True)
class KeptUpdate:
    """The model at ``path`` is ``origin`` updated with ``table``."""

    path: str
    origin: str
    table: ObservationTable
    exhibits: list[Exhibit]

    def is_stale(self, table: ObservationTable) -> bool:
        """Whether a table's figures differ from those that the update saw. A blank row is no difference."""
        now, then = ({year: row for year, row in own.given().items() if row} for own in (table, self.table))
        return now != then


def update_and_keep(
    scenario: Scenario, table: ObservationTable, catch_from_tac: bool, progress: Progress | None = None
) -> Path:
    """Update a scenario's model under its hypotheses and seed, and keep it as an uploaded one is kept."""
    update = update_model(
        scenario.model.operating(),
        table,
        scenario.model,
        seed=scenario.seed,
        catch_from_tac=catch_from_tac,
        progress=progress,
    )
    inputs: dict[str, Any] = {
        "scenario": scenario.to_dict(),
        "observations": table.to_dict(),
        "catch_from_tac": catch_from_tac,
    }
    inputs["scenario"]["model"]["base"] = origin = portable(scenario.model.base)
    exhibits = list(map(asdict, update_exhibits(update, inputs)))
    path = keep_model(update.model, f"{update.model.info.name}.nc")
    write_text(path.with_suffix(_SUFFIX), json.dumps({"format": FORMAT, "origin": origin, "exhibits": exhibits}))
    return path


def kept_update(path: str) -> KeptUpdate | None:
    """The record beside a model's file. None if it has none that can be read."""
    if Path(path).suffix != ".nc":
        return None
    try:
        record = json.loads(Path(path).with_suffix(_SUFFIX).read_text(encoding="utf-8"))
        biomass, checks = (Exhibit(**exhibit) for exhibit in record["exhibits"])
        table = ObservationTable.from_dict(biomass.inputs["observations"])
        return KeptUpdate(path, str(record["origin"]), table, [biomass, checks]) if record["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, TypeError, InputError):
        return None
