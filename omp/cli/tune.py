"""``omp tune``: the setting that meets a target."""

from typing import Any

import click

from omp.analysis.holding import HOLDS, hold_or_refuse
from omp.analysis.tuning import ALPHA, BETA, Tuning, tune
from omp.analysis.weighted_tuning import objective_to_tune, tune_on_terms, weighted_statistics
from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import format_option, warn
from omp.cli.run import print_run, print_statistics, wrapped
from omp.meeting.gathering import Gathered, on_terms
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms
from omp.projection.record import Record
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, risk_label
from omp.stats.table import figure_path, usual_names

_ON_SARDINE = "With no --statistic, α is tuned to a limit on sardine. To tune it to anchovy's, use --hold anchovy."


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
@click.option(
    "--hold",
    type=click.Choice(list(HOLDS)),
    help="Tune α to the anchovy risk limit, or both β and α so that the two limits are met at once.",
)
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
    hold: str | None,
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
    if hold and (key != BETA or any(given is not None for given in (risk, statistic, target, between))):
        raise InputError(
            "--hold chooses its own settings and targets, so it can't go with --risk, --statistic, --target, --key or "
            "--between. For another limit, use --set risk.anchovy_limit=X or --set risk.sardine_limit=X."
        )
    if risk is not None:
        if statistic is not None or target is not None:
            raise InputError("Give either --risk, or --statistic and --target, not both.")
        statistic, target = "risk_sardine", risk
    scenario, chosen, notes = changes.load(source), None, []
    if terms is not None:
        gathered = on_terms(Gathered(Meeting.of([scenario]), []), terms, changes.values)
        (scenario,), chosen, notes = gathered.meeting.candidates, gathered.meeting.terms, list(gathered.notes)
    keys = HOLDS[hold] if hold else (key,)
    notes += [
        f"--set {one} gives only the value from which the search starts." for one in keys if one in changes.values
    ]
    if hold:
        _hold(style, scenario, chosen, hold, notes)
        return

    tuning: Tuning[Any]
    results = None
    if chosen is None:
        if key == ALPHA and statistic is None:
            warn([_ON_SARDINE])
        tuning = tune(scenario, target, key, statistic, between)
        results = tuning.results
    else:
        tuning = tune_on_terms(scenario, chosen, objective_to_tune(scenario, chosen, statistic, target), key, between)
    if risk is not None and chosen is None and scenario.risk.statistic() != tuning.statistic:
        notes.append(
            f"--risk aims at ‘{figure_label(tuning.statistic)}’, but this scenario's limit is on "
            f"{risk_label(scenario)}. To aim at that, use --target {risk:g}."
        )
    found = _found(key, tuning.value, tuning.statistic, tuning.target, tuning.achieved)
    tuned = described(tuning.scenario, [scenario])
    _print(style, tuned, chosen, results, [found], [*notes, *tuning.warnings], projections=tuning.projections)


def _hold(style: str, scenario: Scenario, terms: Terms | None, hold: str, notes: list[str]) -> None:
    """Print the values that hold every key of ``hold`` at its limit, or none of them."""
    holding = hold_or_refuse(scenario, terms or Terms(), hold)
    held = [_found(**outcome) for outcome in holding.outcomes()]
    tuned, results = described(holding.scenario, [scenario]), None if terms else holding.results()
    _print(style, tuned, terms, results, held, [*notes, *holding.warnings], projections=holding.projections, held=held)


def _found(key: str, value: float, statistic: str, target: float | None, achieved: float | None) -> dict[str, Any]:
    met = {"value": value, "key": key, "statistic": statistic, "target": target, "achieved": achieved}
    return met | {"label": figure_label(statistic)}


def _print(
    style: str,
    tuned: Scenario,
    terms: Terms | None,
    results: Record | None,
    found: list[dict[str, Any]],
    notes: list[str],
    **details: Any,
) -> None:
    """Print what was found, and the statistics of the ``results`` or else of the terms' weighted models."""
    if style != "json":
        for met in found:
            sentence = "{key} = {value:g} gives {statistic} = {achieved:.5g} (target {target:g}). That is ‘{label}’."
            click.echo(wrapped(sentence.format(**met)), err=style == "csv")
    asked = [figure_path(met["statistic"])[0].name for met in found]
    asked += [objective.statistic.name for objective in (terms.objectives if terms else ())]
    names = list(dict.fromkeys([*usual_names(tuned.flat()), *asked]))
    if results is not None:
        results.warnings += [note for note in notes if note not in results.warnings]
        print_run(style, tuned, results, names, **found[0], **details)
    elif terms is not None:
        models = ", ".join(f"‘{model.name}’" for model in terms.models_for(tuned) if model.weight)
        basis = f"{tuned.sims} simulations with seed {tuned.seed}, pooled by weight over {models}."
        print_statistics(style, tuned, weighted_statistics(tuned, terms, names), basis, notes, **found[0], **details)
