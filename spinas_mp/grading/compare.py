"""The verdict on a back end, from the grades of its points."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ..batch.records import Skipped
from ..errors import InputError, suggestion
from ..numeric.context import FLOAT_FORMATS
from ..readers.results import Claim, claims_from, read_results
from ..tables.amplitudes import Request
from ..tables.format import Json, read_table
from ..tables.ufo import model_place, require_same_files, with_model_at
from .convention import phase_report
from .diagnosis import SEARCH_SECONDS, diagnose
from .grade import Case, Grade, Grader, format_digits, is_counted
from .report import Comparison

# A diagnosis works on the first points of a file, and on as many more of those that fail.
_KEPT_CASES = 200


def check_demand(min_digits: float | None, number_format: str, table_digits: int) -> float:
    """The digits that every point must have: by default, half those of the format."""
    if number_format not in FLOAT_FORMATS:
        raise InputError(
            f"unknown number format {number_format!r}; {suggestion(number_format, FLOAT_FORMATS)}"
        )
    if min_digits is None:
        return min(table_digits, round(format_digits(number_format) / 2))
    if not 0 < min_digits <= table_digits:
        raise InputError(
            f"the digits asked for must be above 0 and at most the table's {table_digits}, not {min_digits:g}"
        )
    return min_digits


def open_reference(path: str | os.PathLike[str], model: str = "sm") -> tuple[Json, Request]:
    """An intact table of amplitudes, and its request. `model` is where its UFO model is, if it has moved."""
    table = read_table(path)
    if table["kind"] != "amplitudes":
        raise InputError("only a table of amplitudes can grade results")
    table = with_model_at(table, model_place(table, path, model))
    require_same_files(table)
    return table, Request.of(table)


def _remarks(claims: Mapping[str, Claim], grades: list[Grade]) -> tuple[str, ...]:
    strangers, remarks = sorted(claims.keys() - {x.id for x in grades}), []
    if not claims:
        remarks.append("the results are empty")
    if is_counted(claims, [x.id for x in grades]):
        remarks.append("the results do not have the table's ids, and are taken in its order")
    elif strangers:
        remarks.append(
            f"{len(strangers)} id(s) of the results are not in the table, such as {strangers[0]!r}"
        )
    graded, stored = (sum(counts) for counts in zip((0, 0), *(x.helicities for x in grades)))
    if stored:
        remarks.append(f"{graded} of the table's {stored} helicity combinations were given, and graded")
    elif any(claim.squares for claim in claims.values()) and not all(x.fault for x in grades):
        remarks.append("the results' helicities were not graded: make the table with --by-helicity")
    return tuple(remarks)


def check_phases_given(claims: Mapping[str, Claim] | None) -> None:
    """Refuse to grade phases that are not there."""
    if not any(claim.amplitudes for claim in (claims or {}).values()):
        raise InputError(
            "grading phases needs complex amplitudes, as the columns re[…] and im[…] of an exported CSV"
        )


def comparison_of(
    grader: Grader,
    outcomes: Iterable[Case | Skipped],
    claims: Mapping[str, Claim] | None,
    min_digits: float,
    seconds: float = SEARCH_SECONDS,
) -> Comparison:
    """The verdict on these graded points, with a diagnosis that searches for `seconds` if some fail."""
    grades: list[Grade] = []
    by_process: dict[str, list[Case]] = {}
    spare = _KEPT_CASES
    for case in outcomes:
        if isinstance(case, Skipped):
            grades.append(Grade(str(case.number), 0, 0, fault="could not be evaluated"))
            continue
        grades.append(grade := case.grade)
        late = len(grades) > _KEPT_CASES
        if not grade.fault and (not late or (spare and grade.digits < grade.required(min_digits))):
            by_process.setdefault(case.point.get("process", ""), []).append(case)
            spare -= late
    groups = sorted(by_process.values(), key=len, reverse=True)
    diagnoses = tuple(diagnose(grader, groups, min_digits, seconds)) if seconds else ()
    right = [x for x in (groups or [[]])[0] if x.grade.digits >= x.grade.required(min_digits)]
    phases = phase_report(right, min_digits) if grader.phases and right else None
    remarks = () if claims is None else _remarks(claims, grades)
    return Comparison(grades, min_digits, grader.number_format, remarks, diagnoses, phases)


def assert_matches_golden(
    golden: str | os.PathLike[str],
    results: Any,
    *,
    min_digits: float,
    number_format: str = "double",
    phases: bool = False,
) -> Comparison:
    """`compare` for pytest: an AssertionError holds its report.

    `results` is a file, a mapping id → amp2, or records with "id" and "amp2". `phases` grades complex
    amplitudes too, up to an overall phase and one for each state of a leg.
    """
    __tracebackhide__ = True
    table, request = open_reference(golden)
    claims = read_results(results) if isinstance(results, (str, os.PathLike)) else claims_from(results)
    demand, grader = (
        check_demand(min_digits, number_format, table["digits"]),
        Grader(request, number_format, phases),
    )
    if phases:
        check_phases_given(claims)
    comparison = comparison_of(grader, grader.of_table(table, claims), claims, demand)
    if not comparison.passed:
        raise AssertionError(f"the results do not match {golden}\n{comparison}")
    return comparison
