"""The errors that users see, and helpers to word them."""

from __future__ import annotations

import difflib
import importlib
from collections.abc import Iterable, Mapping
from types import ModuleType


class SpinasError(Exception):
    """Base of every error that spinas-mp raises on purpose."""


class InputError(SpinasError, ValueError):
    """The request makes no sense; the message names the cause."""


class UnresolvedError(InputError):
    """A quantity cannot be told from zero at this precision: a pole, unless more digits resolve it."""


class OffShellError(InputError):
    """Raw momenta are off shell or not conserved at this precision, though they may do at a lower one."""


class NoProcessError(InputError):
    """The particles are known, but a conservation law forbids the process, or it has no tree diagram.

    `settings` are parameters, as text, under which it would have one.
    """

    def __init__(self, message: str, settings: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.settings = dict(settings or {})


class UnstableLegError(InputError):
    """A leg has a width, which complex masses forbid. `widths` names the parameters that must be 0."""

    def __init__(self, message: str, widths: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.widths = tuple(widths)


class SeveralProcessesError(InputError):
    """A leg is a label, such as p or j. `candidates` are the processes meant, whether they exist or not."""

    def __init__(self, candidates: list[str]) -> None:
        super().__init__(candidates)
        self.candidates = candidates


class PrecisionError(SpinasError, ArithmeticError):
    """The digits asked for could not be reached below the cap on the working precision."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the closest known one, or else all of them."""
    names = list(known)
    lowered = {name.lower(): name for name in names}
    close = difflib.get_close_matches(word.lower(), lowered, n=1, cutoff=0.6)
    if close:
        return f"did you mean {lowered[close[0]]!r}?"
    return "choose from " + " ".join(names)


def excerpt(value: object, width: int = 40) -> str:
    """A user's text, quoted and short enough for a one-line message."""
    text = str(value)
    return repr(text if len(text) <= width else text[:width] + "...")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {module.partition('.')[0]}, from the '{extra}' extra: "
            f"in the spinas-mp checkout, run pip install '.[{extra}]'"
        ) from None
