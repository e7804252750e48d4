"""The outcome of a comparison, as text and as JSON."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ..numeric.backend import Rational
from ..numeric.decimals import rounded_text
from ..tables.amplitudes import one_of_each_kind
from ..tables.format import Json
from .convention import PhaseReport
from .diagnosis import WRONG_FORMULA, Diagnosis
from .grade import Grade, format_digits
from .values import Miss, written_digits

_WORST_SHOWN = 5
_BAR_LENGTH = 40
_ROUNDING_SLACK = 1.5  # digits below the attainable ones that the rounding of the inputs still explains
# A table's value is rounded again only if it has this many digits to spare, so that a tie is most unlikely.
_SPARE_DIGITS = 8


def _number_text(value: Rational, digits: int) -> str:
    """With these digits, or all that it has if those are hardly more."""
    own = written_digits(value)
    return rounded_text(value, own if own and own < digits + _SPARE_DIGITS else digits)


@dataclass(frozen=True)
class Comparison:
    """The grades of a back end's points, whether they pass, and if not, why."""

    grades: list[Grade]
    min_digits: float
    number_format: str
    remarks: tuple[str, ...] = ()
    diagnoses: tuple[Diagnosis, ...] = ()
    phases: PhaseReport | None = None

    @property
    def failures(self) -> list[Grade]:
        """The points that lack a value, or the digits required of them."""
        return [x for x in self.grades if x.fault or x.digits < x.required(self.min_digits)]

    @property
    def passed(self) -> bool:
        """Whether there are points, and none fails."""
        return bool(self.grades) and not self.failures

    @property
    def worst(self) -> float:
        """The fewest correct digits of any point."""
        return min((x.digits for x in self.grades), default=0.0)

    @property
    def median(self) -> float:
        """Of the points' correct digits."""
        return statistics.median([x.digits for x in self.grades] or [0.0])

    @property
    def histogram(self) -> dict[int, int]:
        """The number of points, by their whole correct digits."""
        return dict(sorted(Counter(int(x.digits) for x in self.grades).items()))

    def _texts(self, miss: Miss) -> tuple[list[str], list[str]]:
        digits = math.ceil(format_digits(self.number_format)) + 1
        got, expected = ([_number_text(x, digits) for x in parts] for parts in (miss.got, miss.expected))
        return got, expected

    def _worst_points(self) -> Iterator[str]:
        worst = sorted(self.grades, key=lambda x: (not x.fault, x.digits))[:_WORST_SHOWN]
        width = max([len("worst points"), *(len(x.id) for x in worst)])
        attainable = f"attainable in {self.number_format}"
        yield f"{'worst points':{width}}  digits  {attainable}  lost by the back end"
        for x in worst:
            lost = x.fault or f"{x.lost:.1f}" + f" of amp2; worst at {x.where}" * bool(x.where)
            yield f"{x.id:{width}}  {x.digits:6.1f}  {x.attainable:{len(attainable)}.1f}  {lost}"
            for miss in x.misses[-1:]:
                got, expected = (x[0] if len(x) == 1 else f"({', '.join(x)})" for x in self._texts(miss))
                yield f"    got {got}, expected {expected}"

    def _notes(self) -> Iterator[str]:
        yield from self.remarks
        yield from one_of_each_kind(f"note: {note}" for x in self.grades for note in x.notes)
        if short := [x for x in self.grades if x.digits >= x.required(self.min_digits) < self.min_digits]:
            yield (
                f"the momenta of {len(short)} point(s) are printed short, and support only about "
                f"{min(x.supported or 0 for x in short)} digits; print them in full to test more"
            )
        for fault, count in Counter(x.fault for x in self.grades if x.fault).items():
            yield f"{count} point(s): {fault}"
        hopeless = [x for x in self.failures if not x.fault and x.attainable < x.required(self.min_digits)]
        if count := sum(x.digits >= x.attainable - _ROUNDING_SLACK for x in hopeless):
            reason = f"no code in {self.number_format} could pass: its inputs are rounded"
            yield f"at {count} failing point(s), {reason}"

    def _diagnoses_text(self) -> Iterator[str]:
        """Of the processes that share their causes and verdict, only the first in full."""
        alike: dict[tuple[str, ...], list[Diagnosis]] = {}
        for diagnosis in self.diagnoses:
            alike.setdefault((diagnosis.verdict, *(x.text for x in diagnosis.causes)), []).append(diagnosis)
        for first, *others in alike.values():
            yield from self._diagnosis_lines(first)
            if others:
                yield f"the same holds in {'; '.join(x.process for x in others)}"

    def _diagnosis_lines(self, diagnosis: Diagnosis) -> Iterator[str]:
        which = f" in {diagnosis.process}" * (len(self.diagnoses) > 1)
        for number, cause in enumerate(diagnosis.causes):
            yield f"{'   or, giving the same values' if number else f'cause{which}'}: {cause.text}"
        yield f"{diagnosis.verdict}{which}: {diagnosis.reason}"
        if not diagnosis.complete:
            yield "the time ran out before every usual cause was tried; raise --search-time"
        elif not diagnosis.causes and diagnosis.verdict == WRONG_FORMULA:
            yield "none of the usual causes makes the check pass"
        yield from diagnosis.clues

    def _summary(self) -> str:
        least = min((x.required(self.min_digits) for x in self.grades), default=self.min_digits)
        demand = f"{self.min_digits:g} correct digits"
        if least < self.min_digits:
            demand = f"the correct digits that the momenta can test, {least:g} or more"
        if self.passed:
            return f"PASS: every point has {'at least ' * (least == self.min_digits)}{demand}"
        return f"FAIL: {len(self.failures)} of {len(self.grades)} points do not have {demand}"

    def __str__(self) -> str:
        total = len(self.grades)
        lines = [f"correct digits at {total} points: worst {self.worst:.1f}, median {self.median:.1f}", ""]
        for digits, count in self.histogram.items():
            lines.append(f"{digits:4d} digits {count:6d}  {'#' * math.ceil(_BAR_LENGTH * count / total)}")
        lines += ["", *self._worst_points(), "", *self._notes(), *([str(self.phases)] if self.phases else [])]
        return "\n".join([*lines, *self._diagnoses_text(), self._summary()])

    def _miss_json(self, miss: Miss) -> Json:
        got, expected = (x[0] if len(x) == 1 else x for x in self._texts(miss))
        return {"got": got, "expected": expected}

    def _point_json(self, grade: Grade) -> Json:
        required = grade.required(self.min_digits)
        point: Json = {
            "id": grade.id,
            "passed": not grade.fault and grade.digits >= required,
            "digits": _floored(grade.digits),
            "required": required,
            "attainable": _floored(grade.attainable),
        }
        point.update(self._miss_json(grade.misses[0]) if grade.misses else {"fault": grade.fault})
        for miss in grade.misses[1:]:
            point["worst"] = {"helicities": miss.label, "colour": miss.colour, **self._miss_json(miss)}
        return point

    def as_json(self) -> Json:
        """All that the text says, and every point. Values are decimal strings."""
        data: Json = {
            "passed": self.passed,
            "min_digits": self.min_digits,
            "type": self.number_format,
            "worst": _floored(self.worst),
            "median": _floored(self.median),
            "diagnoses": [{**x._asdict(), "causes": [y._asdict() for y in x.causes]} for x in self.diagnoses],
            "notes": [note.removeprefix("note: ") for note in self._notes()],
        }
        if phases := self.phases:
            states = [{"leg": leg, "helicity": h, "phase": x} for (leg, h), x in phases.states.items()]
            data["phases"] = {**phases._asdict(), "states": states}
        return {**data, "points": list(map(self._point_json, self.grades))}


def _floored(digits: float) -> float:
    return math.floor(100 * digits) / 100
