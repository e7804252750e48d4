"""What goes to standard error: progress, remarks, and the account of skipped events."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import click

from ..amplitudes.spec import ProcessSpec
from ..batch.advice import FileMasses
from ..batch.records import Skipped
from ..readers.momenta import Record

Item = TypeVar("Item")

QUIET_SECONDS = 4.0
_LONGEST_PAUSE = 60  # seconds


def remark(text: str) -> None:
    """Say something that is not a result."""
    click.echo(f"note: {text}", err=True)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each item. A terminal gets a bar, and a log a line now and then.

    A single item is silent unless it is slow.
    """
    shown = _bar(label, total) if total != 1 and sys.stderr.isatty() else _lines(label, total)
    with shown as advance:
        yield advance


@contextmanager
def _bar(label: str, total: int | None) -> Iterator[Callable[[], None]]:
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn(label, markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
    )
    console = Console(stderr=True, soft_wrap=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


@contextmanager
def _lines(label: str, total: int | None) -> Iterator[Callable[[], None]]:
    """A thread prints them, so that they also come while one item takes long."""
    count, start, finished = 0, time.monotonic(), threading.Event()

    def report() -> None:
        # The pauses grow with the time taken, so that a long run leaves a short log.
        while not finished.wait(max(QUIET_SECONDS, min((time.monotonic() - start) / 4, _LONGEST_PAUSE))):
            state = "still working" if total == 1 else f"{count}{f'/{total}' if total else ''}"
            click.echo(f"{label}: {state} after {time.monotonic() - start:.0f} s", err=True)

    def advance() -> None:
        nonlocal count
        count += 1
        if count == total != 1:
            click.echo(f"{label}: {count}/{total}", err=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield advance
    finally:
        finished.set()
        reporter.join()


class SkippedEvents:
    """Counts them, and finds the flags that would mend them."""

    def __init__(self) -> None:
        self.count = 0
        self._reason = ""
        self._settings: dict[str, str] = {}
        self._misfits: set[int] = set()
        self._masses: FileMasses | None = None

    def watch(self, spec: ProcessSpec, items: Iterable[Item]) -> Iterator[Item]:
        """Pass all items through here: the advice must also suit the events that are not skipped."""
        self._masses = masses = FileMasses(spec)
        for item in items:
            if isinstance(item, Record) and item.pdgs:
                masses.see(item)
            yield item

    def add(self, event: Skipped) -> str:
        """Count it, and give the line that names it."""
        self.count += 1
        self._settings = {**event.settings, **self._settings}
        self._misfits.update(event.misfits)
        if not (self._reason or event.settings or event.misfits):
            self._reason = f"event {event.number}: {event.reason}"
        return f"event {event.number} is skipped: {event.reason}"

    @property
    def summary(self) -> str:
        """Their number, the first reason that no flag mends, and at the end the flags that mend the rest."""
        advice = self._masses.advice(self._misfits, self._settings, "the file") if self._masses else ""
        return "; ".join(filter(None, (f"{self.count} event(s) were skipped", self._reason, advice)))

    def summarise(self) -> None:
        """Print the summary, if any event was skipped."""
        if self.count:
            remark(self.summary)
