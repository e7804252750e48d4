"""The reference as a back end with some mistake would compute it, and how well the results agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..checks.causes import culprits
from ..checks.mistakes import Change, respecified, with_parameters
from ..errors import InputError
from ..kinematics.point import Point
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import decimal_exponent, read_rational
from ..readers.results import Claim
from ..tables.format import Json
from .grade import NO_CLAIM, Case, Grader
from .values import Values, abs2, written_digits

Adjustment: TypeAlias = Callable[[Values, Claim], Values]

TRIAL_DIGITS = 40  # more than any hardware format holds
_SPARE_DIGITS = 15
# Amplitudes cancel, and small ones are suppressed, by at most about this power of energy over mass.
_SCALING_POWER = 4
_NUDGE, _UNFELT = mpq(1, 10**6), mpq(1, 10**TRIAL_DIGITS)  # relative: a change of a parameter, and of amp2


def stored_point(point: Json) -> Point:
    """The exact point of a table's entry."""
    return Point.from_definition(point["definition"])


@dataclass(frozen=True)
class Trial:
    """A mistake, as a change of the process, of where it is evaluated, or of the finished values."""

    change: Change | None = None
    place: Callable[[Json], Point] = stored_point
    adjust: Adjustment | None = None
    by_own_method: bool = False  # change the process as the table computes it, and not Feynman's
    fitted: int = 0  # how many of its numbers were fitted to the results


def scale_digits(process: ModelProcess, point: Json) -> int:
    """The powers of ten between the largest energy of a point and the smallest mass in its process."""
    energy = max(read_rational(p[0]) for p in point["momenta"])
    exact_masses = (*process.setup.masses, *(line.mass for line in process.setup.internal))
    with locked_precision(20, backend="gmpy2"):
        masses = [abs(to_rational(x().real)) for x in exact_masses if x]
    return max(0, decimal_exponent(energy / min(masses, default=energy))) + 1


def trial_precision(scale: int) -> int:
    """Working digits that leave TRIAL_DIGITS of every amplitude, at a point of this many `scale_digits`."""
    return TRIAL_DIGITS + 2 * _SPARE_DIGITS + 2 * _SCALING_POWER * scale


def _from_feynman_rules(process: ModelProcess) -> ModelProcess:
    """Most back ends add up Feynman's diagrams, so mistakes are made in those, where a process has them."""
    if process.setup.method in ("feynman", "formula"):
        return process
    try:
        return respecified(method="feynman")(process)
    except InputError:
        return process


class Bench:
    """Graded points of one process, the worst first, on which mistakes are tried."""

    def __init__(self, grader: Grader, cases: Sequence[Case], min_digits: float) -> None:
        self.grader, self.min_digits = grader, min_digits
        self.cases = sorted(cases, key=lambda case: case.grade.digits - case.grade.required(min_digits))
        self.in_table_order = cases
        self.failing = [case for case in self.cases if self.fails(case)]
        self.own_process = grader.request.process_of(cases[0].point)
        self.process = _from_feynman_rules(self.own_process)
        self.fixed = dict(grader.request.fixed)
        self.has_helicities = any(case.claim.squares for case in cases)
        # The digits with which the results were written; a hex float has very many.
        self.printed_digits = max(written_digits(case.total.got[0]) or TRIAL_DIGITS for case in cases)
        self._scales = {case.grade.id: scale_digits(self.process, case.point) for case in cases}

    def fails(self, case: Case) -> bool:
        """Whether the point lacks the digits that are required of it."""
        return case.grade.digits < case.grade.required(self.min_digits)

    def diagrams(self, process: ModelProcess) -> list[str]:
        """The labels of the terms of `process` or `own_process`."""
        with locked_precision(TRIAL_DIGITS, backend="gmpy2"):
            process.set_momenta(stored_point(self.cases[-1].point))
            return list(process.terms())

    def _computed(self, process: ModelProcess, point: Point, case: Case) -> Values:
        scale, setup = self._scales[case.grade.id], process.setup
        with locked_precision(trial_precision(scale), backend="gmpy2"):
            process.set_momenta(point)
            amp2 = to_rational(process.amp2(self.fixed))
            if not case.claim.squares:
                return Values(amp2, {}, {}, TRIAL_DIGITS)
            squares, table = list(map(to_rational, process.squares())), process.amplitudes()
        # What lies this far below the largest amplitude is the noise of one that vanishes.
        noise = max(map(abs, squares)) * mpq(10) ** (
            -2 * (TRIAL_DIGITS + _SPARE_DIGITS + _SCALING_POWER * scale)
        )
        pairs = {
            (label, colour): (to_rational(x.real), to_rational(x.imag))
            for colour, row in zip(setup.colour_structures, table)
            for label, x in zip(setup.helicities, row)
        }
        amplitudes = {key: z for key, z in pairs.items() if abs2(z) > noise}
        by_label = {label: x * (abs(x) > noise) for label, x in zip(setup.helicities, squares)}
        return Values(amp2, by_label, amplitudes, TRIAL_DIGITS)

    def predictor(self, trial: Trial) -> Callable[[Case], Values]:
        """What a back end with this mistake gives at a point."""
        process = trial.change and trial.change(self.own_process if trial.by_own_method else self.process)

        def predict(case: Case) -> Values:
            values = self._computed(process, trial.place(case.point), case) if process else case.values
            return trial.adjust(values, case.claim) if trial.adjust else values

        return predict

    def amp2(self, trial: Trial, cases: Sequence[Case]) -> list[Rational]:
        """What a back end with this mistake gives as amp2 at these points."""
        predict = self.predictor(trial)
        return [predict(case._replace(claim=NO_CLAIM)).amp2 for case in cases]

    def agreement(self, trial: Trial) -> Iterator[tuple[Case, float]]:
        """Each point in turn, with the digits to which it agrees with the trial."""
        predict = self.predictor(trial)
        for case in self.cases:
            yield case, min(miss.digits for miss in self.grader.misses(predict(case), case.claim))

    @cached_property
    def felt_inputs(self) -> dict[str, Rational]:
        """The input parameters that the results depend on. In a large model most are idle."""
        inputs = {name: x.rational for name, x in self.process.setup.parameters if x.rational}
        case, right = self.cases[-1], self.amp2(Trial(lambda process: process), self.cases[-1:])[0]

        def felt(names: Sequence[str]) -> bool:
            nudged = {name: inputs[name] * (1 - _NUDGE / n) for n, name in enumerate(names, 1)}
            return bool(
                abs(self.amp2(Trial(with_parameters(nudged)), [case])[0] - right) > abs(right) * _UNFELT
            )

        return {name: inputs[name] for name in culprits(list(inputs), felt, len(inputs))}
