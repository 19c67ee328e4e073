"""Made-up stand-ins for the files that the manual expects its reader to have already, and doesn't show."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit, logit

import omp
from omp.importing.model_template import export_model
from omp.meeting.file import meeting_text
from omp.meeting.meeting import Meeting
from omp.model.files.finding import load_model

ITERATIONS = 120  # names.toml keeps four of these, after its burn-in and thinning
YEARS = np.arange(1985, 2019)


def write_readers_files(folder: Path):
    history = _history()
    history.drop(columns=["sardine_tac", "west_share"]).to_csv(folder / "history.csv")
    history[["sardine_tac", "west_share"]].to_csv(folder / "shares.csv")
    _write_draws(folder, history)

    (folder / "catches.csv").write_text("west,south,bycatch\n4,4,8\n6.5,7,9.5\n")
    (folder / "lengths.csv").write_text("length,survey,other\n12,3,1\n18,1,3\n")
    scenario = omp.load("red-flag-150").changed({"sims": 20})
    meeting = Meeting(scenario).pin("Flag").pin("Lower β", scenario.changed({"rule.beta": 0.1}))
    (folder / "meeting.json").write_text(meeting_text(meeting), encoding="utf-8")


def _history():
    random = np.random.default_rng(1)
    spawners, biomass = random.uniform(5, 300, len(YEARS)), random.uniform(50, 900, len(YEARS))
    year_before, noise = np.roll(biomass, 1), random.normal(0, 0.3, len(YEARS))
    series = {
        "spawners": spawners,
        "recruits": 13 * np.minimum(spawners / 60, 1) * np.exp(noise),
        "west_biomass": biomass,
        "movement": expit(0.002 * year_before - 1.5 + noise),
        "sardine_tac": 90.0,
        "west_share": expit(logit(0.9 * (1 - np.exp(-0.4 * year_before / 90))) + noise),
    }
    return pd.DataFrame(series, pd.Index(YEARS, name="year"))


def _write_draws(folder, history):
    """Draws of om1 as ADMB, Stan and Stock Synthesis would write them, under the names of the manual's mappings."""
    template = folder / "template"
    template.mkdir()
    export_model(load_model("om1"), template / "om1.csv", 2 * ITERATIONS)
    draws = _renamed(pd.read_csv(template / "om1.csv", index_col="draw"))
    first, second = draws[:ITERATIONS], draws[ITERATIONS:]

    series = {}
    for number, year in enumerate(YEARS, start=1):
        series[f"SSB({number})"] = 1000 * history.spawners[year]
        series[f"R({number})"] = 1000 * history.recruits[year]
        series[f"west_biomass_{year}"] = history.west_biomass[year]
    admb = pd.concat([first, pd.DataFrame(series, first.index)], axis=1)
    admb.to_csv(folder / "mceval.dat", sep=" ", index=False)

    for number, chain in enumerate((first, second), start=1):
        text = "# stan_version_major = 2\n" + chain.rename_axis("lp__").to_csv()
        (folder / f"output_{number}.csv").write_text(text)

    first.iloc[:, :50].rename_axis("Iter").to_csv(folder / "posteriors.sso", sep=" ")
    first.iloc[:, 50:].rename_axis("Iter").to_csv(folder / "derived_posteriors.sso", sep=" ")


def _renamed(draws):
    theirs = {
        "M_ad": draws.pop("adult_mortality"),
        "ln_k": np.log(draws.pop("survey_bias")),
        "SSB_2007": 1000 * draws.pop("risk_threshold"),
        "k_west": draws.pop("recruit_survey_bias_west"),
    }
    for component in ("west", "south"):
        for age in range(6):
            theirs[f"N_{component[0]}_{age}"] = 1000 * draws.pop(f"numbers_{component}_{age}")
    for number, year in enumerate(range(2010, 2020), start=1):
        theirs[f"move_{year}"] = draws.pop(f"movement_history_{number}")
    others = draws.drop(columns=["juvenile_mortality", "recruit_survey_bias_south"])
    return pd.concat([pd.DataFrame(theirs), others], axis=1)
