"""Other spellings of a formula, rewritten as the plain one. Each character remembers where it came from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

Rule: TypeAlias = tuple[str, "str | Callable[[re.Match[str]], str]"]  # the arguments of re.sub

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOOKALIKES = dict(zip("⟨⟩〈〉\u2329\u232a‹›−–‐×∗⋅∙•∣│⁄∕÷ⅈ", "<><><><>---**···||///i", strict=True))
_ARROWS = "↔⟷⇔⇄⇆"


class Spelled(NamedTuple):
    """text[n] stands for source[starts[n]:ends[n]]."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]

    @classmethod
    def of(cls, source: str, start: int, end: int) -> Spelled:
        """A part of the source, as it is written."""
        return cls(source[start:end], range(start, end), range(start + 1, end + 1))

    def rewritten(self, rules: Iterable[Rule]) -> Spelled:
        """After each rule in turn."""
        spelled = self
        for rule in rules:
            spelled = spelled._after(*rule)
        return spelled

    def _after(self, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> Spelled:
        pieces: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        done = 0
        for match in re.finditer(pattern, self.text):
            new = match.expand(replacement) if isinstance(replacement, str) else replacement(match)
            if new != match[0]:
                pieces += self.text[done : match.start()], new
                starts += [*self.starts[done : match.start()], *[self.starts[match.start()]] * len(new)]
                ends += [*self.ends[done : match.start()], *[self.ends[match.end() - 1]] * len(new)]
                done = match.end()
        if not pieces:
            return self
        text = "".join(pieces) + self.text[done:]
        return Spelled(text, [*starts, *self.starts[done:]], [*ends, *self.ends[done:]])


def greek_letter(name: str) -> str | None:
    """α for "alpha" and Γ for "Gamma"; None for any other word."""
    size = "CAPITAL" if name[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return None


def greek_name(letter: str) -> str:
    """The reverse of greek_letter."""
    word = unicodedata.name(letter, "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    return word.capitalize() if letter.isupper() else word.lower()


def _ordinary(match: re.Match[str]) -> str:
    """Bold, italic and subscript characters are the ordinary ones, and invisible ones are spaces."""
    character = match[0]
    if character in _ARROWS:
        return "<->"
    if unicodedata.category(character) == "Cf":
        return " "
    ordinary = _LOOKALIKES.get(character) or unicodedata.normalize("NFKC", character)
    return f"({ordinary.replace('⁄', '/')})" if "⁄" in ordinary else ordinary  # as for ½


def _mathematica_chain(match: re.Match[str]) -> str:
    left, right, arguments = match.groups()
    return "[<"[left == "a"] + arguments.replace(",", "|") + "]>"[right == "a"]


def _mathematica_dot(match: re.Match[str]) -> str:
    left, right = (
        re.sub(r"(?<![\w.])([1-9])(?=\s*([-+]|$))", r"p\1", x) for x in (match[1], match[2] or match[1])
    )
    return f"(({left}).({right}))"


# The spinor products of the package S@M. Only beside them is s[1,2] an invariant, and not s times [12].
MATHEMATICA_SIGN = r"\bSp[ab]{2}\s*\["
MATHEMATICA: list[Rule] = [
    (r"\b(?:Sp|Sm|p)\[\s*p?([1-9])\s*\]", r"p\1"),
    (r"\bs\[([1-9,\s]+)\]", lambda match: "s" + re.sub(r"\D", "", match[1]) + " "),
    (r"\bm\[([1-9])\]", r"m\1 "),
    (r"\bMP2?\[([^\[\],]+)(?:,([^\[\],]+))?\]", _mathematica_dot),
    (r"\bSp([ab])([ab])\s*\[([^\[\]]*)\]", _mathematica_chain),
]

UNICODE: list[Rule] = [
    (
        f"[{SUPERSCRIPTS}]+",
        lambda match: f"^({match[0].translate(str.maketrans(SUPERSCRIPTS, '0123456789-'))})",
    ),
    (r"[^\x00-\x7f]", _ordinary),
]

PLAIN: list[Rule] = [
    (r"\\\[([A-Z][a-z]+)\]", lambda match: greek_letter(match[1].lower()) or match[0]),  # Mathematica's \[Mu]
    (r"(?<=[0-9.])(?:`[0-9.]*)?\*\^", "e"),
    (r"(?<=[0-9.])`[0-9.]*", ""),
    (r"\b(Sqrt|Exp|Sin|Cos)(?=\s*[\[(])", lambda match: match[1].lower()),
    (r"\bConjugate(?=\s*[\[(])", "conj"),
    (r"_\{([\w\s,]+)\}", lambda match: "_" + re.sub(r"[\s,]", "", match[1]) + " "),
    (r"<-->", "<->"),
    (r"[{}]", lambda match: "()"[match[0] == "}"]),
    (r"(?:[,;]|(?<![0-9])\.)\s*\Z", ""),  # the end of a sentence
]
