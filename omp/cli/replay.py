"""``omp replay``: the TACs that candidates would have set on the real past surveys."""

import click

from omp.advice.limits.calculation import idle_changes
from omp.advice.replay import NO_RESPONSE, SURVEY_OF, replay
from omp.advice.table_edits import named_table
from omp.cli.advice_options import data_option, keep_in_meeting, keep_option
from omp.cli.options import Changes, scenario_options
from omp.cli.output import emit, format_option, formatted, warn
from omp.meeting.gathering import gather

_REAL = ("sardine_catch", "anchovy_catch")


@click.command()
@click.argument("sources", metavar="SCENARIO...", nargs=-1, required=True)
@data_option("The observations table to replay. By default")
@scenario_options
@keep_option
@format_option
def command(sources: tuple[str, ...], data: str | None, changes: Changes, keep: str | None, style: str) -> None:
    """Show the TACs that candidates would have set on real surveys.

    They are January's TACs, beside the real catches. The stock doesn't respond to them. After a missing survey, each
    candidate follows its own fallback, which by default rolls its TAC over. A saved meeting brings its candidates and
    its table.
    """
    meeting = gather(sources, changes.values).meeting
    changes.used.extend(meeting.candidates)
    table = meeting.observations if data is None else named_table(data)
    replayed = replay(meeting.candidates, table)
    replayed.warnings.extend(idle_changes(changes.values, replayed.warnings, "a replay"))
    warn(warning for warning in replayed.warnings if style != "table" or warning != NO_RESPONSE)
    if keep is not None:
        from omp.advice.exhibits import replay_exhibits

        keep_in_meeting(keep, replay_exhibits(replayed), meeting.candidates, table)
    if style != "table":
        rows = [
            [name, row.year, row.sardine_tac, row.anchovy_tac, *(table.value(row.year, column) for column in _REAL)]
            for name, years in replayed.candidates.items()
            for row in years
        ]
        emit(style, replayed.document(), ("candidate", "year", "sardine_tac", "anchovy_tac", *_REAL), rows)
        return
    click.echo(NO_RESPONSE)
    for species in SURVEY_OF:
        click.echo(f"\nJanuary's {species} TAC (thousand t)\n")
        header, rows = replayed.table(species)
        emit(style, None, header, [formatted(row, ".1f") for row in rows])
    if table.credit:
        click.echo(f"\n{table.credit}")
