"""What goes to standard error: progress, remarks, and the account of skipped events."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from ..batch.records import Skipped, set_flags

_QUIET_SECONDS = 5


def remark(text: str) -> None:
    click.echo(f"note: {text}", err=True)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each item. A terminal gets a bar, and a log a line now and then."""
    if total == 1:
        yield lambda: None
    elif sys.stderr.isatty():
        from rich import progress as bars
        from rich.console import Console

        columns = (
            bars.TextColumn(label, markup=False),
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
        )
        console = Console(stderr=True, soft_wrap=True)
        with bars.Progress(
            *columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
        ) as bar:
            task = bar.add_task(label, total=total)
            yield lambda: bar.advance(task)
    else:
        count, last = 0, time.monotonic()

        def advance() -> None:
            nonlocal count, last
            count += 1
            if count == total or time.monotonic() > last + _QUIET_SECONDS:
                click.echo(f"{label}: {count}{f'/{total}' if total else ''}", err=True)
                last = time.monotonic()

        yield advance


class SkippedEvents:
    """Counts them, and gathers the flags that would mend them."""

    def __init__(self) -> None:
        self.count = 0
        self._settings: dict[str, str] = {}

    def add(self, event: Skipped) -> str:
        self.count += 1
        self._settings = {**event.settings, **self._settings}
        return f"event {event.number} is skipped: {event.reason}"

    def summarise(self) -> None:
        if self.count:
            advice = (
                f"; the file's masses would fit with {set_flags(self._settings)}" if self._settings else ""
            )
            remark(f"{self.count} event(s) were skipped{advice}")
