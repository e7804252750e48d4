"""Numbers and lists as Mathematica, Python and Fortran print them, turned into plain rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

# What MadGraph's dumps and its standalone check print after a point.
PRINTED_RESULT = re.compile(
    r"\s*(?:(?-i:ME)[\s=:]+|(?:Total\s+)?Matrix element(?:\s+born)?\s*=)\s*([^\s=]+)", re.IGNORECASE
)

_TYPE = r"(?:\w+\.)?(?:float[0-9]*|longdouble|double|int[0-9]+|mpf|mpfr|Decimal)"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=[0-9.])`{1,2}[0-9.]*", ""),  # Mathematica's marks of precision
        (r"(?<=[0-9.])(?:\*\^|\s*[*×]\s*10\^)(?:\(([-+]?[0-9]+)\))?", r"e\1"),
        (rf"\b{_TYPE}\(\s*(['\"]?)([^()'\",\s]+)\1\s*(?:,\s*[0-9]+\s*)?\)", r"\2"),
        (r",\s*(?:dtype|shape|device)\s*=\s*(?:\([^()]*\)|[\w.':<]+)", ""),
        (r"\b(?:np\.|numpy\.)?(?:array|Array|tensor|matrix)\(", "("),
        (r"^\s*(?:(?:In|Out)\s?\[[0-9]+\](?://\w+)?(?::?=|:)|>>>)", ""),
    )
]
# Where Fortran's columns touch, and the kind after a literal. Results keep both, for the sake of ids.
_SEAM = re.compile(
    r"(?<=[0-9][eEdD][-+][0-9]{2})(?=-[0-9]*\.)|(?<=[0-9.])(?:_(?:[dqw]p|8|16)|[LfF])(?![\w.])"
)
# A list of numbers that is still open.
_UNFINISHED = re.compile(r"[\[{(](?=[^0-9\[{(]*[0-9])[-+−0-9.eE\s,]*$")
_NEXT_LIST = re.compile(r"(?<=[0-9.])\s*[\]})][\]})\s,]*[\[{(](?=[\s\[{(]*[-+−]?\.?[0-9])")
_LONGEST_LIST = 10_000  # characters of one list that is joined from several lines
_NUMBER = re.compile(r"[-+]?(?:\.?[0-9][-+.\w]*|nan|inf|infinity|indeterminate)", re.IGNORECASE)
_LIST = re.compile(rf"\(?[\[{{]\s*((?:{_NUMBER.pattern}(?:[\s,]+|(?=[\]}}])))+)[\]}}]\)?", re.IGNORECASE)
_PAIR = re.compile(rf"""["']([^"'\n]+)["']\s*(?::|->)\s*({_NUMBER.pattern})""", re.IGNORECASE)


def plain_numbers(text: str) -> str:
    """With 1.5`20.*^2, np.float64(150.0) and their like as ordinary decimals."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def unwrapped(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """One line for each innermost list, wherever the lines were broken, with the number of its last line."""
    held, number = "", 0
    for number, line in enumerate(lines, 1):
        line, held = held + line, ""
        if re.search(r"[0-9.`*^,]\s?\\$", line[-3:]) and len(line) < _LONGEST_LIST:
            held = line[:-1]  # Mathematica breaks a long number with a backslash
            continue
        *rows, last = _NEXT_LIST.split(_SEAM.sub(" ", plain_numbers(line)))
        yield from ((number, row) for row in rows)
        opening = "[" * bool(rows)
        if len(last) < _LONGEST_LIST and "#" not in last and _UNFINISHED.search(opening + last):
            held = opening + last + " "
        else:
            yield number, last
    if held:
        yield number, plain_numbers(held)


def pasted_results(text: str) -> dict[str, str] | None:
    """By id, from a mapping or from values alone, which then count from 1. None if the text is neither."""
    pairs = _PAIR.findall(text)
    if pairs and re.fullmatch(r"[\s,{}<>|]*", _PAIR.sub("", text)) and len(dict(pairs)) == len(pairs):
        return dict(pairs)
    rows = [row.strip() for row in text.split("\n") if row.strip() and not row.lstrip().startswith("#")]
    values = [match[1] for row in rows if (match := PRINTED_RESULT.match(row))]
    if listed := _LIST.fullmatch(text):
        values = listed[1].replace(",", " ").split()
    elif not values:
        values = rows[rows[:1] == ["amp2"] :]
        if not all(map(_NUMBER.fullmatch, values)):
            return None
    return {str(number): value for number, value in enumerate(values, 1)}
