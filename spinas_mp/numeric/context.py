"""The working precision, the active back end, and the record of how fine the exact inputs are."""

from __future__ import annotations

import importlib
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Generic, TypeVar

import mpmath
from gmpy2 import mpq
from mpmath import libmp

from ..errors import InputError, suggestion
from . import mpmath_backend
from .backend import Backend, Real

BACKENDS = ("mpmath", "gmpy2", "flint")
MAX_BITS = 2**22
FLOAT_FORMATS = {"float": 24, "double": 53, "long double": 64, "quad": 113}

BOUNDARY = -1  # stands among the heights when a branch met a value that may be noise

T = TypeVar("T")

# mpmath and flint keep one precision for all threads, so no thread may change it while another holds this.
LOCK = threading.RLock()


class _ThreadState(threading.local):
    backend: Backend = mpmath_backend.BACKEND
    heights: set[int] | None = None


_state = _ThreadState()


def active_backend() -> Backend:
    """This thread's number library."""
    return _state.backend


def working_bits() -> int:
    """The working precision."""
    return _state.backend.bits()


def pole_noise() -> Real:
    """A denominator below this share of its terms is only rounding: the point is on a pole."""
    return _state.backend.from_rational(mpq(2) ** (4 - working_bits()))


def bits_for(digits: int) -> int:
    """The bits that hold this many decimal digits, as mpmath counts them."""
    return int(libmp.dps_to_prec(digits))


def digits_for(bits: int) -> int:
    """The decimal digits that this many bits hold, as mpmath counts them."""
    return int(libmp.prec_to_dps(bits))


@cache
def backend_named(name: str) -> Backend:
    """One of BACKENDS, imported when it is first needed."""
    if name not in BACKENDS:
        raise InputError(f"unknown back end {name!r}; {suggestion(str(name), BACKENDS)}")
    backend: Backend = importlib.import_module(f".{name}_backend", __package__).BACKEND
    return backend


@contextmanager
def precision(
    digits: int | None = None, *, bits: int | None = None, backend: str | Backend | None = None
) -> Iterator[None]:
    """Work at this many decimal digits, or bits, on a back end. What is left out is kept from outside.

    It rounds to nearest. mpmath and flint have one precision for all threads, so blocks that are open in
    several threads at once disturb each other; `evaluate` is safe.
    """
    if digits is not None and bits is not None:
        raise InputError("give the precision as digits or as bits, not both")
    given = bits if digits is None else digits
    if given is not None and (not isinstance(given, int) or given < 1):
        raise InputError(f"the precision must be a positive whole number, not {given!r}")
    if bits is None:
        bits = working_bits() if digits is None else bits_for(min(digits, MAX_BITS))
    if not 2 <= bits <= MAX_BITS:
        raise InputError(f"the working precision must lie between 2 and {MAX_BITS} bits")
    backend = _state.backend if backend is None else backend
    inner = backend if isinstance(backend, Backend) else backend_named(backend)
    mode = mpmath.mp._prec_rounding  # the only way to the rounding mode that every version of mpmath has
    with LOCK:
        outer, working = (_state.backend, mpmath.mp.prec, mode[1]), inner.working(bits)
        _state.backend, mpmath.mp.prec, mode[1] = inner, bits, libmp.round_nearest
        working.__enter__()
    try:
        yield
    finally:
        with LOCK:
            working.__exit__(None, None, None)
            _state.backend, mpmath.mp.prec, mode[1] = outer


@contextmanager
def locked_precision(
    digits: int | None = None, *, bits: int | None = None, backend: str | Backend | None = None
) -> Iterator[None]:
    """For our own blocks, which no other thread may disturb. A user's block may wait for threads."""
    with LOCK, precision(digits, bits=bits, backend=backend):
        yield


def is_recording() -> bool:
    """Whether a loop that raises the precision is watching."""
    return _state.heights is not None


def note_heights(heights: Iterable[int]) -> None:
    """Report exact inputs that were just rounded, by the bits it takes to write each one down."""
    if _state.heights is not None:
        _state.heights.update(heights)


def note_boundary() -> None:
    """Report that a branch was taken on a value that cannot be told from zero at this precision."""
    note_heights((BOUNDARY,))


@contextmanager
def recording_heights(report: bool = True) -> Iterator[set[int]]:
    """Collect the heights of all exact inputs that the block rounds; `report` passes them on outward."""
    outer = _state.heights
    heights = _state.heights = set()
    try:
        yield heights
    finally:
        _state.heights = outer
        note_heights(heights if report else ())


def spread_bits(heights: Iterable[int]) -> int:
    """How many bits the inputs span: a large scale over a small one, times a small angle."""
    largest = sorted(set(heights) - {BOUNDARY})[-3:]
    return sum(largest + largest[-1:])  # a huge and a tiny input may have the same height


class PerPrecision(Generic[T]):
    """A value that is computed once for each precision and back end, and so never goes stale."""

    _KEPT = 6

    def __init__(self, compute: Callable[[], T]) -> None:
        self._compute = compute
        self._known: dict[tuple[str, int], tuple[T, set[int]]] = {}

    def __call__(self) -> T:
        backend = _state.backend
        value, heights = self._known.get((backend.name, backend.bits())) or self._remember(backend)
        if _state.heights is not None:
            _state.heights.update(heights)
        return value

    def _remember(self, backend: Backend) -> tuple[T, set[int]]:
        with LOCK:
            outer, heights = _state.heights, set[int]()  # recording_heights, without its cost on the hot path
            _state.heights = heights
            try:
                entry = self._compute(), heights
            finally:
                _state.heights = outer
                note_heights(heights)
            if len(self._known) >= self._KEPT:
                self._known.clear()
            self._known[backend.name, backend.bits()] = entry
        return entry

    def __reduce__(self) -> tuple[type, tuple[Callable[[], T]]]:
        return type(self), (self._compute,)  # a pickle would round the kept numbers
