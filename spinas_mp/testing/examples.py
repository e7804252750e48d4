"""The kinematics at which an identity is tried: drawn by Hypothesis, or replayed from text."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass

from hypothesis import strategies as st

from ..errors import InputError, excerpt
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.momentum import Momentum
from ..kinematics.point import Point
from ..numeric.numbers import Exact, exact, ldouble
from . import strategies
from .strategies import ExactMomentum


@dataclass(frozen=True)
class Example:
    """The legs of a conserving point, if there is one, then unrelated momenta."""

    free: tuple[ExactMomentum, ...] = ()
    point: Point | None = None
    frame: tuple[Rotation, Boost] | None = None

    @property
    def masses(self) -> list[Exact]:
        return [*((self.point and self.point.masses) or ()), *(p.mass for p in self.free)]

    def momenta(self) -> list[Momentum]:
        return [*(self.point.momenta() if self.point else ()), *(tuple(map(ldouble, p)) for p in self.free)]

    def text(self) -> str:
        data = {
            "free": [list(map(str, (p.mass, *p[1:]))) for p in self.free],
            "point": self.point
            and {**self.point.definition(), "masses": list(map(str, self.point.masses or ()))},
            "frame": self.frame and [list(map(str, step.numbers)) for step in self.frame],
        }
        return json.dumps({key: value for key, value in data.items() if value}, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> Example:
        try:
            data = json.loads(text)
            free, point, frame = data.get("free", ()), data.get("point"), data.get("frame")
            if point:
                recipe = Point.from_definition(point)
                point = Point(recipe.recipe, tuple(map(exact, point["masses"])), recipe.steps)
            frame = frame and (
                Rotation(exact_vector(frame[0], 4, "a rotation")),
                Boost(exact_vector(frame[1], 3, "a boost")),
            )
            return cls(tuple(ExactMomentum(mass, spatial) for mass, *spatial in free), point, frame)
        except (ValueError, KeyError, TypeError, AttributeError, IndexError):
            raise InputError(f"{excerpt(text)} is not an example as a failed run prints it") from None


@st.composite
def examples(draw: st.DrawFn, legs: str, transformed: bool) -> Example:
    """For an identity's `legs`. With a Σ, the point is that leg's decay into those before it."""
    summed, sigma, rest = legs.partition("Σ")
    point, frame = None, (draw(strategies.rotations()), draw(strategies.boosts())) if transformed else None
    if sigma:
        products: list[Exact] = []
        for letter in summed:
            products.append(
                products[-1] if letter == "=" else draw(st.one_of(st.just(exact(0)), strategies.masses()))
            )
        point = draw(
            strategies.phase_space_points([sum(products, draw(strategies.masses())), *products], incoming=1)
        )
    wanted: Sequence[object] = [
        {"M": True, "0": 0, "?": None}[letter] for letter in (rest if sigma else summed)
    ]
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
