"""Writing files so that an interrupted or failed run leaves the earlier one whole."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .errors import InputError, import_extra

FIGURE_FORMATS = (".png", ".pdf", ".svg")


@contextmanager
def replacing(path: str | os.PathLike[str], binary: bool = False) -> Iterator[IO[Any]]:
    """A file that takes the place of `path` only when the block succeeds."""
    special = Path(path).exists() and not Path(path).is_file()  # a pipe or a device cannot be replaced
    target = Path(path) if special else Path(path).resolve()
    draft = target if special else target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        file = open(draft, "wb") if binary else open(draft, "w", encoding="utf-8", newline="")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            yield file
        if not special:
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    finally:
        if not special:
            draft.unlink(missing_ok=True)


def lock(file: IO[bytes]) -> bool:
    """Claim an open file until it is closed; False if another process has it. Some systems have no locks."""
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (ImportError, OSError) as error:
        return not isinstance(error, BlockingIOError)
    return True


def check_figure_path(path: str) -> None:
    """So that a bad name or a missing extra is refused before the work, not after it."""
    if Path(path).suffix.lower() not in FIGURE_FORMATS:
        raise InputError(f"a figure's name must end in {', '.join(FIGURE_FORMATS)}, and {path!r} does not")
    import_extra("matplotlib.figure", "plot")


@contextmanager
def figure(path: str, width: float, height: float) -> Iterator[Any]:
    """A matplotlib figure, sized in inches, that is saved at the end of the block."""
    check_figure_path(path)
    style = {"font.family": "serif", "mathtext.fontset": "dejavuserif", "font.size": 9, "pdf.fonttype": 42}
    with import_extra("matplotlib", "plot").rc_context(
        {**style, "xtick.direction": "in", "ytick.direction": "in"}
    ):
        drawing = import_extra("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
        yield drawing
        with replacing(path, binary=True) as file:
            drawing.savefig(file, format=Path(path).suffix[1:].lower(), dpi=200)
