"""A formula: named diagrams that add up to an amplitude."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property

from ..errors import InputError
from ..numeric.backend import Complex
from ..numeric.context import active_backend
from ..spinors.linear import UPPER
from ..spinors.particle import Particle
from .compiler import Shape, compiled, named_values
from .expression import ZERO, Expression, FormulaError, Place, add
from .parser import FUNCTIONS, Momenta, Parser, Value
from .printer import Latex, latex_text, text
from .rewrite import cross

MAX_CHARACTERS = 200_000

_HEAD = re.compile(r"\s*(?:(?P<name>[^\W\d]\w*)\s*=|(?P<label>[^:=#<>\[\]]+):)")


class Formula:
    """An amplitude in bracket notation, such as Formula("(<13>[24] + [13]<24>)/s").

    The text may hold `# comments`, definitions `name = …` and diagrams `label: …`, which are added.
    """

    def __init__(self, source: str | Mapping[str, Expression]) -> None:
        self.diagrams = _read(source) if isinstance(source, str) else dict(source)

    @cached_property
    def total(self) -> Expression:
        return add(*self.diagrams.values())

    def map(self, change: Callable[[Expression], Expression]) -> Formula:
        return Formula({label: change(diagram) for label, diagram in self.diagrams.items()})

    def evaluate(
        self, particles: Sequence[Particle], spins: Sequence[int], /, **parameters: object
    ) -> Complex:
        """The value for these doubled spins, in the paper's labels. Legs count from 1.

        A massive leg is symmetrised over its spinors. A particle may have negative energy.
        """
        if len(spins) != len(particles):
            raise InputError(f"{len(particles)} particles need as many spins, not {len(spins)}")
        masses, states = [p.mass for p in particles], [p.state() for p in particles]
        outgoing = [leg for leg, state in enumerate(states, 1) if state.momentum[0] < 0]
        values = named_values(masses, parameters)
        shape = Shape.of(masses, [None if mass else abs(spin) for mass, spin in zip(masses, spins)], values)
        program = compiled(cross(self.total, outgoing) if outgoing else self.total, shape)
        if any(colour for colour, _ in program.columns):
            raise InputError("a formula with colour has no single value; evaluate it as a process")
        for leg, (mass, spin) in enumerate(zip(masses, spins)):
            labels = sorted({labels[leg] for _, labels in program.columns})
            if mass and labels and spin not in labels:
                raise InputError(
                    f"the formula has {labels[-1]} spinor(s) of leg {leg + 1}: its spin cannot be {spin}"
                )
        entries = [
            -x if state.momentum[0] < 0 else x
            for state in states
            for spin in (-1, 1)
            for x in state.spinor(True, False, spin, UPPER)
        ]
        results = dict(zip(program.columns, program.values.bind(values)(*entries)))
        return results.get(("", tuple(spins)), active_backend().i * active_backend().zero)

    def __str__(self) -> str:
        if list(self.diagrams) in ([], [""]):
            return text(self.total)
        return "\n".join(f"{label or 'rest'}: {text(diagram)}" for label, diagram in self.diagrams.items())

    def __repr__(self) -> str:
        return f"Formula({str(self)!r})"

    def latex(self, massive: Collection[int] = ()) -> str:
        """For math mode. The massive legs are set in bold."""
        typeset = Latex(massive)
        if list(self.diagrams) in ([], [""]):
            return typeset(self.total)
        rows = [
            rf"{latex_text(label)}:\quad & {typeset(diagram)}" for label, diagram in self.diagrams.items()
        ]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"


def _statements(source: str) -> Iterator[tuple[int, int]]:
    """A statement runs on while a parenthesis is open, around an operator, and over indented lines."""
    start, indent, depth, unfinished = None, 0, 0, False
    defining, defined = "", set[str]()
    for line in re.finditer(r"^([^\S\n]*)([^#\n]*)", source, re.MULTILINE):
        code = line[2].rstrip()
        if not code:
            continue
        head = _HEAD.match(code)
        runs_on = depth > 0 or unfinished or len(line[1]) > indent or code[0] in "*/^"
        if defining and not runs_on and not head and code[0] in "+-−":
            used = defined.intersection(re.findall(r"[^\W\d]\w*", code))
            if used and defining not in used:
                message = (
                    f"to continue {defining!r}, indent this line; to begin the amplitude, give it a label"
                )
                raise FormulaError(message, Place(source, line.start(2)))
            runs_on = not used
        if start is None or head or not runs_on:
            if start is not None:
                yield start, line.start()
            start, indent, depth, defining = line.start(2), len(line[1]), 0, (head and head["name"]) or ""
            defined.add(defining)
        depth += code.count("(") - code.count(")")
        unfinished = code[-1] in "+-−*/=:"
    if start is not None:
        yield start, len(source)


def _read(source: str) -> dict[str, Expression]:
    if len(source) > MAX_CHARACTERS:
        raise FormulaError(f"a formula may have at most {MAX_CHARACTERS} characters")
    definitions: dict[str, Value] = {}
    diagrams: dict[str, Expression] = {}
    label = ""
    for start, end in _statements(source):
        head = _HEAD.match(source, start, end if "\n" not in source[start:end] else source.index("\n", start))
        parser = Parser(source, head.end() if head else start, end, definitions)
        if head and head["name"]:
            if (
                head["name"] in definitions
                or head["name"] in FUNCTIONS
                or re.fullmatch(r"p_?\d", head["name"])
            ):
                raise FormulaError(f"the name {head['name']!r} is taken", Place(source, start))
            definitions[head["name"]] = parser.value()
            continue
        if not head and diagrams and source[start] not in "+-−":
            raise FormulaError(
                "begin this line with an operator, or with a label and a colon", Place(source, start)
            )
        label = head["label"].strip() if head else label
        diagrams[label] = add(diagrams.get(label, ZERO), parser.expression())
    if diagrams:
        return diagrams
    last = next(reversed(definitions.values()), None)  # as in "M = …"
    if last is None or isinstance(last, Momenta):
        raise FormulaError("the formula is empty")
    return {"": last}
