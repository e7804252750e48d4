"""The kinematics at which an identity is tried: drawn by Hypothesis, or replayed from text."""

from __future__ import annotations

import json
from dataclasses import dataclass

from hypothesis import strategies as st

from ..errors import InputError, excerpt
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.momentum import Momentum
from ..kinematics.point import Point
from ..numeric.numbers import Exact, exact, number
from ..spinors.complex_point import ComplexPoint
from . import complex_strategies, strategies
from .strategies import ExactMomentum


@dataclass(frozen=True)
class Example:
    """The legs of a conserving point, if there is one, then unrelated momenta."""

    free: tuple[ExactMomentum, ...] = ()
    point: Point | ComplexPoint | None = None
    frame: tuple[Rotation, Boost] | None = None

    @property
    def masses(self) -> list[Exact]:
        """Of all legs, in GeV."""
        return [*((self.point and self.point.masses) or ()), *(p.mass for p in self.free)]

    @property
    def is_real(self) -> bool:
        """Whether no momentum or mass is complex."""
        real = all(x.is_real for p in self.free for x in (p.mass, *p[1:]))
        return real and not isinstance(self.point, ComplexPoint)

    def momenta(self) -> list[Momentum]:
        """Of all legs, at the working precision."""
        return [*(self.point.momenta() if self.point else ()), *(tuple(map(number, p)) for p in self.free)]

    def text(self) -> str:
        """For --at."""
        data = {
            "free": [list(map(_text, (p.mass, *p[1:]))) for p in self.free],
            "point": self.point and _point_data(self.point),
            "frame": self.frame and [list(map(str, step.numbers)) for step in self.frame],
        }
        return json.dumps({key: value for key, value in data.items() if value}, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> Example:
        """The inverse of `text`."""
        try:
            data = json.loads(text)
            free, point, frame = data.get("free", ()), data.get("point"), data.get("frame")
            if point and "seed" in point:
                masses = tuple(map(exact, point["masses"]))
                point = ComplexPoint(masses, point["seed"], point["incoming"], point["vanishing"])
            elif point:
                recipe = Point.from_definition(point)
                point = Point(recipe.recipe, tuple(map(exact, point["masses"])), recipe.steps)
            frame = frame and (
                Rotation(exact_vector(frame[0], 4, "a rotation")),
                Boost(exact_vector(frame[1], 3, "a boost")),
            )
            return cls(tuple(ExactMomentum(mass, spatial) for mass, *spatial in free), point, frame)
        except (ValueError, KeyError, TypeError, AttributeError, IndexError):
            raise InputError(f"{excerpt(text)} is not an example as a failed run prints it") from None


def _text(value: Exact) -> str:
    return str(value) if value.is_real else f"{value.real}{'+' * (value.imag > 0)}{value.imag}j"


def _point_data(point: Point | ComplexPoint) -> dict[str, object]:
    masses = list(map(_text, point.masses or ()))
    if isinstance(point, Point):
        return {**point.definition(), "masses": masses}
    return {"masses": masses, "seed": point.seed, "incoming": point.incoming, "vanishing": point.vanishing}


_WANTED = {"M": True, "0": 0, "?": None}  # the letters of `legs`, as the strategies take a mass
_FRAMES = st.tuples(strategies.rotations(), strategies.boosts())


@st.composite
def complex_examples(draw: st.DrawFn, legs: str, transformed: bool) -> Example:
    """As `examples`, with complex momenta and masses."""
    summed, sigma, rest = legs.partition("Σ")
    point, frame = None, draw(_FRAMES) if transformed else None
    if sigma:
        products = _product_masses(draw, summed, complex_strategies.complex_masses())
        point = draw(complex_strategies.complex_points([None, *products], incoming=1))
    free = [draw(complex_strategies.complex_momenta(mass=_WANTED[x])) for x in (rest if sigma else summed)]
    return Example(tuple(free), point, frame)


def _product_masses(draw: st.DrawFn, letters: str, masses: st.SearchStrategy[Exact]) -> list[Exact]:
    products: list[Exact] = []
    for letter in letters:
        products.append(products[-1] if letter == "=" else draw(st.one_of(st.just(exact(0)), masses)))
    return products


@st.composite
def examples(draw: st.DrawFn, legs: str, transformed: bool) -> Example:
    """For an identity's `legs`. With a Σ, the point is that leg's decay into those before it."""
    summed, sigma, rest = legs.partition("Σ")
    point, frame = None, draw(_FRAMES) if transformed else None
    if sigma:
        products = _product_masses(draw, summed, strategies.masses())
        point = draw(
            strategies.phase_space_points([sum(products, draw(strategies.masses())), *products], incoming=1)
        )
    wanted = [_WANTED[letter] for letter in (rest if sigma else summed)]
    return Example(tuple(draw(strategies.momentum_lists(wanted))), point, frame)


def corners(legs: str, transformed: bool) -> list[Example]:
    """Those that no run may miss: leg i along and near the z axis, at rest, and ultra-relativistic."""
    if "Σ" in legs:
        return []
    frame = (
        (Rotation(exact_vector((1, 2, 0, 1), 4, "")), Boost(exact_vector((1, 0, -2), 3, "")))
        if transformed
        else None
    )
    others = [ExactMomentum(n * (letter != "0"), (n, n * n - 6, 3)) for n, letter in enumerate(legs[1:], 2)]
    near_axis = [(0, 0, 1), (0, 0, -1), ("1e-7", "-2e-7", 1), ("1e-7", "-2e-7", -1), ("1e9", "2e9", "-3e9")]
    first = [ExactMomentum(0, p) for p in near_axis if legs[0] != "M"]
    first += [ExactMomentum(1, p) for p in (*near_axis, (0, 0, 0)) if legs[0] != "0"]
    return [Example((p, *others), frame=frame) for p in first]
