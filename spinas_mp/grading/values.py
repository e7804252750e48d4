"""What is expected at a point, and by how much each of a back end's numbers misses it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..accuracy.result import correct_digits
from ..amplitudes.setup import Setup
from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.decimals import exact_text, read_decimal, read_rational
from ..readers.results import Claim, Pair
from ..tables.format import Json

Label: TypeAlias = tuple[int, ...]  # doubled physical helicities
Amplitudes: TypeAlias = Mapping[tuple[Label, str], Pair]  # by helicities and colour structure

_NOTHING = (mpq(0), mpq(0))


def abs2(z: Pair) -> Rational:
    """The squared modulus of (re, im)."""
    return z[0] * z[0] + z[1] * z[1]


def written_digits(value: Rational) -> int | None:
    """The significant digits of the shortest decimal that is this number; None if there is none."""
    written = exact_text(value).partition("e")[0]
    return None if "/" in written else max(1, len(written.replace(".", "").strip("-0")))


class Values(NamedTuple):
    """The reference at one point, good to `digits`. A helicity that it does not list vanishes."""

    amp2: Rational
    squares: Mapping[Label, Rational]
    amplitudes: Amplitudes
    digits: int
    unit: Rational = mpq(0)  # of the last place of amp2, if it was rounded

    @classmethod
    def stored(cls, point: Json, digits: int) -> Values:
        """Those of a table's point."""
        entries = {tuple(entry["helicities"]): entry for entry in point.get("helicities", ())}
        amplitudes = {
            (label, colour): (read_rational(re), read_rational(im))
            for label, entry in entries.items()
            for colour, (re, im) in entry["amplitudes"].items()
        }
        squares = {label: read_rational(entry["amp2"]) for label, entry in entries.items()}
        amp2, _, unit = read_decimal(point["amp2"])
        return cls(amp2, squares, amplitudes, digits, unit * bool(amp2))

    @property
    def largest(self) -> Rational:
        """The largest square of a helicity. What should vanish is measured against it."""
        return max(map(abs, self.squares.values()), default=mpq(0))


class Miss(NamedTuple):
    """One number of a back end beside the reference. A complex one has two parts."""

    digits: float
    got: tuple[Rational, ...]
    expected: tuple[Rational, ...]
    label: Label | None = None  # None for amp2
    colour: str | None = None

    @property
    def error(self) -> Rational:
        """got / expected - 1, of a real number; 0 where that is expected to vanish."""
        return self.got[0] / self.expected[0] - 1 if self.expected[0] else mpq(0)

    @property
    def expected_square(self) -> Rational:
        """The size of what is expected, as a squared amplitude."""
        return sum(x * x for x in self.expected) if len(self.expected) == 2 else abs(self.expected[0])

    @property
    def where(self) -> str:
        """Which number of its point it is; empty for amp2."""
        colour = f", colour {self.colour}" if self.colour else ""
        return "" if self.label is None else f"helicities {self.label}{colour}"


def _colour(name: str | None, setup: Setup) -> str | None:
    structures = setup.colour_structures
    if name is None or name in structures:
        return name
    if not name and len(structures) == 1:
        return structures[0]
    raise InputError(f"the table has no colour structure {name!r}; it has {'; '.join(structures)}")


def _is_asked(label: Label, setup: Setup, fixed: Mapping[int, int]) -> bool:
    if len(label) != len(setup.legs):
        raise InputError(
            f"the results' helicities {label} are not one for each of the {len(setup.legs)} legs"
        )
    asked = True
    for number, (leg, helicity) in enumerate(zip(setup.legs, label), 1):
        if helicity not in leg.labels:
            setup.check_helicity(number, helicity)
        asked &= fixed.get(number, helicity) == helicity and helicity in (leg.polarisation or leg.labels)
    return asked


def resolved(claim: Claim, setup: Setup, fixed: Mapping[int, int]) -> Claim:
    """The claim under the table's names for colour, and without the helicities that it does not ask for."""
    keys = {
        (label, colour): _colour(colour, setup)
        for label, colour in claim.squares
        if _is_asked(label, setup, fixed)
    }
    return claim._replace(
        squares={(key[0], colour): claim.squares[key] for key, colour in keys.items()},
        amplitudes={(key[0], keys[key] or ""): z for key, z in claim.amplitudes.items() if key in keys},
    )


def amp2_miss(values: Values, got: Rational) -> Miss:
    """The reference's own rounding is not counted against the back end."""
    error = max(abs(got - values.amp2) - values.unit / 2, 0)
    return Miss(correct_digits(error, values.amp2, values.digits), (got,), (values.amp2,))


def square_misses(values: Values, claim: Claim) -> Iterator[Miss]:
    """Of each |amplitude|² that the claim gives as a finite number, with or without a colour structure."""
    largest, rounding = values.largest, mpq(10) ** (1 - values.digits)
    for (label, colour), got in claim.squares.items():
        if got is not None:
            summed = values.squares.get(label, mpq(0))
            wanted = summed if colour is None else abs2(values.amplitudes.get((label, colour), _NOTHING))
            error = max(abs(got - wanted) - abs(wanted) * rounding, 0)
            digits = correct_digits(error, wanted or largest, values.digits)
            yield Miss(digits, (got,), (wanted,), label, colour)


def amplitude_misses(values: Values, amplitudes: Amplitudes) -> Iterator[Miss]:
    """Of complex amplitudes that are in the reference's convention."""
    largest, rounding = values.largest, mpq(10) ** (2 - 2 * values.digits)
    for (label, colour), got in amplitudes.items():
        wanted = values.amplitudes.get((label, colour), _NOTHING)
        error2 = max(abs2((got[0] - wanted[0], got[1] - wanted[1])) - abs2(wanted) * rounding, 0)
        digits = correct_digits(error2, abs2(wanted) or largest, 2 * values.digits) / 2
        yield Miss(digits, got, wanted, label, colour)
