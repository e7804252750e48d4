"""LaTeX as papers print it: the rules that rewrite it as the plain notation."""

from __future__ import annotations

import re
from functools import lru_cache

from .spelling import Rule, greek_letter

FRACTION, OVER = "⌿", "⍀"  # stand for \frac and \over, whose arguments the parser finds

_SPACES = "quad qquad nonumber notag displaystyle textstyle scriptstyle allowbreak hfill not"
_COMMANDS = {
    **dict.fromkeys([*_SPACES.split(), *",;:! >\\\n"], " "),
    **dict.fromkeys(("langle", "la", "lan"), "<"),
    **dict.fromkeys(("rangle", "ra", "ran"), ">"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid", "|"), "|"),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), FRACTION),
    **dict.fromkeys(("leftrightarrow", "longleftrightarrow", "Leftrightarrow", "rightleftarrows"), "<->"),
    **dict.fromkeys(("times", "ast", "star"), "*"),
    **dict.fromkeys(("{", "lbrace"), "("),
    **dict.fromkeys(("}", "rbrace"), ")"),
    **{"lbrack": "[", "rbrack": "]", "cdot": "·", "sqrt": "√", "over": OVER, "imath": "i", "jmath": "j"},
    **{"ell": "l", "Tr": " Tr", "tr": " Tr"},
}
_FUNCTIONS = {"overline": "conj", "sin": "sin", "cos": "cos", "exp": "exp"}
_WEAK_ANGLE = {"sin": "s_{W}", "cos": "c_{W}", "tan": "(s_{W}/c_{W})", "sin2": "(2 s_{W} c_{W})"}
_ESCAPES = {r"\textbackslash{}": "\\", r"\textasciitilde{}": "~", r"\textasciicircum{}": "^"}

_UPRIGHT = r"\\(?:mathrm|text|textrm|operatorname|mathit|mathsf|mbox)\s*"
_STYLE = (
    r"\\(?:mathbf|boldsymbol|bm|pmb|textbf|underline|mathbfit|mathcal|mathscr|slashed|cancel)(?![a-zA-Z])\s*"
)
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SCRIPT = rf"\s*(?:\{{\}})?[_^]\s*{_GROUP}"
_GLUON = r"[Tt]\s*\^\s*\{\s*[a-z]_\{?([1-9])\}?\s*\}\s*"
# Letters that papers write side by side as a product, as in "ie" or "st". Any other run of them is one name.
_FACTORS = re.compile(r"(?!gs$)[egistuv]+")

# What surrounds the mathematics: comments, environments, and the marks of math mode and of alignment.
_FRAME = re.compile(
    r"(\\\\)(?:\[[-0-9.]+[a-z]{2}\])?|(\\[%#$&])|[%#].*|[$&~]|\\[\[\]()]"
    r"|\\begin\{(?:array|alignat\*?)\}\{[^{}]*\}|\\(?:begin|end|label|tag|[hv]space)\*?\{[^{}]*\}"
)


@lru_cache(maxsize=4)
def unframed(source: str) -> str:
    """The source with spaces for all that is not mathematics, so that offsets stay as they are."""
    return _FRAME.sub(lambda match: (match[1] or match[2] or "").ljust(len(match[0])), source)


def words(text: str) -> str:
    """What printer.latex_text set."""
    inner = re.fullmatch(rf"{_UPRIGHT}\{{(.*)\}}", text, re.DOTALL)
    escape = r"\\text(?:backslash|asciitilde|asciicircum)\{\}|\\([#$%&_{}])"
    if inner is None:
        return text
    text = re.sub(r" \\([a-zA-Z]+) ", lambda match: greek_letter(match[1]) or match[0], inner[1])
    return re.sub(escape, lambda match: match[1] or _ESCAPES[match[0]], text)


def _command(match: re.Match[str]) -> str:
    return _COMMANDS.get(match[1]) or greek_letter(match[1].removeprefix("var")) or match[0]


def _legs(text: str) -> str:
    return ",".join(re.findall("[1-9]", text))


def _colour(match: re.Match[str]) -> str:
    gluons, quarks = _legs(match["gluons"] or ""), _legs(match["quarks"])
    return f" \\text{{T}}({gluons};{quarks})" if gluons else f" \\text{{delta}}({quarks})"


def _weak_angle(match: re.Match[str]) -> str:
    function = match["function"] + (match["double"] or "")
    return f" {_WEAK_ANGLE[function]}{match['power'] or ''}" if function in _WEAK_ANGLE else match[0]


def _name(match: re.Match[str]) -> str:
    """One symbol with its subscript, after the letters that multiply it."""
    if match["command"]:
        return f" {_FUNCTIONS[match['command']]}" if match["command"] in _FUNCTIONS else match[0]
    letters = match["letters"] or ""
    if match["word"]:
        name = match["word"].replace("\\", "")
    else:
        name = " ".join(letters) if match["index"] or _FACTORS.fullmatch(letters) else letters
    index = re.sub(r"\\[a-zA-Z]+|[\s{},]", "", match["index"] or "")
    return f" {name}_{index} " if index else f" {name}" + " " * (not match["word"])


_SYMBOLS: list[Rule] = [
    (r"\\(?:left|right|middle|[bB]igg?[lrm]?)(?![a-zA-Z])\s*(?:\.|(\\[a-zA-Z]+|\\?.))", r"\1"),
    (r"\\(?:theta|Theta)(?=\()", r"\\text{step}"),
    (r"\\([a-zA-Z]+|[\s\S])", _command),
    (r"\\hat\s*(?:\{([stu])\}|([stu]))", r" \1\2 "),  # a parton's invariant
    (r"\\spa\s*(\{.\}|.)\.?(\{.\}|.)", r"<\1 \2>"),
    (r"\\spb\s*(\{.\}|.)\.?(\{.\}|.)", r"[\1 \2]"),
    (rf"\\(?:braket|expval)\s*({_GROUP})", lambda match: f"<{match[1][1:-1]}>"),
]
# Without braces an argument is one character, as in \frac12 and x^2y.
_ARGUMENTS: list[Rule] = [
    (rf"{FRACTION}\s*(\w)\s*(\w)?", lambda m: f"{FRACTION}{{{m[1]}}}" + (f"{{{m[2]}}}" if m[2] else "")),
    (rf"([_^√])\s*((?:{_STYLE}|{_UPRIGHT})(?:\{{[^{{}}]*\}}|\w)|[^\W_]|\*)", r"\1{\2}"),
]
# Only \text around several letters is left, for it makes them one name.
_FONTS: list[Rule] = [
    (r"\{\s*\\(?:bf|cal)(?![a-zA-Z])\s*([^{}]*)\}", r"{\\bm{\1}}"),
    (r"\{\s*\\(?:rm|it)(?![a-zA-Z])\s*([^{}]*)\}", r"{\\text{\1}}"),
    (rf"{_STYLE}(?:\{{([^{{}}]*)\}})?|\\bf(?![a-zA-Z])", r"\1"),
    (rf"{_UPRIGHT}\{{\s*([a-zA-Z]|[Tt]r)\s*\}}", r"\1"),
    (r"(?<![_^])\{([a-zA-Z])\}(?=_)|\{([Tt]r)\}", r"\1\2"),
]
_LEGS: list[Rule] = [
    (r"(?<=[0-9}])\^\{[IJKL](?:_\{?[0-9]\}?)?\}", ""),  # a spin index
    (r"(?<=[<\[|])[\s0-9{},]+(?=[>\]|])", lambda match: re.sub("[{}]", " ", match[0])),
    (rf"[Tt]r\s*[(\[]\s*((?:{_GLUON})+)[)\]]", lambda match: f" \\text{{Tr}}({_legs(match[1])})"),
    (rf"(?:δ|(?P<gluons>\(\s*(?:{_GLUON})+\)|{_GLUON}))(?P<quarks>(?:{_SCRIPT}){{1,2}})", _colour),
]
_NAMES: list[Rule] = [
    (rf"(\^\s*{_GROUP})\s*(_\s*{_GROUP})", r"\2\1"),  # m^2_W is m_W^2
    (
        rf"\\(?P<function>sin|cos|tan)\s*(?P<power>\^{_GROUP})?\s*(?P<open>[({{])?(?P<double>2)?\s*"
        r"θ_(?:\{[wW]\}|\{\{[wW]\}\})(?(open)[)}])",
        _weak_angle,
    ),
    (
        rf"(?:{_UPRIGHT}\{{\s*(?P<word>[\w\\]+)\s*\}}|\\(?P<command>[a-zA-Z]+)"
        rf"|(?P<letters>[a-zA-Z]+|[α-ωΑ-Ω]))(?:\s*_\s*(?P<index>{_GROUP}))?",
        _name,
    ),
    (r"\^\s*\{\s*\*\s*\}", "^*"),
    (r"\{\s*\}", " "),
]
LATEX = [*_SYMBOLS, *_ARGUMENTS, *_FONTS, *_LEGS, *_NAMES]
