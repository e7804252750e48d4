"""Straight-line arithmetic in which nothing is computed twice, and the Python function that runs it.

A value is a node's number, negative for its negative, so signs cost nothing; 0 is zero.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..errors import UnresolvedError
from ..notation.expression import FormulaError
from ..numeric.backend import Complex, Rational, Real
from ..numeric.branches import step
from ..numeric.context import active_backend, pole_noise
from ..numeric.numbers import apply

MAX_OPERATIONS = 500_000
_INLINE_DEPTH = 12


class _Node(NamedTuple):
    operation: str
    operands: tuple[int, ...]
    detail: Any  # a leaf's number or name, a function's name, or the text of a denominator
    real: bool
    constant: bool


class Graph:
    """Each method takes values and gives one, and reuses a node that is already there."""

    def __init__(self) -> None:
        self.nodes = [_Node("number", (), mpq(0), True, True)]
        self._numbers: dict[Hashable, int] = {}
        self.one = self.number(mpq(1))

    def _node(self, operation: str, operands: tuple[int, ...], real: bool, detail: Hashable = None) -> int:
        key = operation, operands, detail
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self.nodes)
            if number > MAX_OPERATIONS:
                raise FormulaError(f"the formula needs more than {MAX_OPERATIONS} operations, the limit")
            constant = operation != "input" and all(self.nodes[abs(x)].constant for x in operands)
            self.nodes.append(_Node(operation, operands, detail, real, constant))
        return number

    def is_real(self, a: int) -> bool:
        """Whether the value is real at every point."""
        return self.nodes[abs(a)].real

    def number(self, value: Rational) -> int:
        """An exact constant."""
        return 0 if not value else (1 if value > 0 else -1) * self._node("number", (), True, abs(mpq(value)))

    def symbol(self, name: str, real: bool) -> int:
        """A named constant, whose value `Routine.bind` supplies."""
        return self._node("symbol", (), real, name)

    def input(self, index: int) -> int:
        """The complex argument of the routine at this place."""
        return self._node("input", (), False, index)

    def add(self, a: int, b: int) -> int:
        """a + b."""
        if not a or not b or a == -b:
            return a + b
        if abs(a) > abs(b):
            a, b = b, a
        real = self.is_real(a) and self.is_real(b)
        return self._node("+", (a, b), real) if a > 0 else -self._node("+", (-a, -b), real)

    def sum(self, terms: Iterable[int]) -> int:
        """The terms added from the left."""
        total = 0
        for term in terms:
            total = self.add(total, term)
        return total

    def multiply(self, a: int, b: int) -> int:
        """a × b."""
        if not a or not b:
            return 0
        sign, (a, b) = (1 if a * b > 0 else -1), sorted((abs(a), abs(b)))
        return sign * (b if a == self.one else self._node("*", (a, b), self.is_real(a) and self.is_real(b)))

    def conjugate(self, a: int) -> int:
        """The complex conjugate."""
        node, sign = self.nodes[abs(a)], 1 if a > 0 else -1
        if node.real:
            return a
        return sign * (node.operands[0] if node.operation == "conj" else self._node("conj", (abs(a),), False))

    def abs2(self, a: int) -> int:
        """|a|²."""
        return self.multiply(a, a) if self.is_real(a) else self._node("abs2", (abs(a),), True)

    def call(self, function: str, a: int) -> int:
        """abs, step, or a function that `numbers.apply` knows."""
        if function == "step":  # the size of its terms tells a value from noise
            return self._node("step", (a, *self.sizes([a])), True) if a else 0
        positive = a >= 0 and self.nodes[a].operation == "number"
        real = function == "abs" or (positive if function == "sqrt" else self.is_real(a))
        return self._node("call", (a,), real, (function, real))

    def inverse(self, a: int, text: str) -> int:
        """1/a. A sum is a pole when it is lost in the rounding of its last term."""
        node = self.nodes[abs(a)]
        scale = abs(node.operands[1]) if node.operation == "+" else 0
        return (1 if a > 0 else -1) * self._node("inverse", (abs(a), scale), node.real, text)

    def needed(self, outputs: Iterable[int]) -> Counter[int]:
        """How often each node that the outputs depend on is used."""
        uses = Counter(map(abs, outputs))
        for number in range(max(uses, default=0), 0, -1):
            if number in uses:
                for operand in self.nodes[number].operands:
                    uses[abs(operand)] += 1
        return uses

    def sizes(self, outputs: Sequence[int]) -> list[int]:
        """The same sums and products with nothing allowed to cancel."""
        size = {0: 0}
        for number in sorted(self.needed(outputs).keys() - {0}):
            operation, operands, detail, _, _ = self.nodes[number]
            parts = [size[abs(x)] for x in operands]
            if operation == "+":
                size[number] = self.add(*parts)
            elif operation in ("*", "abs2"):
                size[number] = self.multiply(parts[0], parts[-1])
            elif operation in ("conj", "number"):
                size[number] = parts[0] if parts else number
            elif operation == "inverse":
                # Against its whole size, a denominator that is only noise shows up as a pole.
                checked = self._node("inverse", (operands[0], parts[0]), self.is_real(number), detail)
                size[number] = self.multiply(parts[0], self.abs2(checked))
            elif operation == "call" and detail[0] == "exp":
                size[number] = self.multiply(self.add(self.one, parts[0]), self.call("abs", number))
            elif operation == "call" and detail[0] in ("sin", "cos"):
                size[number] = self.add(parts[0], self.call("abs", number))
            else:
                size[number] = self.call("abs", number)
        return [size[abs(x)] for x in outputs]


class Routine:
    """Some outputs of a graph as Python code. The code holds node numbers only, never a user's text."""

    def __init__(self, graph: Graph, outputs: Sequence[int], inputs: int, complex_outputs: bool) -> None:
        uses, nodes = graph.needed(outputs), graph.nodes
        self._nodes = nodes
        self.operations: Counter[str] = Counter()
        code: dict[int, tuple[str, int]] = {0: ("zero", 0)}
        once: list[str] = []
        each: list[str] = []
        for number in sorted(uses.keys() - {0}):
            node = nodes[number]
            text = self._code(number, node, [code[abs(x)][0] for x in node.operands])
            depth = 1 + max([code[abs(x)][1] for x in node.operands], default=0)
            if not node.constant and node.operands:
                self.operations[self._kind(node)] += 1
            if node.operation == "input" or (
                uses[number] == 1 and depth < _INLINE_DEPTH and not node.constant
            ):
                code[number] = f"({text})", depth
            else:
                code[number] = f"v{number}", 0
                (once if node.constant else each).append(f"v{number} = {text}")
        results = [
            "-" * (x < 0) + code[abs(x)][0] + " + complex_zero" * (complex_outputs and graph.is_real(x))
            for x in outputs
        ]
        source = "\n    ".join(
            [
                "def bind(leaf, inverse, call, abs2, zero, complex_zero):",
                *once,
                f"def run({', '.join(f'x{n}' for n in range(inputs))}):",
                *(f"    {line}" for line in each),
                f"    return [{', '.join(results)}]",
                "return run",
            ]
        )
        namespace: dict[str, Any] = {"__builtins__": {}, "step": step}
        exec(compile(source, "<compiled formula>", "exec"), namespace)
        self._bind = namespace["bind"]

    @staticmethod
    def _code(number: int, node: _Node, operands: list[str]) -> str:
        if node.operation == "+":
            return f"{operands[0]} {'+' if node.operands[1] > 0 else '-'} {operands[1]}"
        if node.operation == "call":
            return f"call({number}, {'-' * (node.operands[0] < 0)}{operands[0]})"
        if node.operation == "step":
            return f"step({'-' * (node.operands[0] < 0)}{operands[0]}.real, {operands[1]})"
        if node.operation == "input":
            return f"x{int(node.detail)}"
        shapes = {
            "*": "{1} * {2}",
            "conj": "{1}.conjugate()",
            "abs2": "abs2({1})",
            "inverse": "inverse({0}, {1}, {2})",
        }
        return shapes.get(node.operation, "leaf({0})").format(number, *operands)

    def _kind(self, node: _Node) -> str:
        if node.operation != "*":
            return "additions" if node.operation == "+" else "other"
        real = any(self._nodes[x].real for x in node.operands)
        return "real multiplications" if real else "complex multiplications"

    def bind(self, values: Mapping[str, Callable[[], Real | Complex]]) -> Callable[..., list[Any]]:
        """Fold the constants at the working precision. The result takes the inputs."""
        backend, nodes = active_backend(), self._nodes
        zero, complex_zero = backend.zero, backend.i * backend.zero
        noise = pole_noise()

        def leaf(number: int) -> Real | Complex:
            node = nodes[number]
            return values[node.detail]() if node.operation == "symbol" else backend.from_rational(node.detail)

        def inverse(number: int, value: Real | Complex, scale: Real | Complex) -> Real | Complex:
            if not abs(value) > noise * abs(scale):
                raise UnresolvedError(
                    f"the point is on a pole: {nodes[number].detail} is zero; "
                    "move the energy or the angle, or give the particle a width"
                )
            return 1 / value

        def call(number: int, value: Real | Complex) -> Real | Complex:
            function, real = nodes[number].detail
            if function == "abs":
                return abs(value)
            return apply(function, value) if real else complex_zero + apply(function, value)

        run: Callable[..., list[Any]] = self._bind(leaf, inverse, call, backend.abs2, zero, complex_zero)
        return run
