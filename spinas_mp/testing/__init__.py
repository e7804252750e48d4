"""For your tests: Hypothesis strategies, the catalogue of spinor identities, and grading against a table."""

from ..grading.compare import assert_matches_golden
from .implementation import Spinors
from .runner import assert_identities
from .strategies import (
    boosts,
    masses,
    massive_momenta,
    massless_momenta,
    momentum_lists,
    particles,
    phase_space_points,
    rotations,
    spins,
)

__all__ = [
    "Spinors",
    "assert_identities",
    "assert_matches_golden",
    "boosts",
    "masses",
    "massive_momenta",
    "massless_momenta",
    "momentum_lists",
    "particles",
    "phase_space_points",
    "rotations",
    "spins",
]
