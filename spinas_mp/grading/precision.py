"""A constant, a step or a printed result that has fewer digits than the back end's format."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from gmpy2 import mpq

from ..checks.causes import Cause
from ..checks.mistakes import with_parameters
from ..numeric.backend import Rational
from ..numeric.context import FLOAT_FORMATS
from ..numeric.decimals import read_rational, round_to_bits, rounded_text
from ..readers.results import Claim
from .grade import format_digits, rounded_inputs
from .suspects import Suspects
from .trials import TRIAL_DIGITS, Bench, Trial
from .values import Values, written_digits

# Rounding a constant moves it by up to 2^-bits. What it is in moves by between these multiples of that.
_LEAST_SHIFT, _LARGEST_SHIFT = mpq(1, 64), 8
_SHORTEST_PRINT = 6  # digits of %g; a number that shows fewer has lost trailing zeros


def narrower_formats(bench: Bench) -> list[str]:
    """Those of float and double that hold fewer digits than the back end should have."""
    own = FLOAT_FORMATS[bench.grader.number_format]
    return [name for name, bits in FLOAT_FORMATS.items() if bits < own and name != "long double"]


def rounding_format(bench: Bench, shifts: Iterable[Rational]) -> str | None:
    """The narrower format whose rounding of constants gives relative shifts of this size, if there is one."""
    largest = max(map(abs, shifts))
    sized = (
        name
        for name in narrower_formats(bench)
        if _LEAST_SHIFT <= largest * 2 ** FLOAT_FORMATS[name] <= _LARGEST_SHIFT
    )
    return next(sized, None)


def near_one_text(factor: Rational) -> str:
    """As 1 + 3.1e-08."""
    return f"1 {'-' if factor < 1 else '+'} {rounded_text(abs(factor - 1), 2)}"


def rounded_constants(bench: Bench) -> Suspects:
    """One input parameter in a narrower format, or all of them."""
    for name in narrower_formats(bench):
        rounded = rounded_inputs(bench.felt_inputs, FLOAT_FORMATS[name])
        for parameter, value in rounded.items():
            text = f"the constant {parameter} is rounded to {name}"
            yield Cause("rounded-constant", text, Trial(with_parameters({parameter: value})))
        text = f"all input parameters are rounded to {name}"
        yield Cause("rounded-constant", text, Trial(with_parameters(rounded)))


def _each_rounded(rounded: Callable[[Rational], Rational], values: Values) -> Values:
    amplitudes = {key: (rounded(re), rounded(im)) for key, (re, im) in values.amplitudes.items()}
    squares = {label: rounded(x) for label, x in values.squares.items()}
    return values._replace(amp2=rounded(values.amp2), squares=squares, amplitudes=amplitudes, unit=mpq(0))


def _printed(digits: int, values: Values, claim: Claim) -> Values:
    return _each_rounded(lambda x: read_rational(rounded_text(x, digits)), values)


def _stored(bits: int, values: Values, claim: Claim) -> Values:
    values = _each_rounded(lambda x: round_to_bits(x, bits), values)
    digits = written_digits(claim.amp2) or TRIAL_DIGITS
    shown = rounded_text(values.amp2, max(digits, _SHORTEST_PRINT))
    return values._replace(amp2=read_rational(shown))


def rounded_results(bench: Bench) -> Suspects:
    """Right values that were printed short, or kept in a narrower format."""
    digits = bench.printed_digits
    if digits < format_digits(bench.grader.number_format):
        text = (
            f"the results are printed with only {digits} digits; print all, as with %.17g or %a for a double"
        )
        yield Cause("printed-short", text, Trial(adjust=partial(_printed, digits)))
    for name in narrower_formats(bench):
        trial = Trial(adjust=partial(_stored, FLOAT_FORMATS[name]))
        yield Cause("rounded-step", f"the last step is rounded to {name}: the result is kept in one", trial)
