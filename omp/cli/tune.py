"""``omp tune``: the setting that meets a target."""

from typing import Any

import click

from omp.analysis.tuning import BETA, Tuning, tune
from omp.analysis.weighted_tuning import objective_to_tune, tune_on_terms, weighted_statistics
from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import format_option
from omp.cli.run import print_run, print_statistics
from omp.meeting.gathering import Gathered, on_terms
from omp.meeting.meeting import Meeting
from omp.scenario.naming import described
from omp.stats.labels import figure_label, risk_label
from omp.stats.table import figure_path, usual_names


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option(
    "--risk",
    type=float,
    metavar="P",
    help=f"The target for ‘{figure_label('risk_sardine')}’ (risk_sardine), whatever the scenario's risk.measure. "
    "In `omp compare`, --risk follows the baseline's risk.measure instead.",
)
@click.option("--statistic", metavar="NAME[.FIELD]", help="Aim at another figure, such as catch_total.median.")
@click.option("--target", type=float, metavar="X", help="The target for that figure.  [default: a risk's limit]")
@click.option("--key", default=BETA, show_default=True, help="The numeric setting to tune.")
@click.option("--between", type=(float, float), metavar="A B", help="Search only from A to B.")
@terms_option
@scenario_options
@format_option
def command(
    source: str,
    risk: float | None,
    statistic: str | None,
    target: float | None,
    key: str,
    between: tuple[float, float] | None,
    terms: str | None,
    changes: Changes,
    style: str,
) -> None:
    """Find the β, or another setting, that meets a target.

    With no target, the sardine risk that the scenario's risk.measure names is tuned to its limit. With
    --terms, the first objective with a limit is, on the weighted models. A target out of reach exits with status 2 and
    gives the range that can be reached.
    """
    if risk is not None:
        if statistic is not None or target is not None:
            raise InputError("Give either --risk, or --statistic and --target, not both.")
        statistic, target = "risk_sardine", risk
    scenario, chosen = changes.load(source), None
    tuning: Tuning[Any]
    if terms is None:
        tuning = tune(scenario, target, key, statistic, between)
        results, notes = tuning.results, tuning.results.warnings
    else:
        gathered = on_terms(Gathered(Meeting.of([scenario]), []), terms, changes.values)
        (scenario,), chosen = gathered.meeting.candidates, gathered.meeting.terms
        tuning = tune_on_terms(scenario, chosen, objective_to_tune(scenario, chosen, statistic, target), key, between)
        notes = [*gathered.notes, *tuning.warnings]
    label = figure_label(tuning.statistic)
    if risk is not None and terms is None and scenario.risk.statistic() != tuning.statistic:
        notes.append(
            f"--risk aims at ‘{label}’, but this scenario's limit is on {risk_label(scenario)}. "
            f"To aim at that, use --target {risk:g}."
        )
    if key in changes.values:
        notes.append(f"--set {key} gives only the value from which the search starts.")
    if style != "json":
        found = f"{key} = {tuning.value:g} gives {tuning.statistic} = {tuning.achieved:.5g} (target {tuning.target:g})."
        click.echo(f"{found} That is ‘{label}’.", err=style == "csv")
    details = {name: getattr(tuning, name) for name in ("value", "key", "statistic", "target", "achieved")}
    tuned = described(tuning.scenario, [scenario])
    details |= {"label": label, "projections": tuning.projections}
    asked = [
        figure_path(tuning.statistic)[0].name,
        *(one.statistic.name for one in (chosen.objectives if chosen else ())),
    ]
    names = list(dict.fromkeys([*usual_names(tuned.flat()), *asked]))
    if chosen is None:
        print_run(style, tuned, results, names, **details)
    else:
        models = ", ".join(f"‘{model.name}’" for model in chosen.models_for(tuned) if model.weight)
        basis = f"{tuned.sims} simulations with seed {tuned.seed}, pooled by weight over {models}."
        print_statistics(style, tuned, weighted_statistics(tuned, chosen, names), basis, notes, **details)
