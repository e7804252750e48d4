"""What the symbols of the catalogue mean for one example. It runs well above the tested precision."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import gmpy2

from ..errors import InputError
from ..kinematics.lorentz import Boost, Rotation
from ..kinematics.momentum import Momentum, dot
from ..numeric.backend import Real
from ..numeric.conversion import to_rational
from ..numeric.numbers import cdouble, ldouble
from .implementation import OnShell, Spinors
from .tensors import END, LEG, Sized, Tensor, scalar

LEGS = "ijkln"
_KINDS = {"|>": "rangle", "<|": "langle", "|]": "rsquare", "[|": "lsquare"}
_PAULI = {
    "σ0": (1, 0, 0, 1),
    "σ1": (0, 1, 1, 0),
    "σ2": (0, -1j, 1j, 0),
    "σ3": (1, 0, 0, -1),
    "ε": (0, 1, -1, 0),
}


class _End(NamedTuple):
    leg: str
    shape: str
    name: str  # of its spin index
    spin: int | None
    lower: bool


class NotOfferedError(Exception):
    """The implementation lacks an optional method."""


def _numbers(values: Iterable[Any], count: int) -> list[Any]:
    """NaN stays NaN, and so fails every comparison."""

    def converted(value: Any) -> Any:
        return cdouble(value) if value == value and abs(value) != float("inf") else gmpy2.mpc("nan")

    numbers = [converted(x) for x in values]
    if len(numbers) != count:
        raise InputError(f"the implementation returned {len(numbers)} numbers where {count} are needed")
    return numbers


def square_matrix(values: Iterable[Any], size: Real | None = None) -> Sized:
    a, b, c, d = entries = _numbers(values, 4)
    return Sized(((a, b), (c, d)), sum(map(abs, entries)) if size is None else size)


def _pauli_sum(p: Sequence[Any], sign: int = 1) -> Sized:
    time, (x, y, z), i = p[0], (sign * component for component in p[1:]), cdouble(0, 1)
    return square_matrix((time + z, x - i * y, x + i * y, time - z))


def _fraction(value: Real) -> Fraction:
    rational = to_rational(value)
    return Fraction(int(rational.numerator), int(rational.denominator))


class Scene:
    def __init__(
        self,
        spinors: Spinors,
        masses: Sequence[Real],
        momenta: Sequence[Momentum],
        frame: tuple[Rotation, Boost] | None,
    ) -> None:
        self.spinors, self._frame = spinors, frame
        self.legs = dict(zip(LEGS, zip(masses, momenta)))
        if frame is not None:
            self.legs |= dict(zip((f"{leg}'" for leg in LEGS), zip(masses, frame[1](frame[0](momenta)))))
        energy, x, y, z = momenta[0]
        length = gmpy2.sqrt(x * x + y * y + z * z)
        direction = [k / length for k in (x, y, z)] if length else [0, 0, 1]
        self.legs["i°"] = ldouble(0), tuple((energy + length) / 2 * k for k in (1, *direction))
        self.given = {
            leg: OnShell(_fraction(m), tuple(map(_fraction, p))) for leg, (m, p) in self.legs.items()
        }
        theta, phi = gmpy2.atan2(gmpy2.hypot(x, y), z) if length else 0, gmpy2.atan2(y, x) if x or y else 0
        turn, large = gmpy2.exp(cdouble(0, phi)), gmpy2.sqrt(energy + length)
        self._bounded = {
            "c": gmpy2.cos(theta / 2),
            "s": gmpy2.sin(theta / 2) * turn,
            "e^iφ": turn,
            "e^-iφ": 1 / turn,
        }
        self._bounded |= {"cθ": gmpy2.cos(theta), "sθ": gmpy2.sin(theta), "I": cdouble(0, 1)}
        self._plain = {"E": energy, "px": x, "py": y, "pz": z, "√(E+p)": large, "√(E-p)": masses[0] / large}
        self._plain |= {"e^η": large**2 / masses[0], "e^-η": masses[0] / large**2} if masses[0] else {}
        self._known: dict[str, Tensor] = {}

    def __call__(self, token: str) -> Tensor:
        if token not in self._known:
            value = self._atom(token)
            self._known[token] = {frozenset(): value} if isinstance(value, Sized) else value
        return self._known[token]

    def _optional(self, method: str) -> Callable[..., Any]:
        if not hasattr(self.spinors, method):
            raise NotOfferedError(method)
        function: Callable[..., Any] = getattr(self.spinors, method)
        return function

    def _atom(self, token: str) -> Tensor | Sized:
        if token in self._bounded or token in self._plain:
            return scalar(
                cdouble({**self._bounded, **self._plain}[token]), 1 if token in self._bounded else None
            )
        if token in _PAULI:
            return square_matrix(_PAULI[token], 1)
        if token[0].isdigit():
            return scalar(cdouble(token))
        if token[0] in "<[|":
            return self._bracket(token)
        if token[0] == "S":
            return self._transformation(token)
        if token[0] == "L":
            return square_matrix(
                self._optional("lorentz_generator")(self.given["i"], token[1], _KINDS[token[3] + token[-2]])
            )
        if token[0] in "Jεδ":
            unit = {"ε^": (0, 1, -1, 0), "ε_": (0, -1, 1, 0)}.get(token[:2], (1, 0, 0, 1))
            entries = (
                self._optional("spin_generator")(self.given["i"], token[1], token[2] == "_")
                if token[0] == "J"
                else unit
            )
            names = re.findall("[-+A-Z]", token)[-2:]
            values = dict(zip(itertools.product("-+", repeat=2), _numbers(entries, 4)))
            if not names[0].isalpha():
                return scalar(values[names[0], names[1]], 1)
            return {
                frozenset(zip(names, (int(x + "1") for x in signs))): scalar(x, 1)
                for signs, x in values.items()
            }
        first, *others = (self.legs[leg] for leg in re.findall(LEG, token))
        if others:
            return scalar(cdouble(dot(first[1], others[0][1])), first[1][0] * others[0][1][0])
        if token[0] == "p":
            return self._matrix(token.lstrip("p~"), "~" in token)
        return scalar(cdouble(first[0] if token[0] == "m" else -1 if first[0] else 1))

    def _matrix(self, leg: str, upper: bool) -> Sized:
        if hasattr(self.spinors, "matrix"):
            return square_matrix(self.spinors.matrix(self.given[leg], upper))
        return _pauli_sum(self.legs[leg][1], -1 if upper else 1)

    def _transformation(self, token: str) -> Sized:
        """S acts on |i>, and S~ on |i]."""
        assert self._frame is not None
        (w, *axis), u = ([ldouble(x) for x in step.numbers] for step in self._frame)
        gamma = gmpy2.sqrt(1 + sum(x * x for x in u))
        norm = gmpy2.sqrt(2 * (1 + gamma) * (w * w + sum(x * x for x in axis)))
        rotation = _pauli_sum([w / norm, *(cdouble(0, -x / norm) for x in axis)])
        matrix = _pauli_sum([1 + gamma, *u], -1 if "~" in token else 1).times(rotation)
        return matrix.transposed().map(lambda z: z.conjugate()) if "†" in token else matrix

    def _bracket(self, token: str) -> Tensor:
        """A spinor or a chain, for each value of its spin indices. A massless end ignores its index."""
        inner = re.findall(f"p({LEG})", token)
        ends = [re.split(r"([\^_])", end) for end in re.findall(f"(?<!p){END}", token)]
        choices: list[list[_End]] = []
        shapes = [token[0] + token[-1]] if len(ends) == 1 else [token[0] + "|", "|" + token[-1]]
        for (leg, *index), shape in zip(ends, shapes):
            mark, name = index if self.legs[leg][0] else ("", "")
            spins: Sequence[int | None] = (
                [None] if not name else [int(name + "1")] if name in "+-" else [-1, 1]
            )
            choices.append([_End(leg, shape, name, spin, mark == "_") for spin in spins])
        values: Tensor = {}
        for chosen in itertools.product(*choices):
            parts = [self._spinor(end) for end in chosen]
            parts[1:1] = [self._matrix(leg, (token[0] == "<") == bool(n % 2)) for n, leg in enumerate(inner)]
            value = reduce(Sized.times, parts)
            if len(chosen) == 2 and hasattr(self.spinors, "product"):
                legs = [self.given[leg] for leg in (chosen[0].leg, *inner, chosen[1].leg)]
                own = self.spinors.product(
                    token[0] == "<", legs, [x.spin for x in chosen], [x.lower for x in chosen]
                )
                value = scalar(_numbers([own], 1)[0], value.size)
            values[frozenset((x.name, x.spin) for x in chosen if x.spin and x.name.isalpha())] = value
        return values

    def _spinor(self, end: _End) -> Sized:
        entries = _numbers(
            self.spinors.spinor(self.given[end.leg], _KINDS[end.shape], end.spin, end.lower), 2
        )
        row = Sized((tuple(entries),), sum(map(abs, entries)))
        return row.transposed() if end.shape[0] == "|" else row
