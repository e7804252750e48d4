"""The public names of spinas_mp. docs/api.md describes each."""

from .accuracy.functions import evaluate, hardware_digits
from .accuracy.processes import evaluate_process
from .accuracy.result import Result
from .amplitudes.decays import join_decays
from .amplitudes.formula_process import FormulaProcess
from .amplitudes.model import Model
from .amplitudes.model_process import ModelProcess
from .amplitudes.process import Process
from .amplitudes.propagator import Propagator
from .amplitudes.setup import Leg, Setup
from .amplitudes.spec import ProcessSpec
from .batch.points import evaluate_points
from .checks.check import check_amplitude
from .compiler.formula import Formula
from .errors import InputError, PrecisionError, SpinasError
from .kinematics.lorentz import (
    boost_momentum,
    boost_momentum_rapidity,
    rotate_momentum,
    rotate_momentum_euler,
)
from .kinematics.point import Point
from .kinematics.sampling import choose_random_massless_momentum, choose_random_momentum
from .numeric.context import precision
from .numeric.numbers import cdouble, conj, exact, ldouble, pi, sqrt
from .processes import process
from .spinors.complex_point import ComplexPoint
from .spinors.linear import LOWER, UPPER, CMatrix, CVector, det, outer
from .spinors.particle import Particle
from .spinors.sproduct import ANGLE, SQUARE, SProduct
from .spinors.utilities import (
    choose_random_cdouble,
    choose_random_int,
    choose_random_ldouble,
    double_to_Mathematica_string,
)
from .version import __version__

__all__ = [
    "ANGLE",
    "LOWER",
    "SQUARE",
    "UPPER",
    "CMatrix",
    "CVector",
    "ComplexPoint",
    "Formula",
    "FormulaProcess",
    "InputError",
    "Leg",
    "Model",
    "ModelProcess",
    "Particle",
    "Point",
    "PrecisionError",
    "Process",
    "ProcessSpec",
    "Propagator",
    "Result",
    "SProduct",
    "Setup",
    "SpinasError",
    "__version__",
    "boost_momentum",
    "boost_momentum_rapidity",
    "cdouble",
    "check_amplitude",
    "choose_random_cdouble",
    "choose_random_int",
    "choose_random_ldouble",
    "choose_random_massless_momentum",
    "choose_random_momentum",
    "conj",
    "det",
    "double_to_Mathematica_string",
    "evaluate",
    "evaluate_points",
    "evaluate_process",
    "exact",
    "hardware_digits",
    "join_decays",
    "ldouble",
    "outer",
    "pi",
    "precision",
    "process",
    "rotate_momentum",
    "rotate_momentum_euler",
    "sqrt",
]
