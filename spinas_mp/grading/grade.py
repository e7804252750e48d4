"""The correct digits of a back end at one point, and those that its rounded inputs allow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import NamedTuple

from gmpy2 import mpq

from ..accuracy.result import correct_digits
from ..accuracy.sensitivity import nearby_amp2
from ..batch.notes import caveats
from ..batch.ordered import ordered_map
from ..batch.records import Skipped
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.projection import Rounded
from ..numeric.backend import Rational
from ..numeric.context import FLOAT_FORMATS
from ..numeric.conversion import finite
from ..numeric.decimals import read_rational, round_to_bits
from ..readers.momenta import Record
from ..readers.results import Claim
from ..tables.amplitudes import Request
from ..tables.format import Json
from .phases import fit_convention, in_our_convention
from .values import Miss, Values, amp2_miss, amplitude_misses, resolved, square_misses

_SUPPORT_MARGIN = 1  # the digits that momenta support are estimated from a few trials, so fewer are demanded
NO_CLAIM = Claim(None, {})


def format_digits(number_format: str) -> float:
    """The decimal digits of a hardware format's mantissa."""
    return FLOAT_FORMATS[number_format] * math.log10(2)


class Grade(NamedTuple):
    """How a back end does at one point."""

    id: str
    digits: float  # of amp2, or of its worst helicity
    attainable: float  # of amp2, by exact arithmetic on the rounded inputs
    ratio: Rational | None = None
    fault: str = ""  # why it fails whatever is asked for
    where: str = ""  # the helicity that is worse than amp2
    lost: float = 0.0  # of the digits of amp2 that were attainable
    helicities: tuple[int, int] = (0, 0)  # how many were graded, and how many the table has
    notes: tuple[str, ...] = ()
    misses: tuple[Miss, ...] = ()  # of amp2, and of the helicity `where`
    supported: int | None = None  # about how many digits its momenta support, if they were printed short

    def required(self, min_digits: float) -> float:
        """The digits that this point must have: no more than its momenta can tell."""
        if self.supported is None:
            return min_digits
        return min(min_digits, max(1, self.supported - _SUPPORT_MARGIN))


class Case(NamedTuple):
    """A graded point, with all that a diagnosis needs."""

    grade: Grade
    point: Json
    values: Values
    claim: Claim

    @property
    def total(self) -> Miss:
        """The miss of amp2, at a point without a fault."""
        return self.grade.misses[0]


