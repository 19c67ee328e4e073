"""Futures of the projection, as the tables that their managers would have kept."""

import numpy as np

import omp
from omp.observed.table import ObservationTable

YEARS = 11


def simulated_truths(model, count, years=YEARS, seed=7):
    """Pairs of a table, and the true biomass in its last November."""
    changes = {"model.base": model, "model.years": years, "sims": count, "seed": seed}
    result = omp.project(omp.load("cmp1-40").changed(changes))
    return [_truth(result.isel(sim=sim)) for sim in range(count)]


def _truth(future):
    directed = future.catch.sum("component")
    columns = {
        "sardine_west": future.survey_biomass.sel(component="west"),
        "sardine_south": future.survey_biomass.sel(component="south"),
        "anchovy": future.anchovy_survey_biomass,
        "sardine_recruits": future.survey_recruits.sel(component="west"),
        "south_recruits": future.survey_recruits.sel(component="south").where(lambda recruits: recruits > 0),
        "anchovy_recruits": future.anchovy_survey_recruits,
        "sardine_catch": directed + future.large_bycatch + future.small_bycatch,
        "small_bycatch": future.small_bycatch,
        "west_share": future.catch.sel(component="west") / directed.where(directed > 0),
        "anchovy_catch": future.anchovy_catch,
        "sardine_tac": future.tac,
        "anchovy_tac": future.anchovy_tac,
    }
    rows = {
        year: {name: float(column.values[row]) for name, column in columns.items()}
        for row, year in enumerate(future.year.values.tolist())
    }
    west, south = future.biomass.values[-1]
    return ObservationTable.of(rows), {"west": west, "south": south, "anchovy": future.anchovy_biomass.values[-1]}


def covered(updates, truths):
    """For each stock, the share of the truths that lie inside their update's 90% interval."""
    pairs = [(update.biomass, truth) for update, (_, truth) in zip(updates, truths, strict=True)]
    return {
        stock: np.mean([found[stock]["p05"] <= truth[stock] <= found[stock]["p95"] for found, truth in pairs])
        for stock in ("west", "south", "anchovy")
    }
