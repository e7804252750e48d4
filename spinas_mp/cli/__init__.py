"""The spinas-mp command. Each subcommand is a module here, loaded when it is used."""

from __future__ import annotations

import sys
from collections.abc import Sequence

INTERRUPTED = 130  # the shell's exit status for Ctrl-C


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status. All is loaded in here, where a Ctrl-C is caught."""
    try:
        from .commands import run

        return run(arguments)
    except KeyboardInterrupt:
        print("spinas-mp: interrupted; what was finished is kept", file=sys.stderr)
        return INTERRUPTED


def __getattr__(name: str) -> object:
    """The click `group` of all commands, without loading it before main."""
    if name != "group":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .commands import group

    return group
