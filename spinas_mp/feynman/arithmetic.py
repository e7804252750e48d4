"""Polynomials as shared straight-line operations, and the loops over helicities that run them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeAlias

Signed: TypeAlias = tuple[int, str]  # ±1, and the name of a value
Summand: TypeAlias = tuple[int, tuple[str, ...]]  # ±1, and the values to multiply

_LONGEST_STATEMENT = 300  # characters; Python's parser limits the depth of brackets


class Arithmetic:
    """Each value knows which inputs it depends on, and is computed in the outermost loop that has them."""

    def __init__(self) -> None:
        self._depends: dict[str, int] = {}  # a bit for each input
        self._names: dict[tuple[str, str, str], str] = {}

    def given(self, name: str, position: int | None = None) -> str:
        """A value from outside: a component of the input at this position, or else a constant."""
        self._depends[name] = 0 if position is None else 1 << position
        return name

    def total(self, summands: Sequence[Summand]) -> Signed:
        """Their sum, with common factors taken out where that saves work in the inner loop."""
        parts = []
        while (common := self._common_factor(summands)) is not None:
            inner = [(s, x[: x.index(common)] + x[x.index(common) + 1 :]) for s, x in summands if common in x]
            sign, name = self.total(inner)
            parts.append((sign, self._product((common, name))))
            summands = [summand for summand in summands if common not in summand[1]]
        parts += [(sign, self._product(factors)) for sign, factors in summands]
        return reduce(self._sum, sorted(parts, key=lambda part: self._depends[part[1]]))

    def _common_factor(self, summands: Sequence[Summand]) -> str | None:
        counts, depends = Counter(x for _, factors in summands for x in dict.fromkeys(factors)), self._depends
        shared = [name for name, count in counts.items() if count > 1]
        if varying := [name for name in shared if depends[name]]:
            return max(varying, key=lambda name: (counts[name], depends[name].bit_count()))
        for name in sorted(shared, key=counts.__getitem__, reverse=True):
            others = [
                [depends[x] for x in factors if x != name] for _, factors in summands if name in factors
            ]
            # A constant is better multiplied into another constant, or into a value of an outer loop.
            if all(not any(x) or (len(x) == 1 and x[0]) for x in others):
                return name
        return None

    def _product(self, factors: Sequence[str]) -> str:
        groups: dict[int, str] = {}
        for name in sorted(factors):
            depends = self._depends[name]
            groups[depends] = self._value("*", groups[depends], name) if depends in groups else name
        # A constant goes into a sum over one input, if there is one, which then serves every component.
        sums = [depends for depends, name in groups.items() if depends.bit_count() == 1 and name[0] == "x"]
        if sums and 0 in groups:
            groups[sums[0]] = self._value("*", groups.pop(0), groups[sums[0]])
        ordered = [groups[depends] for depends in sorted(groups)] or [self.given("1")]
        return reduce(lambda a, b: self._value("*", a, b), ordered)

    def _sum(self, first: Signed, second: Signed) -> Signed:
        if first[0] == second[0]:
            return first[0], self._value("+", first[1], second[1])
        (_, minus), (_, plus) = sorted((first, second))
        if ("-", minus, plus) in self._names:
            return -1, self._names["-", minus, plus]
        return 1, self._value("-", plus, minus)

    def _value(self, symbol: str, a: str, b: str) -> str:
        key = (symbol, a, b) if symbol == "-" or a < b else (symbol, b, a)
        if key not in self._names:
            self._names[key] = name = f"x{len(self._names)}"
            self._depends[name] = self._depends[a] | self._depends[b]
        return self._names[key]

    def _statements(self, outputs: Sequence[str]) -> dict[int, list[tuple[str, str]]]:
        """Names and their assignments, by what they depend on. What one statement alone uses stays in it."""
        users: dict[str, list[int | None]] = {name: [None] for name in outputs}
        for (_, *operands), name in reversed(self._names.items()):
            for operand in operands if name in users else ():
                users.setdefault(operand, []).append(self._depends[name])
        levels: dict[int, list[tuple[str, str]]] = {}
        inner: dict[str, str] = {}
        for (symbol, a, b), name in self._names.items():
            text = f"{inner.get(a, a)} {symbol} {inner.get(b, b)}"
            if users.get(name) == [self._depends[name]] and len(text) < _LONGEST_STATEMENT:
                inner[name] = f"({text})"
            elif name in users:
                levels.setdefault(self._depends[name], []).append((name, f"{name} = {text}"))
        return levels

    def function(
        self,
        constants: Sequence[str],
        inputs: Sequence[Sequence[str]],
        outputs: Sequence[Signed],
        signed: bool,
    ) -> Callable[..., None]:
        """run(constants, jobs, currents), where a current is a dict from a column to a wave.

        A job has the numbers of the input currents, of those to add the result to, and of those to subtract
        it from. Unless `signed`, it is added to both. Only names that are made here enter the source.
        """
        levels = self._statements([name for _, name in outputs])
        lines = ["def run(constants, jobs, currents):", f" {_listed(constants)} = constants"]
        lines += [f" {line}" for _, line in levels.pop(0, ())]
        lines.append(f" for {', '.join(f'n{n}' for n in range(len(inputs)))}, plus, minus in jobs:")
        loops = []
        for n, components in enumerate(inputs):
            loop = f"for k{n}, {_listed(components)} in currents[n{n}].items():"
            if n and (own := levels.pop(1 << n, None)):
                kept = _listed([f"k{n}", *components, *(name for name, _ in own)])
                lines += [f"  ready{n} = []", f"  {loop}", *(f"   {line}" for _, line in own)]
                lines.append(f"   ready{n}.append({kept})")
                loop = f"for {kept} in ready{n}:"
            loops.append(loop)
        for n, loop in enumerate(loops):
            here = [x for depends, own in levels.items() if depends.bit_length() == n + 1 for x in own]
            here.sort(key=lambda x: int(x[0][1:]))
            lines += [" " * (n + 2) + loop, *(" " * (n + 3) + line for _, line in here)]
        body = [f"k = {' + '.join(f'k{n}' for n in range(len(inputs)))}"]
        body += _accumulation("plus", outputs)
        body += _accumulation("minus", [(-sign if signed else sign, name) for sign, name in outputs])
        lines += [" " * (len(inputs) + 2) + line for line in body]
        namespace: dict[str, Any] = {}
        exec(compile("\n".join(lines), "<vertex>", "exec"), namespace)
        run: Callable[..., None] = namespace["run"]
        return run


def _listed(names: Sequence[str]) -> str:
    return f"({''.join(f'{name}, ' for name in names)})"


def _accumulation(targets: str, outputs: Sequence[Signed]) -> list[str]:
    old = [f"o{n}" for n in range(len(outputs))]
    added = [f"{o} {'+' if sign > 0 else '-'} {name}" for o, (sign, name) in zip(old, outputs)]
    return [
        f"for n in {targets}:",
        " target = currents[n]",
        " if k in target:",
        f"  {_listed(old)} = target[k]",
        f"  target[k] = {_listed(added)}",
        " else:",
        f"  target[k] = {_listed([name if sign > 0 else f'-{name}' for sign, name in outputs])}",
    ]
