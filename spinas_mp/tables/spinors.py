"""A table of spinors and spinor products, for testing a port of the core."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from ..accuracy.functions import evaluate, rounded_momenta
from ..kinematics.point import Point
from ..numeric.backend import Complex
from ..numeric.numbers import Exact, exact
from ..readers.text import Path
from ..spinors.linear import LOWER, UPPER, Position
from ..spinors.particle import Particle
from ..spinors.sproduct import ANGLE, SQUARE, SProduct
from .amplitudes import CONVENTIONS
from .confirmation import ConfirmationError
from .format import Json, point_line, preamble, write_table
from .points import Named

_CONVENTIONS = {
    "momenta": CONVENTIONS["momenta"],
    "spinors": "those of appendix A of arXiv:2403.07981, phi = 0 on the z axis, spin along +z at rest",
    "names": (
        "a leg's number, then ^ or _ and the sign of an upper or lower spin index: "
        "|1^+>[0] is component 0 of rangle(+1) of leg 1, and <1^+|p3|2] is SProduct(ANGLE, p1, p3, p2).v(+1)"
    ),
    "numbers": CONVENTIONS["numbers"],
}


def _indices(particle: Particle) -> list[tuple[str, int | None, Position]]:
    if not particle.mass:
        return [("", None, UPPER)]
    return [
        (mark + sign, spin, position)
        for mark, position in (("^", UPPER), ("_", LOWER))
        for sign, spin in (("-", -1), ("+", 1))
    ]


def _values(point: Point, masses: Sequence[Exact]) -> dict[str, Complex]:
    legs = {n: Particle(mass) for n, mass in enumerate(masses, 1)}
    for particle, momentum in zip(legs.values(), point.momenta(masses)):
        particle.set_momentum(momentum)
    values = {}
    for n, p in legs.items():
        for shape, spinor in (
            ("|{}>", p.rangle),
            ("<{}|", p.langle),
            ("|{}]", p.rsquare),
            ("[{}|", p.lsquare),
        ):
            for (index, spin, position), k in itertools.product(_indices(p), (0, 1)):
                values[f"{shape.format(f'{n}{index}')}[{k}]"] = spinor(spin, position)[k]
    for (i, j), bracket in itertools.product(itertools.combinations(legs, 2), (ANGLE, SQUARE)):
        others = [n for n in legs if n not in (i, j)]
        for inner in (others[:count] for count in range(3)):
            product = SProduct(bracket, *(legs[n] for n in (i, *inner, j)))
            middle = f"|{' '.join(f'p{n}' for n in inner)}|" if inner else " "
            opening, closing = "[<"[bracket is ANGLE], "]>"[(bracket is ANGLE) != len(inner) % 2]
            for (a, first, _), (b, second, _) in itertools.product(
                _indices(legs[i])[:2], _indices(legs[j])[:2]
            ):
                values[f"{opening}{i}{a}{middle}{j}{b}{closing}"] = product.v(
                    *(x for x in (first, second) if x)
                )
    return values


def spinor_values(stored: Json, digits: int, backend: str = "gmpy2") -> Json:
    """The momenta and the named values of a point, from its definition and masses."""
    point, masses = Point.from_definition(stored["definition"]), [exact(x) for x in stored["masses"]]
    results = evaluate(lambda: _values(point, masses), digits, backend=backend)
    values = {name: [part.text for part in result.parts] for name, result in results.items()}
    return {"momenta": rounded_momenta(point, masses, digits), "values": values}


def write_spinor_table(path: Path, points: Iterable[Named], masses: Sequence[Exact], digits: int) -> None:
    """Write a table of spinors, each confirmed on a second back end. The masses are in GeV."""
    lines = []
    for name, point in points:
        entry = {"id": name, "masses": list(map(str, masses)), "definition": point.definition()}
        values = spinor_values(entry, digits)
        if values != spinor_values(entry, digits, "mpmath"):
            raise ConfirmationError(
                f"the spinors at {name} differ between the back ends; nothing was written"
            )
        lines.append(point_line({**entry, **values, "confirmed": "on a second back end"}))
    write_table(path, {**preamble("spinors", digits), "conventions": _CONVENTIONS}, lambda: lines)
