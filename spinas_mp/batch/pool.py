"""Where work runs: this machine's cores, or a Dask cluster."""

from __future__ import annotations

import logging
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import InputError, SpinasError, import_extra

MAX_JOBS = 256
MAX_WINDOWS_JOBS = 61  # Windows waits on at most 63 handles, and a pool keeps two for itself
PATIENCE = 60  # seconds


class WorkerError(SpinasError):
    """The workers cannot finish the job."""


def cores() -> int:
    """Those that this process may use, within a container's quota too."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        count = min(count, math.ceil(int(quota) / int(period)))
    return count


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits this, and so does not die of Ctrl-C with a traceback while it starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class LocalPool(Executor):
    """A process pool that starts on demand, starts afresh after a worker dies, and stops at once."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """As Executor.submit."""
        if self._pool is not None:
            with suppress(BrokenExecutor), _interrupts_held():
                return self._pool.submit(fn, *args, **kwargs)
            self.shutdown()
        self._pool = ProcessPoolExecutor(self._jobs, multiprocessing.get_context("spawn"), _start_worker)
        with _interrupts_held():
            return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Kill the workers, whatever they are doing."""
        if self._pool is not None:
            for worker in list((self._pool._processes or {}).values()):  # kill_workers() needs Python 3.14
                worker.kill()
            self._pool.shutdown(wait=True)
            self._pool = None


class Cluster(Executor):
    """A Dask cluster. Dask waits for ever for a scheduler or for workers that are gone; `check` does not."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._last_worker_seen = time.monotonic()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """As Executor.submit."""
        try:
            future: Future[Any] = self._executor.submit(fn, *args, **kwargs)
        except Exception:
            self.check()
            raise
        return future

    def check(self) -> int:
        """The number of workers."""
        try:
            count = len(self._client.nthreads(callback_timeout=PATIENCE))
        except Exception:
            raise WorkerError("the Dask scheduler is lost; what was finished is kept") from None
        if count:
            self._last_worker_seen = time.monotonic()
        elif time.monotonic() > self._last_worker_seen + PATIENCE:
            raise WorkerError(
                f"the Dask cluster has had no worker for {PATIENCE} seconds; what was finished is kept"
            )
        return count

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Leave the cluster, which runs on."""
        with suppress(Exception):
            self._client.close(timeout=5)


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[tuple[Executor | None, int]]:
    """An executor, or None to work in this process, and how many workers it has."""
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"the number of jobs must lie between 1 and {MAX_JOBS}, not {jobs}")
    if scheduler is None:
        count = min(jobs or cores(), MAX_WINDOWS_JOBS if sys.platform == "win32" else MAX_JOBS)
        with LocalPool(count) as pool:
            yield (pool if count > 1 else None), count
        return
    distributed = import_extra("distributed", "cluster")
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # a lost cluster gets one line, from us
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler!r}: {error}") from None
    with Cluster(client) as cluster:
        while not (count := cluster.check()):
            time.sleep(0.2)
        yield cluster, count
