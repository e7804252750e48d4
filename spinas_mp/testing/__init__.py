"""For your tests: Hypothesis strategies, the catalogue of spinor identities, and grading against a table."""

from ..grading.compare import assert_matches_golden
from .complex_strategies import (
    complex_masses,
    complex_momenta,
    complex_points,
    pole_points,
    three_point_kinematics,
)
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
    "complex_masses",
    "complex_momenta",
    "complex_points",
    "masses",
    "massive_momenta",
    "massless_momenta",
    "momentum_lists",
    "particles",
    "phase_space_points",
    "pole_points",
    "rotations",
    "spins",
    "three_point_kinematics",
]
