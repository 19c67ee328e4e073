"""Running ``omp`` in a test, and walking through every command that it has."""

import shlex
import subprocess
import sys

import click

from omp.cli import _omp, main


def every_command(command=_omp, path=()):
    """Each command that does something, with the words that call it."""
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from every_command(command.get_command(None, name), (*path, name))
    else:
        yield path, command


def runner(capsys):
    """A function from a command line to its exit status, standard output and standard error."""
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def in_shell(line, folder):
    """Run a line in which ``omp`` is this code, in a process of its own."""
    script = f'omp() {{ {shlex.quote(sys.executable)} -m omp "$@"; }}; {line}'
    return subprocess.run(["bash", "-c", script], cwd=folder, capture_output=True, text=True, timeout=300, check=False)
