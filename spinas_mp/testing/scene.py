"""What the symbols of the catalogue mean for one example."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from ..errors import InputError
from ..kinematics.complex_legs import matrix_of
from ..kinematics.momentum import dot
from ..numeric.backend import Complex, Real
from .implementation import Spinors
from .setting import Direction, Setting
from .tensors import END, LEG, Sized, Tensor, scalar

_KINDS = {"|>": "rangle", "<|": "langle", "|]": "rsquare", "[|": "lsquare"}
_PAULI = {
    "σ0": (1, 0, 0, 1),
    "σ1": (0, 1, 1, 0),
    "σ2": (0, -1j, 1j, 0),
    "σ3": (1, 0, 0, -1),
    "ε": (0, 1, -1, 0),
}
_COMPONENTS = ("E", "px", "py", "pz")
_ANGULAR: dict[str, Callable[[Direction], Complex]] = {
    "c": lambda n: n.c,
    "s": lambda n: n.s,
    "s~": lambda n: n.s_dual,
    "e^iφ": lambda n: n.turn,
    "e^-iφ": lambda n: 1 / n.turn,
    "cθ": lambda n: n.c * n.c - n.s * n.s_dual,
    "sθ": lambda n: 2 * n.c * n.s / n.turn,
}
_ENERGETIC: dict[str, Callable[[Complex, Complex], Complex]] = {
    "√(E+p)": lambda large, mass: large,
    "√(E-p)": lambda large, mass: mass / large,
    "e^η": lambda large, mass: large * large / mass,
    "e^-η": lambda large, mass: mass / (large * large),
}


class _End(NamedTuple):
    leg: str
    shape: str
    name: str  # of its spin index
    spin: int | None
    lower: bool


class NotOfferedError(Exception):
    """The implementation lacks an optional method."""


def square_matrix(entries: Iterable[Complex], size: Real | None = None) -> Sized:
    """Of four entries, row by row."""
    a, b, c, d = entries
    return Sized(((a, b), (c, d)), abs(a) + abs(b) + abs(c) + abs(d) if size is None else size)


class Scene:
    """Gives each token of a formula its value, asking the implementation for spinors and matrices."""

    def __init__(self, spinors: Spinors, setting: Setting) -> None:
        self.spinors, self._setting = spinors, setting
        self.legs, self.given = setting.legs, setting.given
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
        number = self._setting.number
        if token in _COMPONENTS:
            return scalar(number(self.legs["i"][1][_COMPONENTS.index(token)]))
        if token in _ANGULAR:
            value = number(_ANGULAR[token](self._setting.direction))
            return scalar(value, max(1, abs(value)))
        if token in _ENERGETIC:
            return scalar(number(_ENERGETIC[token](self._setting.direction.large, self.legs["i"][0])))
        if token in _PAULI:
            return square_matrix(map(number, _PAULI[token]), 1)
        if token[0].isdigit() or token == "I":
            return scalar(number(1j if token == "I" else token))
        if token[0] in "<[|":
            return self._bracket(token)
        if token[0] == "S":
            return self._transformation(token)
        if token[0] == "L":
            generator = self._optional("lorentz_generator")
            return square_matrix(
                self._numbers(generator(self.given["i"], token[1], _KINDS[token[3] + token[-2]]), 4)
            )
        if token[0] in "Jεδ":
            unit = {"ε^": (0, 1, -1, 0), "ε_": (0, -1, 1, 0)}.get(token[:2], (1, 0, 0, 1))
            entries = (
                self._optional("spin_generator")(self.given["i"], token[1], token[2] == "_")
                if token[0] == "J"
                else unit
            )
            names = re.findall("[-+A-Z]", token)[-2:]
            values = dict(zip(itertools.product("-+", repeat=2), self._numbers(entries, 4)))
            size = max(1, *map(abs, values.values()))
            if not names[0].isalpha():
                return scalar(values[names[0], names[1]], size)
            return {
                frozenset(zip(names, (int(x + "1") for x in signs))): scalar(x, size)
                for signs, x in values.items()
            }
        first, *others = (self.legs[leg] for leg in re.findall(LEG, token))
        if others:
            return scalar(
                number(dot(first[1], others[0][1])), max(map(abs, first[1])) * max(map(abs, others[0][1]))
            )
        if token[0] == "p":
            return self._matrix(token.lstrip("p~"), "~" in token)
        return scalar(number(first[0] if token[0] == "m" else -1 if first[0] else 1))

    def _matrix(self, leg: str, upper: bool) -> Sized:
        if hasattr(self.spinors, "matrix"):
            return square_matrix(self._numbers(self.spinors.matrix(self.given[leg], upper), 4))
        a, b, c, d = map(self._setting.number, matrix_of(self.legs[leg][1], self._setting.number(1j)))
        return square_matrix((d, -b, -c, a) if upper else (a, b, c, d))

    def _transformation(self, token: str) -> Sized:
        """S acts on |i>, and S~, the inverse of S†, on |i]."""
        a, b, c, d = (x if token == "S" else x.conjugate() for x in self._setting.transformation)
        return square_matrix({"S": (a, b, c, d), "S†": (a, c, b, d), "S~": (d, -c, -b, a)}[token])

    def _numbers(self, values: Iterable[Any], count: int) -> list[Complex]:
        numbers = list(map(self._setting.number, values))
        if len(numbers) != count:
            raise InputError(f"the implementation returned {len(numbers)} numbers where {count} are needed")
        return numbers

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
                value = scalar(self._numbers([own], 1)[0], value.size)
            values[frozenset((x.name, x.spin) for x in chosen if x.spin and x.name.isalpha())] = value
        return values

    def _spinor(self, end: _End) -> Sized:
        entries = self._numbers(
            self.spinors.spinor(self.given[end.leg], _KINDS[end.shape], end.spin, end.lower), 2
        )
        row = Sized((tuple(entries),), sum(map(abs, entries)))
        return row.transposed() if end.shape[0] == "|" else row
