"""Weighted figures worked from `omp.project` with xarray and NumPy alone, to check the scorecard against."""

import numpy as np

import omp


def projected(preset, sims, **settings):
    """A preset's projection. A double underscore in a setting's name stands for a dot."""
    changes = {key.replace("__", "."): value for key, value in settings.items()}
    return omp.project(omp.load(preset).changed(changes | {"sims": sims}))


def statistics_years(result):
    return result.sel(year=slice(result.attrs["statistics_from"], None))


def below_threshold(result):
    """The red-flag paper's condition, over (sim, year)."""
    period = statistics_years(result)
    return period["effective_ssb"].sel(component="west") < period["risk_threshold"]


def total_catch(result):
    return statistics_years(result)["catch"].sum("component")


def repeated(values, weights):
    """Some models' values as one sample, in which a model of weight 2 appears twice."""
    return np.concatenate([np.ravel(part) for part, weight in zip(values, weights, strict=True) for _ in range(weight)])


def mean_and_error(by_simulation, weights):
    """The weighted mean of each model's figures by simulation. Simulation i of every model is one observation."""
    observations = np.average([np.asarray(part, float) for part in by_simulation], axis=0, weights=weights)
    return observations.mean(), observations.std(ddof=1) / np.sqrt(len(observations))
