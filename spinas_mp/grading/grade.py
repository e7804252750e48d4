"""The correct digits of a back end at one point, and those that its rounded inputs allow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from ..accuracy.result import correct_digits
from ..accuracy.sensitivity import nearby_amp2
from ..batch.ordered import ordered_map
from ..batch.records import Skipped, caveats
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.projection import Rounded
from ..numeric.backend import Rational
from ..numeric.context import FLOAT_FORMATS
from ..numeric.conversion import finite
from ..numeric.decimals import read_decimal, read_rational, round_to_bits
from ..readers.momenta import Record
from ..readers.results import Claim
from ..tables.amplitudes import Request
from ..tables.format import Json


class Grade(NamedTuple):
    id: str
    digits: float  # of amp2, or of its worst helicity
    attainable: float  # of amp2, by exact arithmetic on the rounded inputs
    ratio: Rational | None = None
    fault: str = ""  # why it fails whatever is asked for
    where: str = ""  # the helicity that is worse than amp2
    lost: float = 0.0  # of the digits of amp2 that were attainable
    helicities: tuple[int, int] = (0, 0)  # how many were graded, and how many the table has
    notes: tuple[str, ...] = ()


def _attainable(request: Request, point: Json, bits: int) -> float:
    """Round momenta and parameters, move to the nearest exact point, and see what has changed."""
    most, true = min(request.digits, bits * math.log10(2)), read_rational(point["amp2"])
    if request.digits < bits * math.log10(2) + 2:  # the table's own rounding would hide the format's
        point = {**point, **replace(request, digits=bits // 3 + 5, by_helicity=False).recomputed(point)}
        true = read_rational(point["amp2"])
    most = min(most, point["input"]["supported_digits"] + 1) if "input" in point else most
    momenta = tuple(tuple(round_to_bits(read_rational(x), bits) for x in p) for p in point["momenta"])
    units = tuple(tuple(abs(x) * mpq(2) ** -bits for x in p) for p in momenta)
    inputs = request.process_of(point).setup.parameters
    spec = request.spec.with_parameters({name: round_to_bits(x.rational, bits) for name, x in inputs})
    value = nearby_amp2(
        replace(request, spec=spec).process_of(point),
        Rounded(momenta, units, bits // 3, tuple(point["definition"].get("lightlike_legs", ()))),
        dict(request.fixed),
    )
    return 0.0 if value is None else correct_digits(value - true, true, most) if true else most


def _digits(got: Rational, wanted: Rational, slack: Rational, scale: Rational, most: int) -> float:
    """`slack` is the table's own rounding. A value that should be 0 is measured against `scale`."""
    return correct_digits(max(abs(got - wanted) - slack, 0), wanted or scale, most)


def _helicity_digits(request: Request, point: Json, claim: Claim) -> Iterator[tuple[float | None, str]]:
    entries = {tuple(entry["helicities"]): entry for entry in point.get("helicities", ())}
    most, setup = request.digits, request.process_of(point).setup
    largest = max((read_rational(entry["amp2"]) for entry in entries.values()), default=0)
    for (label, colour), got in claim.squares.items() if entries else ():
        if len(label) != len(setup.legs):
            raise InputError(
                f"the results' helicities {label} are not one for each of the {len(setup.legs)} legs"
            )
        for leg, helicity in enumerate(label, 1):
            setup.check_helicity(leg, helicity)
        if any(label[leg - 1] != helicity for leg, helicity in request.fixed):
            continue
        entry = entries.get(label, {"amp2": "0", "amplitudes": {}})
        if colour is None or label not in entries:
            wanted = read_rational(entry["amp2"])
        elif colour in entry["amplitudes"] or (not colour and len(entry["amplitudes"]) == 1):
            wanted = sum(
                read_rational(x) ** 2
                for x in entry["amplitudes"].get(colour) or next(iter(entry["amplitudes"].values()))
            )
        else:
            raise InputError(
                f"the table has no colour structure {colour!r}; it has {'; '.join(entry['amplitudes'])}"
            )
        yield (
            None if got is None else _digits(got, wanted, wanted * mpq(10) ** (1 - most), largest, most),
            f"helicities {label}",
        )


def grade(request: Request, number_format: str, case: tuple[Json, Claim | None]) -> Grade:
    point, claim = case
    name, (wanted, _, unit) = point["id"], read_decimal(point["amp2"])
    attainable = _attainable(request, point, FLOAT_FORMATS[number_format])
    if claim is None or claim.amp2 is None:
        return Grade(name, 0.0, attainable, fault="missing" if claim is None else "not a finite number")
    digits, where = _digits(claim.amp2, wanted, unit / 2 if wanted else 0, 0, request.digits), ""
    lost, stored = (
        max(0.0, attainable - digits),
        {tuple(x["helicities"]) for x in point.get("helicities", ())},
    )
    for found, label in _helicity_digits(request, point, claim):
        if found is None:
            return Grade(name, 0.0, attainable, fault=f"not a finite number for {label}")
        digits, where = (found, label) if found < digits else (digits, where)
    counts = len(stored.intersection(label for label, _ in claim.squares)), len(stored)
    return Grade(name, digits, attainable, claim.amp2 / wanted if wanted else None, "", where, lost, counts)


def claim_for(record: Record, claims: Mapping[str, Claim] | None) -> Claim | None:
    """Without a file of results, what the file of momenta itself says."""
    if claims is not None:
        return claims.get(str(record.number))
    if record.claimed is None and record.number == 1 and record.problem is None:
        raise InputError("the file gives no squared amplitudes, as ME or sqme_prc; name a RESULTS file too")
    return None if record.claimed is None else Claim(finite(record.claimed), {})


def grade_record(request: Request, number_format: str, case: tuple[Record, Claim | None]) -> Grade | Skipped:
    point = request.entry(case[0], confirming=False)
    if isinstance(point, Skipped):
        return point
    notes = caveats(request.process_of(point), Point.from_definition(point["definition"]))
    return grade(request, number_format, (point, case[1]))._replace(notes=tuple(notes))


def grade_table(
    table: Json,
    claims: Mapping[str, Claim],
    number_format: str,
    executor: Executor | None = None,
    width: int | None = None,
) -> Iterator[Grade]:
    if table["kind"] != "amplitudes":
        raise InputError("only a table of amplitudes can grade results")
    cases = ((point, claims.get(point["id"])) for point in table["points"])
    return ordered_map(partial(grade, Request.of(table), number_format), cases, executor, width)
