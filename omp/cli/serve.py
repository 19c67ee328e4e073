"""``omp serve``: the dashboard."""

import click
from click.core import ParameterSource

from omp.base.errors import InputError
from omp.cli.options import rules_option
from omp.cli.output import warn


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=5006, show_default=True)
@click.option("--no-browser", is_flag=True, help="Don't open a browser.")
@click.option("--share", is_flag=True, help="Let other machines on the network in. Needs a password.")
@click.option("--password", envvar="OMP_PASSWORD", help="The password for --share; or set OMP_PASSWORD.")
@rules_option
def command(port: int, no_browser: bool, share: bool, password: str | None) -> None:
    """Open the dashboard. It listens on this machine alone unless you share it."""
    if share and not password:
        raise InputError("--share needs a password: give --password, or set OMP_PASSWORD.")
    if not share and click.get_current_context().get_parameter_source("password") is ParameterSource.COMMANDLINE:
        warn(["--password has no effect without --share: only this machine can open the dashboard."])
    from omp_widgets.server import serve

    serve(port, not no_browser, password if share else None)
