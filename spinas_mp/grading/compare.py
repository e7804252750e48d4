"""The verdict on a back end, from the grades of its points."""

from __future__ import annotations

import math
import os
import statistics
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError, suggestion
from ..numeric.context import FLOAT_FORMATS
from ..numeric.decimals import short_text
from ..readers.results import Claim, claims_from, read_results
from ..tables.format import read_table
from .grade import Grade, grade_table

_WORST_SHOWN = 5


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
            lost = x.fault or f"{x.lost:.1f}" + f" of amp2; worst at {x.where}" * bool(x.where)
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


def remarks_on(claims: Mapping[str, Claim], grades: list[Grade]) -> tuple[str, ...]:
    strangers, remarks = sorted(claims.keys() - {x.id for x in grades}), []
    if not claims:
        remarks.append("the results are empty")
    if strangers:
        remarks.append(
            f"{len(strangers)} id(s) of the results are not in the table, such as {strangers[0]!r}"
        )
    graded, stored = (sum(counts) for counts in zip((0, 0), *(x.helicities for x in grades)))
    if stored:
        remarks.append(f"{graded} of the table's {stored} helicity combinations were given, and graded")
    elif any(claim.squares for claim in claims.values()):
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
    comparison = Comparison(grades, demand, number_format, remarks_on(claims, grades))
    if not comparison.passed:
        raise AssertionError(f"the results do not match {golden}\n{comparison}")
    return comparison
