"""A map over any executor that keeps the order, holds few items at a time, and loses none."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from typing import Any, NamedTuple, TypeVar

from ..numeric.context import LOCK
from .pool import Cluster, LocalPool, WorkerError, cores

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

ATTEMPTS = 3
_CHUNK_SECONDS, _LARGEST_CHUNK = 0.2, 200


class _Done(NamedTuple):
    outcomes: list[Any]
    error: Exception | None  # of the item after the last outcome
    seconds: float


def _work(function: Callable[[Any], Any], items: list[Any]) -> _Done:
    outcomes: list[Any] = []
    with LOCK:  # the executor's workers may be threads
        start = time.perf_counter()
        try:
            for item in items:
                outcomes.append(function(item))
        except Exception as error:
            return _Done(outcomes, error, 0)
    return _Done(outcomes, None, time.perf_counter() - start)


def _finished(executor: Executor, future: Future[_Done]) -> _Done | None:
    """None if its worker was lost."""
    while isinstance(executor, Cluster) and not future.done() and not wait([future], timeout=2).done:
        executor.check()
    try:
        return future.result()
    except Exception as error:
        if isinstance(error, (BrokenExecutor, CancelledError)) or type(error).__name__ == "KilledWorker":
            return None
        if isinstance(executor, Cluster):
            executor.check()  # a dying scheduler shows as all kinds of errors
        raise


def _alone(executor: Executor, function: Callable[[Any], Any], item: Any, number: int) -> _Done:
    for _ in range(ATTEMPTS):
        done = _finished(executor, _submit(executor, function, [item]))
        if done is not None:
            return done
    raise WorkerError(
        f"a worker died on item {number}, and again on each retry; the items before it are done"
    )


def _submit(executor: Executor, function: Callable[[Any], Any], items: list[Any]) -> Future[_Done]:
    try:
        return executor.submit(_work, function, items)
    except BrokenExecutor as error:
        failed: Future[_Done] = Future()
        failed.set_exception(error)
        return failed


def ordered_map(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    executor: Executor | None = None,
    width: int | None = None,
) -> Generator[Outcome, None, None]:
    """function(item) for each item, exactly as a plain loop gives them, errors included.

    `width` is the number of workers to keep busy.
    """
    if executor is None:
        yield from map(function, items)
        return
    source, window = iter(items), 4 * (width or cores())
    pending: deque[tuple[list[Item], Future[_Done]]] = deque()
    size, count, exhausted, input_error = 1, 0, False, None
    try:
        while pending or not exhausted:
            chunks: list[list[Item]] = []
            with LOCK:
                try:
                    while not exhausted and len(pending) + len(chunks) < window:
                        chunks.append([])
                        while len(chunks[-1]) < size:
                            chunks[-1].append(next(source))
                except Exception as error:  # what was read before a fault in the input still counts
                    exhausted, input_error = True, None if isinstance(error, StopIteration) else error
            chunks = [chunk for chunk in chunks if chunk]
            if not pending and not count and len(chunks) == 1 and isinstance(executor, LocalPool):
                yield function(chunks[0][0])  # not worth starting a worker
                break
            pending.extend((chunk, _submit(executor, function, chunk)) for chunk in chunks)
            if not pending:
                break
            chunk, future = pending.popleft()
            done = _finished(executor, future)
            # After a death the items go one at a time, which tells a fatal item from its neighbours.
            retried = (_alone(executor, function, item, n) for n, item in enumerate(chunk, count + 1))
            for part in retried if done is None else [done]:
                yield from part.outcomes
                if part.error is not None:
                    raise part.error
            count += len(chunk)
            if done is not None:
                size = max(
                    1,
                    min(
                        2 * len(chunk),
                        _LARGEST_CHUNK,
                        int(_CHUNK_SECONDS * len(chunk) / (done.seconds + 1e-6)),
                    ),
                )
    finally:
        if not isinstance(executor, (LocalPool, Cluster)):  # those stop as a whole
            for _, future in pending:
                future.cancel()
    if input_error is not None:
        raise input_error
