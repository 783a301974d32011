"""The `codeline` command. Each command imports what it needs itself, so that the rest start fast.

Exit status: 0 good; 1 an expectation failed; 2 the input is unusable; 3 a process was lost.
"""

import errno
import inspect
import sys
from collections.abc import Callable
from functools import wraps
from inspect import Parameter
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from codeline.errors import HostLost, Unusable
from codeline.output import ReaderGone, guard_standard_streams
from codeline.release import PROGRAM, is_compiled
from codeline.system import require_unix, too_few_files
from compose.cli import (
    captures,
    experiments,
    firmware,
    hosts,
    identify,
    journals,
    networks,
    orders,
    record,
    runs,
    units,
    view,
)
from compose.cli.options import Plugins

_MOST_PROBLEMS_SHOWN = 100
_NEED_UNIX = ("up", "experiment", "unit", "conform", "identify")  # and the orders to a network
_TAKE_PLUGINS = "up run check experiment shrink view replay fault node keys".split()  # noqa: SIM905

# What `codeline --help` lists, in this order. A new command needs a place here.
_HELP_SECTIONS = {
    "Start here": "examples up init check",
    "Run a network flat out, and find its limits": "run experiment shrink",
    "Work a network that is up": "ps send set cancel fault phone couple script down",
    "Work its railway": "train switch lever key release dispatcher",
    "Look into a finished run": "view log replay export",
    "Test real code units, and read recordings": (
        "identify conform unit record decode learn firmware"
    ),
    "Spread a network over several computers": "keys node",
    "Look things up": "profile schema",
}


class _GroupedHelp(TyperGroup):
    """Typer can group commands only by way of rich, which is slow to import."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        room = formatter.width - width - 4
        for heading, names in _HELP_SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl(
                    (name.ljust(width), self.commands[name].get_short_help_str(room))
                    for name in names.split()
                )


def _only_on_unix(name: str, command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: object) -> None:
        require_unix(f"`codeline {name}`")
        command(**arguments)

    return guarded


def _with_plugins(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def loading(plugin: list[str] | None, **arguments: object) -> None:
        for name in plugin or ():
            from compose.loading import plugins

            plugins.load(name)
        command(**arguments)

    signature = inspect.signature(command)
    option = Parameter("plugin", Parameter.KEYWORD_ONLY, default=None, annotation=Plugins)
    vars(loading)["__signature__"] = signature.replace(
        parameters=[*signature.parameters.values(), option]
    )
    loading.__annotations__ = {**command.__annotations__, "plugin": Plugins}
    return loading


app = typer.Typer(
    cls=_GroupedHelp,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    runs,
    view,
    experiments,
    networks,
    orders,
    journals,
    hosts,
    identify,
    units,
    record,
    captures,
    firmware,
):
    for command in module.app.registered_commands:
        assert command.callback
        name = command.name or command.callback.__name__
        if module is orders or name in _NEED_UNIX:
            command.callback = _only_on_unix(name, command.callback)
        if name in _TAKE_PLUGINS:
            command.callback = _with_plugins(command.callback)
    app.add_typer(module.app)
for command in journals.export.registered_commands:
    assert command.callback
    command.callback = _with_plugins(command.callback)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"{PROGRAM} (compiled)" if is_compiled() else PROGRAM)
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
        except OSError as error:
            if error.errno != errno.EMFILE:
                raise
            raise too_few_files("the limit of open files has been reached") from None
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
    except ReaderGone:
        sys.exit(141)  # as if by SIGPIPE, and as quietly
