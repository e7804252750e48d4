"""Results that are right but for a constant factor, and the averages that such a factor may stand for."""

from __future__ import annotations

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial

from gmpy2 import mpq

from ..amplitudes.setup import Setup
from ..checks.causes import Cause
from ..checks.mistakes import listed
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import exact, sqrt
from ..readers.results import Claim
from .precision import near_one_text, rounding_format
from .suspects import Suspects
from .trials import TRIAL_DIGITS, Bench, Trial
from .values import Values, square_misses

# Which of the results a factor is in, and whether that means amp2 and the helicities.
_SCOPES = {"the results are": (True, True), "amp2 is": (True, False), "the helicities are": (False, True)}
_SIMPLE, _LARGEST = (
    10,
    2000,
)  # a fraction is named if one of its terms is below the first, and both the second
_SHOWN_DIGITS = 7


def _scaled(factor: Rational, scope: tuple[bool, bool], values: Values, claim: Claim) -> Values:
    if scope[0]:
        values = values._replace(amp2=values.amp2 * factor, unit=values.unit * abs(factor))
    if scope[1] and values.squares:
        with locked_precision(2 * TRIAL_DIGITS, backend="gmpy2"):
            root = to_rational(sqrt(exact(abs(factor)))())
        values = values._replace(
            squares={label: x * factor for label, x in values.squares.items()},
            amplitudes={key: (re * root, im * root) for key, (re, im) in values.amplitudes.items()},
        )
    return values


def _scopes(bench: Bench) -> dict[str, tuple[bool, bool]]:
    return _SCOPES if bench.has_helicities else dict(itertools.islice(_SCOPES.items(), 1))


def _divisors(setup: Setup, fixed: Mapping[int, int]) -> dict[str, Rational]:
    """What amp2 is divided by, by name."""
    incoming = setup.legs[: setup.incoming]
    spins = math.prod(len(leg.helicities) for n, leg in enumerate(incoming, 1) if n not in fixed)
    identical = Counter((leg.name, leg.helicities) for leg in setup.legs[setup.incoming :])
    divisors = {
        "the average over the incoming spins": mpq(spins),
        "the average over the incoming colours": mpq(math.prod(leg.colours for leg in incoming)),
        "the symmetry factor of identical particles": mpq(math.prod(map(math.factorial, identical.values()))),
    }
    if len(setup.colour_matrix) == 1:
        divisors["the sum over colours"] = 1 / mpq(setup.colour_matrix[0][0])
    return {name: x for name, x in divisors.items() if x != 1}


def _named_factors(bench: Bench) -> Iterator[tuple[str, str, Rational, bool]]:
    """The kind, the words, the factor, and whether it is of amp2 and not of the helicities."""
    setup = bench.process.setup
    divisors = _divisors(setup, bench.fixed)
    for count in range(1, len(divisors) + 1):
        for names in itertools.combinations(divisors, count):
            kind = "symmetry-factor" if count == 1 and "symmetry" in names[0] else "missing-average"
            factor, verb = math.prod(divisors[name] for name in names), "is" if count == 1 else "are"
            yield kind, f"{listed(names)} {verb} missing", factor, True
            if "the sum over colours" not in names:
                yield "extra-average", f"they include {listed(names)}", 1 / factor, False
    unaveraged = math.prod(len(leg.labels) for leg in setup.legs[: setup.incoming])
    extra = divisors.get("the average over the incoming spins", mpq(1)) / unaveraged
    if extra != 1:
        text = (
            "it averages over spin states that the table does not: a neutrino has one, and so has a fixed leg"
        )
        yield "extra-average", text, extra, True


def wrong_averages(bench: Bench) -> Suspects:
    """A missing average, colour sum or symmetry factor, or one that does not belong."""
    for kind, words, factor, of_amp2 in _named_factors(bench):
        for subject, scope in _scopes(bench).items():
            if scope[0] == of_amp2:
                text = f"{subject} the table's times the constant factor {factor}: {words}"
                yield Cause(kind, text, Trial(adjust=partial(_scaled, factor, scope)))


def _ratios(bench: Bench, of_amp2: bool) -> Iterator[Rational]:
    for case in bench.cases:
        misses = case.grade.misses[:1] if of_amp2 else square_misses(case.values, case.claim)
        largest = max(misses, key=lambda miss: abs(miss.expected[0]), default=None)
        if largest and largest.expected[0]:
            yield largest.got[0] / largest.expected[0]


def constant_factors(bench: Bench) -> Suspects:
    """Any factor that the points share: as a simple fraction, or else as it is found."""
    for subject, scope in _scopes(bench).items():
        factor = mpq(statistics.median_low(list(_ratios(bench, scope[0])) or [1]))
        simple = mpq(Fraction(int(factor.numerator), int(factor.denominator)).limit_denominator(_LARGEST))
        start = f"{subject} the table's times the constant factor"
        if simple not in (0, 1) and min(abs(simple.numerator), simple.denominator) < _SIMPLE:
            yield Cause("constant-factor", f"{start} {simple}", Trial(adjust=partial(_scaled, simple, scope)))
        trial = Trial(adjust=partial(_scaled, factor, scope), fitted=1)
        if narrow := rounding_format(bench, [factor - 1]):
            text = f"{start} {near_one_text(factor)}: a constant is rounded to {narrow}"
            yield Cause("rounded-constant", text, trial)
        elif factor not in (0, 1):
            shown = (
                near_one_text(factor) if abs(factor - 1) * 10**4 < 1 else short_text(factor, _SHOWN_DIGITS)
            )
            yield Cause("constant-factor", f"{start} {shown}, as with another coupling", trial)