@dataclass(frozen=True)
class Grader:
    """Grades the points of a request, for a back end that computes in `number_format`."""

    request: Request
    number_format: str = "double"
    phases: bool = False

    def misses(self, values: Values, claim: Claim) -> list[Miss]:
        """Of amp2, and then of each helicity. The claim is `resolved`, and its amp2 finite."""
        found = [amp2_miss(values, claim.amp2), *square_misses(values, claim)]
        if self.phases and claim.amplitudes:
            ours = in_our_convention(values, claim, fit_convention([(values, claim)]))
            found += amplitude_misses(values, ours)
        return found

    def attainable(self, point: Json) -> float:
        """Round momenta and parameters, move to the nearest exact point, and see how many digits stay."""
        request, bits, held = (
            self.request,
            FLOAT_FORMATS[self.number_format],
            format_digits(self.number_format),
        )
        most = min(request.digits, held, point["input"]["supported_digits"] + 1 if "input" in point else held)
        if request.digits < held + 2:  # the table's own rounding would hide the format's
            point = {**point, **replace(request, digits=bits // 3 + 5, by_helicity=False).recomputed(point)}
        true = read_rational(point["amp2"])
        momenta = tuple(tuple(round_to_bits(read_rational(x), bits) for x in p) for p in point["momenta"])
        units = tuple(tuple(abs(x) * mpq(2) ** -bits for x in p) for p in momenta)
        inputs = {name: x.rational for name, x in request.process_of(point).setup.parameters if x.rational}
        spec = request.spec.with_parameters(rounded_inputs(inputs, bits))
        value = nearby_amp2(
            replace(request, spec=spec).process_of(point),
            Rounded(momenta, units, bits // 3, tuple(point["definition"].get("lightlike_legs", ()))),
            dict(request.fixed),
        )
        return 0.0 if value is None else correct_digits(value - true, true, most) if true else most

    def _fault(self, claim: Claim | None) -> str:
        if claim is None or claim.amp2 is None:
            return "missing" if claim is None else "not a finite number"
        for (label, _), square in claim.squares.items():
            if square is None:
                return f"not a finite number for helicities {label}"
        return "no complex amplitudes" if self.phases and not claim.amplitudes else ""

    def of_point(self, given: tuple[Json, Claim | None]) -> Case:
        """Grade a claim at a table's point."""
        (point, claim), request = given, self.request
        values, attainable = Values.stored(point, request.digits), self.attainable(point)
        if claim is not None and values.squares:
            claim = resolved(claim, request.process_of(point).setup, dict(request.fixed))
        elif claim is not None:
            claim = claim._replace(squares={}, amplitudes={})
        if (fault := self._fault(claim)) or claim is None:
            return Case(Grade(point["id"], 0.0, attainable, fault=fault), point, values, NO_CLAIM)
        misses = self.misses(values, claim)
        total, worst = misses[0], min(misses, key=lambda miss: miss.digits)
        grade = Grade(
            point["id"],
            worst.digits,
            attainable,
            ratio=claim.amp2 / values.amp2 if values.amp2 else None,
            where=worst.where,
            lost=max(0.0, attainable - total.digits),
            helicities=(len(values.squares.keys() & {key[0] for key in claim.squares}), len(values.squares)),
            misses=(total,) if worst is total else (total, worst),
        )
        return Case(grade, point, values, claim)

    def of_record(self, given: tuple[Record, Claim | None]) -> Case | Skipped:
        """Grade a claim at a point of a file, against a reference that is computed now."""
        record, claim = given
        point = self.request.entry(record, confirming=False)
        if isinstance(point, Skipped):
            return point
        case, moved = self.of_point((point, claim)), point["input"]["shift"] != "0"
        short = moved and Rounded.read(record.momenta).digits < format_digits(self.number_format)
        notes = caveats(self.request.process_of(point), Point.from_definition(point["definition"]))
        notes += [note for note in point.get("notes", ()) if note not in notes]
        supported = point["input"]["supported_digits"] if short else None
        return case._replace(grade=case.grade._replace(notes=tuple(notes), supported=supported))

    def of_table(
        self,
        table: Json,
        claims: Mapping[str, Claim],
        executor: Executor | None = None,
        width: int | None = None,
    ) -> Iterator[Case]:
        """Every point of the table that made the request, in order."""
        if self.phases and not self.request.by_helicity:
            raise InputError("phases can be graded only against a table that was made with --by-helicity")
        ids = [point["id"] for point in table["points"]]
        cases = zip(table["points"], map(claims.get, list(claims) if is_counted(claims, ids) else ids))
        return ordered_map(self.of_point, cases, executor, width)


def rounded_inputs(inputs: Mapping[str, Rational], bits: int) -> dict[str, Rational]:
    """The parameters that rounding to this many bits changes, as it leaves them."""
    return {name: rounded for name, x in inputs.items() if (rounded := round_to_bits(x, bits)) != x}


def is_counted(claims: Mapping[str, Claim], ids: Sequence[str]) -> bool:
    """Whether the results only count from 1, one for each of these ids, and so are taken in their order."""
    return list(claims) == [str(n) for n in range(1, len(ids) + 1)] != list(ids)


def claim_for(record: Record, claims: Mapping[str, Claim] | None) -> Claim | None:
    """Without a file of results, what the file of momenta itself says."""
    if claims is not None:
        return claims.get(str(record.number))
    if record.claimed is None and record.number == 1 and record.problem is None:
        raise InputError("the file gives no squared amplitudes, as ME or sqme_prc; name a RESULTS file too")
    return None if record.claimed is None else Claim(finite(record.claimed), {})
