"""The one way to branch on a computed number, so that rounding noise never picks the branch.

A value that cannot be told from zero is taken to be zero, and that is recorded. The loop that raises the
precision then settles it as it settles any zero. docs/accuracy.md lists the branches.
"""

from __future__ import annotations

from gmpy2 import mpq

from .backend import Real
from .context import PerPrecision, active_backend, note_boundary, working_bits

_NOISE_BITS = 24  # room for the rounding of a user's rotations and boosts


def _tolerance() -> Real:
    bits = working_bits()
    return active_backend().from_rational(mpq(2) ** (min(_NOISE_BITS, bits // 3) - bits))


# The share of its terms below which a value is rounding noise.
tolerance = PerPrecision(_tolerance)


def side(value: Real, scale: Real, noise: Real | None = None) -> int | None:
    """The sign of a computed real number: +1, -1, or 0 on the boundary.

    `scale` is the size of the terms that add up to it, and `noise` the share of that which is rounding.
    None means a ball that holds both sides: the caller must then return balls that enclose both branches.
    """
    backend = active_backend()
    margin = backend.zero if backend.balls else scale * (tolerance() if noise is None else noise)
    if abs(value) > margin:
        return 1 if value > 0 else -1
    if value == 0 and (backend.balls or scale == 0):
        return 0
    note_boundary()
    if not backend.balls:
        return 0
    root = backend.sqrt  # a ball is noise if it is narrow, or the root of such a ball, or the root of that
    return 0 if not backend.encloses and abs(value) < scale * root(root(tolerance())) else None


def step(value: Real, scale: Real) -> Real:
    """1 for a positive value and 0 otherwise, also on the boundary. `scale` is as in `side`."""
    backend = active_backend()
    sign = 0 if backend.balls and value <= 0 else side(value, scale)
    if sign is None:
        return (1 + backend.around_zero(backend.zero + 1)) / 2
    return backend.zero + 1 if sign > 0 else backend.zero
