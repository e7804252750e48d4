"""The expression behind an exact constant: its value, its sign, its text and its identity.

An expression may be thousands of levels deep and share its parts widely, so nothing here recurses, and
each part is visited once.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

from ..errors import InputError
from .backend import Complex, Rational, Real
from .context import (
    BOUNDARY,
    active_backend,
    locked_precision,
    recording_heights,
    spread_bits,
    working_bits,
)
from .conversion import height, to_rational
from .decimals import binary_exponent, exact_text
from .rounded import function

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_EXPONENTIALS = ("exp", "sinh", "cosh", "**")  # their size is not bounded by their operands' heights
_WORD = 64  # precisions are multiples of this, so that constants share the values of their common parts
_KEPT = 4  # values that a part remembers, one for each precision
_ZERO_BITS = 2048  # a constant is zero if it is noise still at this many more bits
_LONGEST_TEXT = 2000


class Tree:
    """A rational, or an operation on other trees. It never changes."""

    def __init__(
        self,
        rational: Rational | None,
        operation: str = "",
        operands: tuple[Any, ...] = (),
        rounded: bool = False,
    ) -> None:
        self.rational, self._operation, self._operands = rational, operation, operands
        # The digits of a number that was rounded at this precision say nothing about the scales of a problem.
        self._from_rounded = rounded
        self.height: int  # how many bits of cancellation this constant could cause
        self.is_real = True  # whether its value comes as a real number
        if rational is not None:
            self.height = height(rational)
            if rounded:
                self.height = min(self.height, _WORD + abs(binary_exponent(rational)))
            return
        self._hash = hash((operation, operands))
        self._values: dict[tuple[str, int], Real | Complex] = {}
        self.height = max((x.height for x in operands[: 1 if operation == "ball" else None]), default=2)
        self.is_real = operation in ("re", "im", "abs") or (
            operation not in ("i", "complex")
            and all(x.is_real for x in operands)
            and (operation not in ("sqrt", "log") or operands[0].sign >= 0)
        )
        if operation in _EXPONENTIALS:
            with locked_precision(bits=_WORD, backend="gmpy2"):
                size = to_rational(abs(self._estimate(self._guard)) or 1)
            self.height = max(self.height, abs(binary_exponent(size)))

    def parts(self, is_done: Callable[[Tree], bool] = lambda part: False) -> Iterator[Tree]:
        """Each part once, after its operands. Those that are done are left out, with their operands."""
        seen, stack = {id(self)}, [(self, iter(self._operands))]
        while stack:
            part, operands = stack[-1]
            for operand in operands:
                if id(operand) not in seen and not is_done(operand):
                    seen.add(id(operand))
                    stack.append((operand, iter(operand._operands)))
                    break
            else:
                stack.pop()
                yield part

    @property
    def _guard(self) -> int:
        """The extra bits that cover any cancellation between the parts."""
        return _WORD + 4 * spread_bits((self.height,))

    def _guarded(self) -> Real | Complex:
        return active_backend().zero + self._value_at(working_bits() + self._guard)

    def _estimate(self, bits: int) -> Real | Complex:
        with locked_precision(bits=bits, backend="gmpy2"), recording_heights(report=False):
            value = self._value_at(bits)
            if not active_backend().is_finite(value):
                raise InputError(f"{self} is not a finite number")
        return value

    def _value_at(self, bits: int) -> Real | Complex:
        bits += -bits % _WORD
        backend, values = active_backend(), dict[int, Any]()
        key = backend.name, bits

        def is_known(part: Tree) -> bool:
            if part.rational is not None:
                values[id(part)] = backend.from_rational(part.rational)
            elif key in part._values:
                values[id(part)] = part._values[key]
            return id(part) in values

        with locked_precision(bits=bits), recording_heights() as met:
            for part in () if is_known(self) else self.parts(is_known):
                value = part._operate(*(values[id(x)] for x in part._operands))
                values[id(part)] = value = value.real if part.is_real else value
                if BOUNDARY not in met:  # a remembered value would not report its boundary again
                    if len(part._values) >= _KEPT:
                        part._values.clear()
                    part._values[key] = value
        return values[id(self)]

    def _operate(self, *operands: Any) -> Real | Complex:
        backend, operation = active_backend(), self._operation
        if operation in OPERATORS:
            return OPERATORS[operation](*operands)
        if operation == "complex":
            return operands[0] + backend.i * operands[1]
        if operation == "**":
            return _power(operands[0], int(self._operands[1].rational))
        if operation == "ball":
            return operands[0] + backend.around_zero(operands[1])
        if operands:
            return function(operation, *operands)
        return backend.pi() if operation == "pi" else backend.i

    @cached_property
    def _settled(self) -> Real | Complex:
        """A rough value on which two precisions agree, or 0 if it is noise at every one."""
        bits = _WORD + self._guard
        ladder = (bits, 2 * bits, 2 * bits + _ZERO_BITS, 4 * bits + _ZERO_BITS)
        with locked_precision(bits=_WORD, backend="gmpy2"):
            for rough, fine in pairwise(map(self._estimate, ladder)):
                if abs(fine - rough) * 2**32 < abs(fine):
                    return fine
        return 0

    @property
    def is_zero(self) -> bool:
        """Whether the value is zero, as that of √2·√2 - 2 is. Truth tests only see a zero that is written."""
        return bool((self._settled if self.rational is None else self.rational) == 0)

    @property
    def sign(self) -> int:
        """+1, -1 or 0, for the real part. Noise counts as 0."""
        if self.rational is None and not self.is_real:
            return Tree(None, "re", (self,)).sign
        value = self._settled if self.rational is None else self.rational
        return int(value > 0) - int(value < 0)

    def _is_built_like(self, other: Tree) -> bool:
        pairs, seen = [(self, other)], set[tuple[int, int]]()
        while pairs:
            a, b = pairs.pop()
            if a is b or (id(a), id(b)) in seen:
                continue
            if a.rational != b.rational or a._operation != b._operation or hash(a) != hash(b):
                return False
            seen.add((id(a), id(b)))
            pairs.extend(zip(a._operands, b._operands))
        return True

    def __hash__(self) -> int:
        return self._hash if self.rational is None else hash(self.rational)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._operands:
            return type(self), (self.rational, self._operation)
        places = {id(part): (place, part) for place, part in enumerate(self.parts())}
        rows = [
            (x.rational, x._operation, [places[id(y)][0] for y in x._operands]) for _, x in places.values()
        ]
        return _rebuilt, (type(self), rows)

    def __str__(self) -> str:
        texts: dict[int, str] = {}
        for part in self.parts():
            operands = [texts[id(x)] for x in part._operands]
            texts[id(part)] = part._text([x if len(x) <= _LONGEST_TEXT else "…" for x in operands])
        return texts[id(self)]

    def _text(self, operands: list[str]) -> str:
        if self.rational is not None:
            return exact_text(self.rational)
        if self._operation == "complex":
            imaginary = "i" if operands[1] == "1" else f"(i * {operands[1]})"
            return imaginary if operands[0] == "0" else f"({operands[0]} + {imaginary})"
        if self._operation in (*OPERATORS, "**"):
            return f"({operands[0]} {self._operation} {operands[1]})"
        return f"{self._operation}({operands[0]})" if operands else self._operation


def _power(base: Real | Complex, exponent: int) -> Real | Complex:
    """By repeated squaring: flint's own power of a real ball that holds zero is not a number."""
    value = base
    for bit in f"{exponent:b}"[1:]:
        value = value * value * base if bit == "1" else value * value
    return value


def _rebuilt(kind: type[Tree], rows: list[tuple[Rational | None, str, list[int]]]) -> Tree:
    """Stored pickles name this function."""
    parts: list[Tree] = []
    for rational, operation, places in rows:
        parts.append(kind(rational, operation, tuple(parts[place] for place in places)))
    return parts[-1]
