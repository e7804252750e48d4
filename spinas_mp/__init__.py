"""Massive spinor-helicity amplitudes at any precision. docs/api.md describes every name below."""

from .accuracy.check import check_amplitude
from .accuracy.functions import evaluate, hardware_digits
from .accuracy.processes import evaluate_process
from .accuracy.result import Result
from .amplitudes.decays import join_decays
from .amplitudes.formula_process import FormulaProcess
from .amplitudes.model import Model, ProcessSpec
from .amplitudes.model_process import Leg, ModelProcess, Setup
from .amplitudes.process import Process
from .amplitudes.propagator import Propagator
from .batch.points import evaluate_points
from .errors import InputError, PrecisionError, SpinasError
from .kinematics.lorentz import (
    boost_momentum,
    boost_momentum_rapidity,
    rotate_momentum,
    rotate_momentum_euler,
)
from .kinematics.point import Point
from .kinematics.sampling import choose_random_massless_momentum, choose_random_momentum
from .notation.formula import Formula
from .numeric.context import precision
from .numeric.numbers import cdouble, conj, exact, ldouble, pi, sqrt
from .spinors.linear import LOWER, UPPER, CMatrix, CVector
from .spinors.particle import Particle
from .spinors.sproduct import ANGLE, SQUARE, SProduct
from .version import __version__

__all__ = [
    "check_amplitude",
    "evaluate",
    "hardware_digits",
    "evaluate_process",
    "Result",
    "join_decays",
    "FormulaProcess",
    "Model",
    "ProcessSpec",
    "Leg",
    "ModelProcess",
    "Setup",
    "Process",
    "Propagator",
    "evaluate_points",
    "InputError",
    "PrecisionError",
    "SpinasError",
    "boost_momentum",
    "boost_momentum_rapidity",
    "rotate_momentum",
    "rotate_momentum_euler",
    "Point",
    "choose_random_massless_momentum",
    "choose_random_momentum",
    "Formula",
    "precision",
    "cdouble",
    "conj",
    "exact",
    "ldouble",
    "pi",
    "sqrt",
    "LOWER",
    "UPPER",
    "CMatrix",
    "CVector",
    "Particle",
    "ANGLE",
    "SQUARE",
    "SProduct",
    "__version__",
]
