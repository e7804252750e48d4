"""What many tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from gmpy2 import mpq

from spinas_mp import Particle
from spinas_mp.kinematics.sampling import random_frame, random_point
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import rounded_text

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
BACKENDS = ("mpmath", "gmpy2")
WW = "w+ w- > w+ w-"
ORDER_ONE = {
    **{"e": "0.8", "gs": "1.1", "sw": "0.6", "mw": "1.3", "mh": "0.9", "me": "0.4", "mmu": "0.7"},
    **{"mtau": "1.1", "mu": "0.5", "md": "0.8", "mc": "1.2", "ms": "0.3", "mt": "1.7", "mb": "0.6"},
}
MIXING = {"theta12": "0.3", "theta13": "0.5", "theta23": "0.7", "delta": "1.1"}
WIDTHS = {"wz": "0.2", "ww": "0.3", "wh": "0.1", "wt": "0.15"}
CARD = """\
BLOCK MASS
  5 4.7 # mb
  6 173.0
  15 1.777
  23 91.188
  25 125.0
BLOCK SMINPUTS
  1 132.507
  2 1.16639e-05
  3 0.118
DECAY 6 1.4915
DECAY 23 2.441404
DECAY 24 2.0476
DECAY 25 0.006382339
"""


def shared(relative):
    if not (SHARED / relative).exists():
        pytest.skip(f"the reference data {relative} is not beside the checkout")
    return SHARED / relative


def close(got, wanted, digits):
    """Relative, on exact rationals. NaN raises."""
    (a, b), (c, d) = (_parts(got), _parts(wanted))
    return (a - c) ** 2 + (b - d) ** 2 <= (c * c + d * d) * mpq(10) ** (-2 * digits)


def _parts(value):
    if isinstance(value, str):
        return to_rational(value), 0
    value = value() if callable(value) else value
    return to_rational(value.real), to_rational(value.imag)


def general_point(p_in=5, outgoing=2, seed=0):
    rng = Random(seed)
    return random_frame(random_point(p_in, outgoing, rng), rng)


def particles_at(point, masses):
    legs = [Particle(mass) for mass in masses]
    for particle, momentum in zip(legs, point.momenta(masses)):
        particle.set_momentum(momentum)
    return legs


def amp2_at(process, *momenta, **options):
    process.set_momenta(*momenta)
    return process.amp2(**options)


def rows_of(momenta, digits=17):
    """As a C program prints them."""
    return [[rounded_text(to_rational(x), digits) for x in p] for p in momenta]


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def start(*arguments, **options):
    """The command in a process of its own."""
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "env": environment}
    return subprocess.Popen([sys.executable, "-m", "spinas_mp", *map(str, arguments)], **pipes | options)
