"""The list of subcommands, and the one line and exit status that each kind of error becomes."""

from __future__ import annotations

import importlib
import io
import re
import sys
from collections.abc import Sequence

import click

from ..errors import InputError, PrecisionError, SpinasError, suggestion
from ..version import __version__

_COMMANDS = {
    "eval": "evaluate",
    "list": "listing",
    "show": "show",
    "validate": "validate",
    "scan": "scan",
    "identities": "identities",
    "golden": "golden",
    "compare": "compare",
}
_NEGATIVE_FIRST_LEG = re.compile(r"-\d[^>]*>")


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A space keeps the process "-11 11 > 13 -13" from being taken for an option.
        return super().parse_args(ctx, [" " * bool(_NEGATIVE_FIRST_LEG.match(x)) + x for x in args])

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            raise InputError(f"unknown command {cmd_name!r}; {suggestion(cmd_name, _COMMANDS)}")
        command: click.Command = importlib.import_module(f".{_COMMANDS[cmd_name]}", __package__).command
        return command


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="spinas-mp")
def group() -> None:
    """Scattering amplitudes to any number of right digits.

    The exit status is 0 if all is well, 1 if a check failed, and 2 for bad input.

    \b
    Example:
      spinas-mp eval "w+ w- > w+ w-" --p-in 250 --cos 0.35 --digits 50
    """


def _fail(message: object, status: int) -> int:
    click.echo("spinas-mp: " + " ".join(str(message).split()), err=True)
    return status


def run(arguments: Sequence[str] | None) -> int:
    """Run a subcommand, and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return int(group.main(arguments, "spinas-mp", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        return _fail(error.format_message(), 2)
    except (InputError, PrecisionError) as error:
        return _fail(error, 2)
    except SpinasError as error:
        return _fail(error, 1)
    except click.Abort:
        raise KeyboardInterrupt from None
    except OSError as error:
        return _fail(error, 2)
