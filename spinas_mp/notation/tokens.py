"""The words of a formula, in whichever spelling, each with its place in the source."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, NoReturn

from .expression import FormulaError, Place
from .latex import FRACTION, LATEX, OVER, unframed
from .spelling import MATHEMATICA, MATHEMATICA_SIGN, PLAIN, UNICODE, Spelled

_SIDE = r"\s*(?:\w+|<[\s·*,]*>|\[[\s·*,]*\])\s*"
_PAIRS = rf"{_SIDE}<->{_SIDE}(?:[,;]{_SIDE}<->{_SIDE})*"
_TOKEN = re.compile(
    rf"(?P<exchange>\({_PAIRS}\)|\[{_PAIRS}\]|{_PAIRS})"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<colour>(?:delta|Tr|T)\([0-9,; ]+\))"
    r"|(?P<momentum>p_?[0-9](?=p_?[0-9]|(?![A-Za-z0-9_])))"
    rf"|(?P<sign>\*\*|[-+*/^.·()<>\[\]|,√{FRACTION}{OVER}])"
    r"|(?P<name>[^\W\d]\w*)"
)
COMMENT = re.compile(r"#.*|\(\*(?:[^*(]|\((?!\*)|\*(?!\)))*\*\)")


class Token(NamedTuple):
    """`text` is in the plain spelling, and stands for source[offset:end]."""

    kind: str
    text: str
    offset: int
    end: int


@lru_cache(maxsize=4)
def uncommented(source: str) -> str:
    """The source with spaces for its comments, so that offsets stay as they are."""
    if is_latex(source):
        return unframed(source)
    return COMMENT.sub(lambda match: re.sub(".", " ", match[0]), source)


@lru_cache(maxsize=4)
def is_latex(source: str) -> bool:
    """Whether it has a backslash, outside its comments and labels, or begins a line as LaTeX does."""
    code = re.sub(r"(?m)^(?![^\S\n]*[%$])[^:=<>\[\]\n]+(?<!\\):", "", COMMENT.sub("", source))
    return bool(re.search(r"(?m)\\(?!\[[A-Z][a-z]+\])|^[^\S\n]*[%$]", code))


@lru_cache(maxsize=4)
def _is_mathematica(source: str) -> bool:
    return bool(re.search(MATHEMATICA_SIGN, source))


def plain(source: str, start: int, end: int) -> Spelled:
    """source[start:end] in the plain spelling."""
    dialect = LATEX if is_latex(source) else MATHEMATICA if _is_mathematica(source) else []
    return Spelled.of(uncommented(source), start, end).rewritten([*UNICODE, *dialect, *PLAIN])


class Tokens:
    """A cursor over the tokens of source[start:end]."""

    def __init__(self, source: str, start: int, end: int) -> None:
        self._source, tokens = source, []
        (text, starts, ends), offset = plain(source, start, end), 0
        while offset < len(text):
            if text[offset].isspace():
                offset += 1
            elif match := _TOKEN.match(text, offset):
                last = offset + len(match[0].rstrip()) - 1
                tokens.append(Token(match.lastgroup or "", match[0], starts[offset], ends[last]))
                offset = match.end()
            else:
                command = re.match(r"\\[a-zA-Z]+", text[offset:])
                hint = "; if it is a macro of yours, write it out" if command else ""
                unknown = command[0] if command else repr(text[offset])
                self.fail(f"{unknown} has no meaning here{hint}", Token("", "", starts[offset], ends[offset]))
        stop = start + len(source[start:end].rstrip())
        self._left = [Token("end", "", stop, stop), *reversed(tokens)]
        self.last = Token("", "", start, start)  # the one that was taken last

    @property
    def next(self) -> Token:
        """The one that `pop` would take."""
        return self._left[-1]

    def ahead(self, count: int) -> Token:
        """The one that follows `count` others."""
        return self._left[max(len(self._left) - 1 - count, 0)]

    def pop(self) -> Token:
        """Take the next one."""
        self.last = self._left.pop()
        return self.last

    def take(self, *texts: str) -> str:
        """Take the next one if it is among these, and give its text; or else nothing."""
        return self.pop().text if self.next.text in texts else ""

    def place(self, token: Token) -> Place:
        """Where it stands."""
        return Place(self._source, token.offset)

    def fail(self, message: str, token: Token | None = None) -> NoReturn:
        """Raise an error that points at this token, or else at the next."""
        raise FormulaError(message, self.place(token or self.next))
