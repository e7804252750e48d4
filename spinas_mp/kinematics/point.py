"""Exact phase-space points: recipes that give their momenta at any precision."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Real
from ..numeric.context import (
    BOUNDARY,
    active_backend,
    locked_precision,
    note_heights,
    recording_heights,
    spread_bits,
    working_bits,
)
from ..numeric.numbers import Exact, exact, ldouble
from .lorentz import Boost, Rotation, exact_vector, into_rest_frame
from .momentum import Momentum, exact_mass, settled
from .projection import Rounded, check_rounding_explains, project
from .recipes import Cascade, Closure, Fusion, Split, SqrtS

PAPER_COSINES = tuple(exact(mpq(19 - 2 * step, 20)) for step in range(20))


class _Unrounded(NamedTuple):
    key: tuple[object, ...]
    bits: int
    noise: Real
    momenta: list[Momentum]
    heights: set[int]  # they tell whether a branch was on its boundary


_latest: list[_Unrounded | None] = [None]


def _exact_masses(masses: Iterable[object] | None) -> tuple[Exact, ...] | None:
    return None if masses is None else tuple(map(exact_mass, masses))


@dataclass(frozen=True)
class Point:
    """On-shell, conserving momenta, kept as a recipe with exact inputs. A process supplies the masses."""

    recipe: Cascade | Closure | Fusion
    masses: tuple[Exact, ...] | None = None
    steps: tuple[Rotation | Boost | int, ...] = ()  # a leg's number stands for the boost to its rest frame

    @classmethod
    def centre_of_momentum(
        cls, p_in: object, cos: object, phi: object = 0, *, masses: Iterable[object] | None = None
    ) -> Point:
        """The paper's 2→2 point: leg 1 along +z with momentum p_in, leg 3 at the angles θ and φ."""
        return cls.cascade(p_in, [(cos, phi)], masses=masses)

    @classmethod
    def at_sqrt_s(
        cls, sqrt_s: object, cos: object, phi: object = 0, *, masses: Iterable[object] | None = None
    ) -> Point:
        """As `centre_of_momentum`, from the total energy in GeV."""
        return cls.cascade(SqrtS(exact(sqrt_s)), [(cos, phi)], masses=masses)

    @classmethod
    def fusion(cls, *, masses: Iterable[object] | None = None) -> Point:
        """The point of a 2→1 process: leg 1 along +z, and leg 3 at rest."""
        return cls(Fusion(), _exact_masses(masses))

    @classmethod
    def cascade(
        cls, p_in: object, splits: Iterable[Sequence[object]], *, masses: Iterable[object] | None = None
    ) -> Point:
        """A collision, or with p_in=None a decay at rest, into any number of legs.

        Outgoing legs split off in order, each at (cos, phi) in the rest frame of what is left. All splits
        but the last have a third number: the share of the kinetic energy that the remaining legs keep.
        """
        filled = ((*split, 0) if len(split) == 2 else split for split in splits)
        parts = tuple(Split(*exact_vector(split, 3, "a split")) for split in filled)
        if isinstance(p_in, SqrtS):
            return cls(Cascade(None, parts, p_in.value), _exact_masses(masses))
        return cls(Cascade(None if p_in is None else exact(p_in), parts), _exact_masses(masses))

    @classmethod
    def projected(
        cls, momenta: Iterable[Iterable[object]], masses: Iterable[object], *, incoming: int = 2
    ) -> Point:
        """The exact point nearest to rounded momenta. It refuses momenta that rounding does not explain."""
        rounded, known = Rounded.read(momenta), tuple(map(exact_mass, masses))
        check_rounding_explains(rounded, known, incoming)
        return cls(project(rounded, known, incoming), known)

    def transformed(self, *steps: Rotation | Boost | int) -> Point:
        """After these rotations and boosts, in order. A leg's number means the boost to its rest frame."""
        return replace(self, steps=(*self.steps, *steps))

    def rotated(self, axis: Iterable[object], angle: object) -> Point:
        """Turned by an angle in radians, anticlockwise about an axis."""
        return self.transformed(Rotation.about(axis, angle))

    def rotated_euler(self, alpha: object, beta: object, gamma: object) -> Point:
        """Turned by Rz(alpha) Ry(beta) Rz(gamma)."""
        return self.transformed(Rotation.euler(alpha, beta, gamma))

    def boosted(self, velocity: Iterable[object]) -> Point:
        """After the boost that gives a particle at rest this velocity, in units of c."""
        return self.transformed(Boost.by_velocity(velocity))

    def boosted_rapidity(self, direction: Iterable[object], rapidity: object) -> Point:
        """After a boost by a rapidity along a direction."""
        return self.transformed(Boost.by_rapidity(direction, rapidity))

    def in_rest_frame(self, leg: int) -> Point:
        """Boost until this massive leg is exactly at rest. Legs count from 1."""
        if leg not in range(1, self.recipe.legs + 1):
            raise InputError(f"the point has no leg {leg}; legs count from 1")
        return self.transformed(leg)

    @property
    def lightlike(self) -> tuple[int, ...]:
        """The massive legs that are off shell, with p² = 0."""
        return self.recipe.lightlike if isinstance(self.recipe, Closure) else ()

    @cached_property
    def _heights(self) -> tuple[set[int], int]:
        frames = sum(max(x.height for x in step.numbers) for step in self.steps if not isinstance(step, int))
        return {x.height for x in self.recipe.numbers}, frames

    def momenta(self, masses: Iterable[object] | None = None) -> tuple[Momentum, ...]:
        """The momenta at the working precision, each component right to its last digit."""
        known = _exact_masses(masses) or self.masses
        if known is None:
            raise InputError("this point has no masses of its own; pass them to momenta()")
        return self.momenta_for(known)

    def momenta_for(self, masses: tuple[Exact, ...]) -> tuple[Momentum, ...]:
        """As `momenta`, for masses that are exact already."""
        if len(masses) != self.recipe.legs:
            raise InputError(f"the point has {self.recipe.legs} legs, not {len(masses)}")
        if self.masses is not None and self.masses != masses:
            raise InputError(
                f"the point was made for the masses {', '.join(map(str, self.masses))}, "
                f"not {', '.join(map(str, masses))}; make it again"
            )
        backend, bits, (own, frames) = active_backend(), working_bits(), self._heights
        heights = own.union(mass.height for mass in masses)
        note_heights((*heights, frames))
        # A true component is no smaller than the inputs' heights allow; what lies far below is noise.
        guard = 32 + 2 * (spread_bits(heights) + frames)
        # Twice the guard is carried, so the next precision up can often round the same numbers.
        last = _latest[0]
        if (
            last is None
            or last.key != (self, masses, backend)
            or not 0 <= bits - last.bits <= guard * (not backend.balls)
        ):
            with locked_precision(bits=bits + 2 * guard), recording_heights() as met:
                noise = backend.from_rational(mpq(2) ** -(bits + guard))
                momenta = [settled(p, noise) for p in self._follow(masses, noise)]
                last = _latest[0] = _Unrounded(
                    (self, masses, backend), bits, noise, momenta, met & {BOUNDARY}
                )
        note_heights(last.heights)
        noise, momenta = last.noise, last.momenta
        zero, rounded = backend.zero, []
        for leg, p in enumerate(momenta, 1):
            if p[0] == 0:
                raise InputError(f"leg {leg} is massless and has no energy at this point; raise the energy")
            floor = zero if backend.balls else noise * p[0]
            rounded.append(tuple([zero if abs(x) < floor else zero + x for x in p]))
        return tuple(rounded)

    def _follow(self, masses: tuple[Exact, ...], noise: Real) -> list[Momentum]:
        momenta = self.recipe.momenta(masses, noise)
        for step in self.steps:
            momenta = _rest_frame(momenta, step, masses[step - 1]) if isinstance(step, int) else step(momenta)
        return momenta

    def definition(self) -> dict[str, Any]:
        """The recipe as JSON data."""
        recipe = self.recipe
        if isinstance(recipe, Closure):
            data: dict[str, Any] = {
                "incoming": recipe.incoming,
                "three_momenta": [_texts(row) for row in recipe.spatial],
                "closing_pair": list(recipe.pair),
                **({"lightlike_legs": list(recipe.lightlike)} if recipe.lightlike else {}),
            }
        elif isinstance(recipe, Fusion):
            data = {"fusion": True}
        else:
            name, energy = ("p_in", recipe.p_in) if recipe.sqrt_s is None else ("sqrt_s", recipe.sqrt_s)
            data = {
                name: None if energy is None else _texts([energy])[0],
                "splits": [_texts((split.cos, split.phi, split.share)) for split in recipe.splits],
            }
        data["frame"] = [
            {"rest_frame": step}
            if isinstance(step, int)
            else {type(step).__name__.lower(): _texts(step.numbers)}
            for step in self.steps
        ]
        return data

    @classmethod
    def from_definition(cls, data: Mapping[str, Any]) -> Point:
        """The point whose `definition` this is."""
        if "three_momenta" in data:
            spatial = tuple(exact_vector(row, 3, "a three-momentum") for row in data["three_momenta"])
            point = cls(
                Closure(
                    data["incoming"],
                    spatial,
                    tuple(data["closing_pair"]),
                    tuple(data.get("lightlike_legs", ())),
                )
            )
        elif "fusion" in data:
            point = cls.fusion()
        else:
            energy = SqrtS(exact(data["sqrt_s"])) if "sqrt_s" in data else data["p_in"]
            point = cls.cascade(energy, data["splits"])
        for ((kind, value),) in (step.items() for step in data["frame"]):
            if kind == "rest_frame":
                point = point.in_rest_frame(value)
            else:
                numbers = tuple(map(exact, value))
                point = point.transformed(Rotation(numbers) if kind == "rotation" else Boost(numbers))
        return point

    def __repr__(self) -> str:
        recipe = self.recipe
        if isinstance(recipe, Closure):
            start = f"{recipe.legs} projected momenta"
        elif isinstance(recipe, Fusion):
            start = "fusion at rest"
        else:
            start = f"p_in={recipe.p_in}" if recipe.sqrt_s is None else f"sqrt_s={recipe.sqrt_s}"
            start = "decay at rest" if recipe.incoming == 1 else start
            start += "".join(
                f", cos={split.cos}" + f", phi={split.phi}" * bool(split.phi) for split in recipe.splits
            )
        steps = (
            f"rest frame of leg {s}" if isinstance(s, int) else type(s).__name__.lower() for s in self.steps
        )
        return f"Point({', then '.join((start, *steps))})"


def _texts(numbers: Iterable[Exact]) -> list[str]:
    if any(x.rational is None for x in numbers):
        raise InputError("only a point with rational inputs can be stored; give a quaternion or γβ")
    return [str(x) for x in numbers]


def _rest_frame(momenta: list[Momentum], leg: int, mass: Exact) -> list[Momentum]:
    if not mass:
        raise InputError(f"leg {leg} is massless, and has no rest frame")
    zero, value = active_backend().zero, ldouble(mass)
    moved = [into_rest_frame(p, momenta[leg - 1], value) for p in momenta]
    moved[leg - 1] = (value, zero, zero, zero)
    return moved
