"""Grading a back end's results against a table."""

from __future__ import annotations

import math
import os
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..accuracy.result import correct_digits
from ..accuracy.sensitivity import nearby_amp2
from ..batch.ordered import ordered_map
from ..batch.records import Skipped, caveats
from ..errors import InputError, suggestion
from ..kinematics.point import Point
from ..kinematics.projection import Rounded
from ..numeric.backend import Rational
from ..numeric.context import FLOAT_FORMATS
from ..numeric.conversion import finite
from ..numeric.decimals import read_decimal, read_rational, round_to_bits, short_text
from ..readers.momenta import Record
from ..readers.results import Claim, claims_from, read_results
from .amplitudes import Request
from .format import Json, read_table

_WORST_SHOWN = 5


class Grade(NamedTuple):
    id: str
    digits: float  # of amp2, or of its worst helicity
    attainable: float  # of amp2, by exact arithmetic on the rounded inputs
    ratio: Rational | None = None
    fault: str = ""  # why it fails whatever is asked for
    where: str = ""  # the helicity that is worse than amp2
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


def _helicity_digits(point: Json, claim: Claim, most: int) -> Iterator[tuple[float | None, str]]:
    entries = {tuple(entry["helicities"]): entry for entry in point.get("helicities", ())}
    largest = max((read_rational(entry["amp2"]) for entry in entries.values()), default=0)
    for (label, colour), got in claim.squares.items() if entries else ():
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
    for found, label in _helicity_digits(point, claim, request.digits):
        if found is None:
            return Grade(name, 0.0, attainable, fault=f"not a finite number for {label}")
        digits, where = (found, label) if found < digits else (digits, where)
    return Grade(name, digits, attainable, claim.amp2 / wanted if wanted else None, where=where)


def claim_for(record: Record, claims: Mapping[str, Claim] | None) -> Claim | None:
    """Without a file of results, what the file of momenta itself says."""
    if claims is not None:
        return claims.get(str(record.number))
    return None if record.claimed is None else Claim(finite(record.claimed), {})


def grade_record(request: Request, number_format: str, case: tuple[Record, Claim | None]) -> Grade | Skipped:
    point = request.entry(case[0], confirm=False)
    if isinstance(point, Skipped):
        return point
    notes = caveats(request.process_of(point), Point.from_definition(point["definition"]))
    return grade(request, number_format, (point, case[1]))._replace(notes=tuple(notes))


