"""The `codeline` command. Each command imports what it needs itself, so that the rest start fast.

Exit status: 0 good; 1 an expectation failed; 2 the input is unusable; 3 a process was lost.
"""

import os
import sys
from typing import Annotated

import typer

from codeline.errors import HostLost, Unusable
from codeline.output import guard_standard_streams
from compose.cli import (
    captures,
    experiments,
    firmware,
    hosts,
    journals,
    networks,
    orders,
    runs,
    units,
    view,
)

_MOST_PROBLEMS_SHOWN = 100

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in (
    runs,
    view,
    experiments,
    networks,
    orders,
    journals,
    hosts,
    units,
    captures,
    firmware,
):
    app.add_typer(commands.app)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"codeline {version('ctc-codeline')}")
        raise typer.Exit


@app.callback()
def _codeline(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Emulates the code lines of railway centralized traffic control, pulse by pulse.

    Start with: codeline up wilders
    """


def main() -> None:
    guard_standard_streams()
    try:
        try:
            app(prog_name="codeline")
        finally:
            sys.stdout.flush()
    except Unusable as error:
        for problem in error.problems[:_MOST_PROBLEMS_SHOWN]:
            print(f"error: {problem}", file=sys.stderr)
        if (more := len(error.problems) - _MOST_PROBLEMS_SHOWN) > 0:
            print(f"and {more:,} more", file=sys.stderr)
        sys.exit(2)
    except HostLost as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(3)
    except BrokenPipeError:
        os._exit(141)  # the reader has gone, as `head` does; there is nobody to tell
