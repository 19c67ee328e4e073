"""Running commands in this process, on the stored files."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from omp.cli import main

FILES = Path(__file__).parent / "files"


def run(command, statuses=(0,)):
    """What a command prints to standard output. It must end with one of ``statuses``."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as messages:
        status = main(shlex.split(command))
    assert status in statuses, messages.getvalue()
    return printed.getvalue()


def run_json(command, statuses=(0,)):
    return json.loads(run(f"{command} --format json", statuses))