@dataclass(frozen=True)
class Comparison:
    grades: list[Grade]
    min_digits: float
    number_format: str
    remarks: tuple[str, ...] = ()

    @property
    def failures(self) -> list[Grade]:
        return [x for x in self.grades if x.fault or x.digits < self.min_digits]

    @property
    def passed(self) -> bool:
        return bool(self.grades) and not self.failures

    @property
    def worst(self) -> float:
        return min((x.digits for x in self.grades), default=0.0)

    @property
    def median(self) -> float:
        return statistics.median([x.digits for x in self.grades] or [0.0])

    @property
    def histogram(self) -> dict[int, int]:
        return dict(sorted(Counter(int(x.digits) for x in self.grades).items()))

    @property
    def constant_factor(self) -> str | None:
        """The ratio of the results to the table, if most points share one that is not 1."""
        ratios = [x.ratio for x in self.grades if x.ratio is not None]
        factor = statistics.median_low(ratios or [1])
        alike = sum(
            abs(ratio - factor) * 10**5 < min(abs(factor), 1000 * abs(factor - 1)) for ratio in ratios
        )
        if 2 * alike <= len(ratios) or abs(factor - 1) * 10**5 < 1:
            return None
        simple = Fraction(int(factor.numerator), int(factor.denominator)).limit_denominator(2000)
        if abs(simple - factor) * 10**6 < abs(factor) and (
            simple.denominator < 10 or abs(simple.numerator) < 10
        ):
            return str(simple)
        return short_text(factor, 7) if len(ratios) > 1 else None

    def __str__(self) -> str:
        lines = [
            f"correct digits at {len(self.grades)} points: worst {self.worst:.1f}, median {self.median:.1f}",
            "",
        ]
        for digits, count in self.histogram.items():
            lines.append(f"{digits:4d} digits {count:6d}  {'#' * math.ceil(40 * count / len(self.grades))}")
        worst = sorted(self.grades, key=lambda x: (not x.fault, x.digits))[:_WORST_SHOWN]
        width = max(len(x.id) for x in (*worst, Grade("worst points", 0, 0)))
        lines += [
            "",
            f"{'worst points':{width}}  digits  attainable in {self.number_format}  lost by the back end",
        ]
        for x in worst:
            lost = x.fault or f"{max(0.0, x.attainable - x.digits):.1f}  {x.where}".rstrip()
            lines.append(
                f"{x.id:{width}}  {x.digits:6.1f}  {x.attainable:{14 + len(self.number_format)}.1f}  {lost}"
            )
        lines += ["", *self.remarks, *dict.fromkeys(f"note: {note}" for x in self.grades for note in x.notes)]
        if factor := self.constant_factor:
            lines.append(
                f"the results are the table's times the constant factor {factor}: a missed average, "
                "symmetry factor or coupling?"
            )
        lines += [
            f"{count} point(s): {fault}"
            for fault, count in Counter(x.fault for x in self.grades if x.fault).items()
        ]
        if beyond := sum(not x.fault and x.attainable < self.min_digits for x in self.failures):
            lines.append(
                f"at {beyond} failing point(s), no code in {self.number_format} could pass: "
                "its inputs are rounded"
            )
        summary = (
            "every point has at least"
            if self.passed
            else f"{len(self.failures)} of {len(self.grades)} points do not have"
        )
        return "\n".join(
            [*lines, f"{'PASS' if self.passed else 'FAIL'}: {summary} {self.min_digits:g} correct digits"]
        )


def check_demand(min_digits: float | None, number_format: str, table_digits: int) -> float:
    """By default, half the digits of the format."""
    if number_format not in FLOAT_FORMATS:
        raise InputError(
            f"unknown number format {number_format!r}; {suggestion(number_format, FLOAT_FORMATS)}"
        )
    if min_digits is None:
        return min(table_digits, round(FLOAT_FORMATS[number_format] * math.log10(2) / 2))
    if not 0 < min_digits <= table_digits:
        raise InputError(
            f"the digits asked for must be above 0 and at most the table's {table_digits}, not {min_digits:g}"
        )
    return min_digits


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


def remarks_on(claims: Mapping[str, Claim], ids: Iterable[str], has_helicities: bool) -> tuple[str, ...]:
    strangers, remarks = sorted(claims.keys() - set(ids)), []
    if not claims:
        remarks.append("the results are empty")
    if strangers:
        remarks.append(
            f"{len(strangers)} id(s) of the results are not in the table, such as {strangers[0]!r}"
        )
    if not has_helicities and any(claim.squares for claim in claims.values()):
        remarks.append("the results' helicities were not graded: make the table with --by-helicity")
    return tuple(remarks)


def assert_matches_golden(
    golden: str | os.PathLike[str], results: Any, *, min_digits: float, number_format: str = "double"
) -> Comparison:
    """For pytest. `results` is a file, a mapping id → amp2, or records with "id" and "amp2"."""
    __tracebackhide__ = True
    table = read_table(golden)
    claims = read_results(results) if isinstance(results, (str, os.PathLike)) else claims_from(results)
    demand = check_demand(min_digits, number_format, table["digits"])
    grades = list(grade_table(table, claims, number_format))
    comparison = Comparison(
        grades,
        demand,
        number_format,
        remarks_on(claims, (x.id for x in grades), "helicities" in table["points"][0]),
    )
    if not comparison.passed:
        raise AssertionError(f"the results do not match {golden}\n{comparison}")
    return comparison
