"""What must be said beside a number that was computed at a file's momenta."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Line
from ..errors import InputError
from ..kinematics.momentum import dot
from ..kinematics.point import Point
from ..kinematics.projection import Rounded
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import rounded_text, short_text
from ..numeric.numbers import ldouble
from .advice import set_flags
from .points import built

# A line is near its pole if q² is this close to M², relatively, and a width of M/40, as the W and Z have,
# changes amp2 by a hundredth. Only the second tells whether the line really carries that momentum.
_NEAR, _TRIAL_WIDTH, _FELT = mpq(1, 4), mpq(1, 40), mpq(1, 100)
_TRIAL_DIGITS = 30


def caveats(process: ModelProcess, point: Point) -> list[str]:
    """What holds for every number of this process at this point, wherever its momenta came from."""
    legs = " and ".join(map(str, point.lightlike))
    off_shell = (
        f"the dump gives legs {legs} massless momenta and the card gives them mass: they are taken "
        "off shell, as MadGraph takes them, so this is not a physical amplitude"
    )
    return [*process.setup.notes, *[off_shell] * bool(legs)]


def file_notes(process: ModelProcess, rounded: Rounded, point: Point) -> list[str]:
    """That the momenta were rescaled, and that a pole nearby has no width because nothing gave it one."""
    notes = []
    if rounded.rescaled_by:
        shift = rounded_text(rounded.rescaled_by, 2, "up")
        notes.append(
            f"the momenta had other masses, and were rescaled to the model's, by at most {shift} GeV"
        )
    if lines := _bare_poles(process, rounded, point):
        flags = set_flags({str(line.width_parameter): "VALUE" for line in lines})
        names = " and ".join(line.name for line in lines)
        notes.append(f"an internal {names} is near its pole, and with no card the widths are 0: give {flags}")
    return notes


def _bare_poles(process: ModelProcess, rounded: Rounded, point: Point) -> list[Line]:
    spec, setup = process.spec, process.setup
    chosen = {name.lower() for name, _ in spec.parameters}
    bare = [x for x in setup.internal if x.width_parameter and not x.width and not spec.card]
    with locked_precision(_TRIAL_DIGITS, backend="gmpy2"):
        masses = {
            x: to_rational(ldouble(x.mass)) for x in bare if str(x.width_parameter).lower() not in chosen
        }
        squares = list(_timelike_squares(rounded, setup.incoming)) if masses else []
        near = [x for x, m in masses.items() if any(abs(q2 - m * m) < _NEAR * m * m for q2 in squares)]
        if not near:
            return []
        widths = {str(x.width_parameter): short_text(abs(masses[x]) * _TRIAL_WIDTH, 2) for x in near}
        try:
            values = []
            for trial in (process, built(spec.with_parameters(widths))):
                trial.set_momenta(point)
                values.append(to_rational(trial.amp2()))
        except InputError:  # as when the particle is also a leg, which complex masses keep stable
            return []
    return near if abs(values[1] - values[0]) > _FELT * abs(values[0]) else []


def _timelike_squares(rounded: Rounded, incoming: int) -> Iterator[Rational]:
    outgoing = rounded.values[incoming:]
    for count in range(2, len(outgoing) + 1):
        for legs in itertools.combinations(outgoing, count):
            total = tuple(map(sum, zip(*legs)))
            yield dot(total, total)
