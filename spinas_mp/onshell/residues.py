"""The residue of a four-point formula on each pole, beside the product of three-point amplitudes.

This needs no Feynman rule. It cannot see a contact term, which has no pole.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from gmpy2 import mpq

from ..amplitudes.formula_process import FormulaProcess, paper_labels
from ..amplitudes.model_process import Table
from ..compiler.program import Shape, compiled, named_values
from ..errors import InputError
from ..kinematics.complex_legs import LegSpinors
from ..numeric.backend import Complex
from ..numeric.context import active_backend, locked_precision, spread_bits, working_bits
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, exact
from ..spinors.complex_point import BRACKETS, ComplexPoint
from .colour import FIERZ_DENOMINATOR
from .denominators import pole_masses
from .guard import converted, guarded
from .plan import LINE, Cut, Planner
from .recursion import add_glued, side_amplitudes
from .seed import Parts, colour_links
from .shift import random_numbers
from .theory import theory_of

_CLOSER_BITS = 64  # between the two distances from the pole at which a formula is evaluated
_SCOUTING_BITS = 64  # the precision that tells whether a formula has a pole at all


class Pole:
    """One channel at one mass, at a random complex point. `name` is the like of "s-channel z"."""

    def __init__(self, name: str, process: FormulaProcess, cuts: Sequence[Cut], point: ComplexPoint) -> None:
        self.name, self._process, self._cuts, self._point = name, process, cuts, point

    def tables(self) -> tuple[Table, Table]:
        """The formula's residue in P², and the product of the three-point amplitudes, in GeV².

        Both are laid out as the process's amplitudes, and are good to the working precision relative to
        their largest entry. Where the formula has no pole, its entry is exactly 0.
        """
        heights = [value.height for value in (*self._values.values(), self._mass)]
        distance = working_bits() + _CLOSER_BITS + 2 * spread_bits(heights)
        with guarded(4 * (distance + _CLOSER_BITS)):  # a massless denominator is the distance squared
            far, near = (self._near(mpq(1, 2**bits)) for bits in (distance, distance + _CLOSER_BITS))
            shrunk = 2 ** (_CLOSER_BITS // 4)
            found = [[0 * b if shrunk * abs(b) < abs(a) else b for a, b in zip(*x)] for x in zip(far, near)]
            wanted = self._product()
        first, second = ([[converted(x) for x in row] for row in table] for table in (found, wanted))
        return first, second

    @property
    def _mass(self) -> Exact:
        return exact(self._point.pole_mass)

    @cached_property
    def _values(self) -> dict[str, Exact]:
        setup = self._process.setup
        return named_values(setup.masses, dict(setup.parameters + setup.derived))

    def _near(self, distance: mpq) -> Table:
        """(P² - M²) times the formula, where √P² is this far from M."""
        setup, point, mass = self._process.setup, self._point, self._mass + exact(distance)
        shape = Shape.of(setup.masses, (leg.spin for leg in setup.legs), self._values, real=False)
        program = compiled(self._process.formula.total, shape)
        legs = ComplexPoint.on_pole(
            point.masses,
            point.channel,
            mass,
            vanishing=point.vanishing,
            seed=point.seed,
            incoming=setup.incoming,
        ).spinors()
        values = program.values.bind(self._values)(*(x for angles, duals in legs for x in angles + duals))
        denominator, only = mass() ** 2 - self._mass() ** 2, setup.colour_structures[0]
        found = {
            (colour or only, x): denominator * value for (colour, x), value in zip(program.columns, values)
        }
        zero, labels = active_backend().i * 0, paper_labels(setup)
        return [[found.get((colour, x), zero) for x in labels] for colour in setup.colour_structures]

    def _product(self) -> Table:
        setup, legs, line = self._process.setup, self._point.spinors(), self._point.internal()
        found: dict[tuple[int, ...], Parts] = {}
        for cut in self._cuts:
            left, right = _states(cut, legs, line, left=True), _states(cut, legs, line, left=False)
            for spins, first in left:
                for others, second in right:
                    if spins[LINE] == -others[LINE]:
                        labels = tuple((spins | others)[n] for n in range(len(legs)))
                        add_glued(found.setdefault(labels, {}), cut, spins[LINE], first, second)

        def entry(colour: str, labels: tuple[int, ...]) -> Complex:
            parts = (x for (_, links), x in found.get(labels, {}).items() if links == colour_links(colour))
            return sum(parts, active_backend().i * 0) / FIERZ_DENOMINATOR

        return [[entry(colour, x) for x in paper_labels(setup)] for colour in setup.colour_structures]


def _states(
    cut: Cut, legs: Sequence[LegSpinors], line: LegSpinors, left: bool
) -> list[tuple[dict[int, int], Parts]]:
    """Every amplitude of one side, with the spin of each of its legs."""
    side, spinors = (cut.left, [*legs, line.reversed()]) if left else (cut.right, [*legs, line])
    states = side_amplitudes(side, spinors, [None] * len(spinors), random_numbers(left))
    return [(dict(zip(side.legs, spins)), parts) for spins, parts in states.items()]


def poles(process: FormulaProcess, seed: int = 0) -> list[Pole]:
    """Each pole that the model gives a four-leg process, and each further one that its formula has.

    A further one is looked for at the mass of each particle, and where a denominator is linear in s, t or u.
    """
    setup = process.setup
    if len(setup.legs) != 4:
        raise InputError(f"residues are checked for four legs, and {setup.name} has {len(setup.legs)}")
    theory = theory_of(process.spec)
    cuts, found = [x for x in Planner(theory).whole().cuts if theory.keeps(x.channel, x.field)], []
    theory.check_widths({cut.field for cut in cuts})
    for partner, letter in zip((2, 3, 4), "stu"):
        others = "".join(str(leg) for leg in (2, 3, 4) if leg != partner)
        channel = f"{letter if setup.incoming == 2 else others}-channel"
        named = [(x.mass, f"of {x.label}" if x.mass else "0") for x in theory.fields.values()]
        masses: dict[Exact, str] = {}
        for mass, name in (*named, *((x, _text(x)) for x in pole_masses(process, partner))):
            if not any((mass * mass - x * x).is_zero for x in masses):
                masses[mass] = name
        for mass, name in masses.items():
            here = [x for x in cuts if x.channel == (0, partner - 1) and (x.field.mass - mass).is_zero]
            particles = " and ".join(dict.fromkeys(x.field.label for x in here))
            title = f"{channel} {particles}" if here else f"{channel}, at the mass {name}"
            for vanishing, branch in _branches(setup.masses, partner, mass):
                point = ComplexPoint.on_pole(setup.masses, (1, partner), mass, vanishing=vanishing, seed=seed)
                pole = Pole(title + branch, process, here, point)
                if here or _is_there(pole):
                    found.append(pole)
    return found


def _branches(masses: Sequence[Exact], partner: int, mass: Exact) -> list[tuple[str, str]]:
    """The ways to reach a pole, each with the words for it. Two massless legs have two."""
    pairs = [1, partner], [leg for leg in (2, 3, 4) if leg != partner]
    for pair, order in zip(pairs, (BRACKETS, BRACKETS[::-1])):
        if not any((mass, *(masses[leg - 1] for leg in pair))):
            brackets = {"angle": "<{}{}>".format(*pair), "square": "[{}{}]".format(*pair)}
            return [(way, f" ({brackets[own]} = 0)") for way, own in zip(BRACKETS, order)]
    return [(BRACKETS[0], "")]


def _is_there(pole: Pole) -> bool:
    with locked_precision(bits=_SCOUTING_BITS, backend="gmpy2"):
        return any(x != 0 for row in pole.tables()[0] for x in row)


def _text(mass: Exact) -> str:
    with locked_precision(bits=_SCOUTING_BITS, backend="gmpy2"):
        real, imag = (short_text(active_backend().to_rational(x())) for x in (mass.real, mass.imag))
    return real if mass.is_real else f"{real} + {imag} i".replace("+ -", "- ")
