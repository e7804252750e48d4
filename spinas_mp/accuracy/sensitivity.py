"""How many digits of amp2 are left when the momenta are only known as rounded numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from random import Random

from ..amplitudes.model_process import ModelProcess
from ..errors import InputError, PrecisionError
from ..kinematics.point import Point
from ..kinematics.projection import Rounded, project
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import read_rational, rounded_text
from .processes import evaluate_process
from .result import Result, correct_digits

_TRIALS = 2


def nearby_amp2(
    process: ModelProcess,
    rounded: Rounded,
    helicities: Mapping[int, int] | None,
    working_digits: int | None = None,
) -> Rational | None:
    """At the nearest exact point, or None if there is none. By default it finds its own precision."""
    with locked_precision(working_digits, backend="gmpy2"):
        try:
            point = Point(project(rounded, process.setup.masses, process.setup.incoming))
            if working_digits is None:
                return read_rational(
                    str(
                        evaluate_process(
                            process, point, rounded.digits + 3, helicities=helicities, notes=False
                        ).amp2
                    )
                )
            process.set_momenta(point)
            return to_rational(process.amp2(helicities))
        except (InputError, PrecisionError, ZeroDivisionError):
            return None


def input_report(
    process: ModelProcess,
    rounded: Rounded,
    point: Point,
    helicities: Mapping[int, int] | None,
    amp2: Result | None = None,
) -> dict[str, object]:
    """The largest move of a component by the projection, in GeV, and the digits that the input supports.

    The digits are estimated: every component moves by one unit of its last place, and is projected again.
    """
    if amp2 is None or amp2.digits <= rounded.digits:
        amp2 = evaluate_process(process, point, rounded.digits + 3, helicities=helicities, notes=False).amp2
    with locked_precision(3 * rounded.digits + 20, backend="gmpy2"):
        momenta = point.momenta_for(process.setup.masses)
    shift = max(
        abs(a - to_rational(b)) for given, exact in zip(rounded.values, momenta) for a, b in zip(given, exact)
    )
    shift *= shift > to_rational(momenta[0][0]) / 10 ** (3 * rounded.digits + 10)
    missing = rounded.missing_digits if shift else 0  # short numbers that are not exact were rounded
    shift = max(shift, rounded.rescaled_by)
    centre, worst, rng = read_rational(str(amp2)), float(rounded.digits - missing), Random(0)
    for _ in range(_TRIALS if centre else 0):
        moved = tuple(
            tuple(x and x + 10**missing * (unit if rng.random() < 0.5 else -unit) for x, unit in zip(*row))
            for row in zip(rounded.values, rounded.units)
        )
        value = nearby_amp2(
            process, replace(rounded, values=moved), helicities, rounded.digits + amp2.digits_lost + 15
        )
        worst = 0 if value is None else correct_digits(value - centre, centre, worst)
    return {"shift": rounded_text(shift, 2, "up"), "supported_digits": int(worst)}
