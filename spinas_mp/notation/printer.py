"""An expression as text that parses back, or as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from gmpy2 import mpq

from ..numeric.decimals import exact_text
from .expression import (
    Call,
    Chain,
    Colour,
    Combination,
    Dot,
    Expression,
    Number,
    Product,
    Sum,
    Symbol,
    as_product,
)
from .spelling import greek_name

_GREEK = list(map(greek_name, "αβγδεθκλμπρστφχω"))
_LATEX_NAMES = {"sw": "s_W", "cw": "c_W", "mw": "M_W", "mz": "M_Z", "ww": r"\Gamma_W", "wz": r"\Gamma_Z"}
# The Greek letters for which TeX has a command; the other capitals look like Latin ones.
_TEX_GREEK = re.compile("[α-ξπρσ-ωΓΔΘΛΞΠΣΥΦΨΩ]")
_LINE_WIDTH = 76  # in characters of plain text; with a label, that fills about 16 cm
_LATEX_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def latex_text(text: str) -> str:
    """A user's words, set as words."""
    escaped = re.sub(r"[\\~^#$%&_{}]", lambda m: _LATEX_ESCAPES.get(m[0], "\\" + m[0]), text)
    return rf"\text{{{_TEX_GREEK.sub(lambda m: f'${_greek_command(m)}$', escaped)}}}"


def _greek_command(letter: re.Match[str]) -> str:
    """pdflatex stops at a Greek letter, and then leaves it out."""
    return "\\" + greek_name(letter[0])


def _signed_join(terms: Iterable[str]) -> str:
    first, *rest = terms
    return first + "".join(f" - {x[1:]}" if x.startswith("-") else f" + {x}" for x in rest)


class Text:
    """The layout is shared; LaTeX replaces only the pieces."""

    def __call__(self, node: Expression) -> str:
        if isinstance(node, Sum):
            return _signed_join(map(self, node.terms))
        product = as_product(node)
        size = abs(product.coefficient)
        short = size.denominator < 1000 or "/" in exact_text(size)
        top, bottom = (mpq(size.numerator), mpq(size.denominator)) if short else (size, mpq(1))
        # Constants first, then brackets, then the long sums.
        powers = sorted(
            product.powers, key=lambda x: (isinstance(x[0], Sum), isinstance(x[0], (Chain, Colour)))
        )
        above = [self._number(top)] * (top != 1) + [self._factor(x, n) for x, n in powers if n > 0]
        below = [self._number(bottom)] * (bottom != 1) + [self._factor(x, -n) for x, n in powers if n < 0]
        sign = "-" if product.coefficient < 0 else ""
        return sign + (self._fraction(above, below) if below else self._join(above))

    def _factor(self, node: Expression, exponent: int) -> str:
        if isinstance(node, Symbol):
            text = self._symbol(node.name)
        elif isinstance(node, Chain):
            text = self._chain(node)
        elif isinstance(node, Colour):
            text = self._colour(",".join(map(str, node.gluons)), ",".join(map(str, node.quarks)))
        elif isinstance(node, Call):
            text = self._call(node.function, self(node.argument))
        elif isinstance(node, Dot):
            if node.left == node.right:
                return self._raised(self._momentum(node.left), 2 * exponent)
            text = self._group(self.dot.join(map(self._momentum, (node.left, node.right))))
        else:
            text = self._group(self(node))
        return text if exponent == 1 else self._raised(text, exponent)

    def _momentum(self, combination: Combination, alone: bool = False) -> str:
        terms = [
            ("-" if x < 0 else "")
            + (self(Number(abs(x))) + self.times) * (abs(x) != 1)
            + self._symbol(f"p{leg}")
            for leg, x in combination or ((1, mpq(0)),)
        ]
        text = _signed_join(terms).replace(" + ", "+").replace(" - ", "-")
        return text if alone or [x for _, x in combination] == [1] else self._group(text)

    def _inner(self, chain: Chain) -> str:
        return " ".join(self._momentum(p, alone=len(chain.momenta) == 1) for p in chain.momenta)

    dot, times = ".", "*"

    def _join(self, factors: list[str]) -> str:
        return re.sub(r"(?<=[>\]]) (?=[<\[])", "", " ".join(factors)) or "1"

    def _fraction(self, above: list[str], below: list[str]) -> str:
        return f"{self._join(above)}/{below[0] if len(below) == 1 else self._group(self._join(below))}"

    def _group(self, text: str) -> str:
        return f"({text})"

    def _raised(self, text: str, exponent: int) -> str:
        return f"{text}^{exponent}"

    def _number(self, value: object) -> str:
        return exact_text(value)

    def _symbol(self, name: str) -> str:
        return name

    def _call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def _chain(self, chain: Chain) -> str:
        middle = f"|{self._inner(chain)}|" if chain.momenta else ""
        return f"{'[<'[chain.angle]}{chain.left}{middle}{chain.right}{']>'[chain.right_angle]}"

    def _colour(self, gluons: str, quarks: str) -> str:
        return (
            f"T({gluons};{quarks})"
            if gluons and quarks
            else f"Tr({gluons})"
            if gluons
            else f"delta({quarks})"
        )


class Latex(Text):
    """Massive legs are set in bold, as in the paper."""

    dot, times = r"\cdot ", r"\,"

    def __init__(self, massive: Collection[int] = ()) -> None:
        self._massive = massive

    def lines(self, node: Expression) -> list[str]:
        """Broken so that it fits a page. Each line after the first starts with a sign or with ×."""
        lines: list[tuple[str, int]] = []
        for piece, width, joint in self._pieces(node):
            if lines and lines[-1][1] + width <= _LINE_WIDTH:
                lines[-1] = f"{lines[-1][0]} {piece}", lines[-1][1] + width
            else:
                lines.append((joint + piece, width))
        return [line for line, _ in lines]

    def _pieces(self, node: Expression) -> list[tuple[str, int, str]]:
        """The parts between which a line may break: each with its width, and what must precede it there."""
        if len(text(node)) <= _LINE_WIDTH:
            return [(self(node), len(text(node)), "")]
        if isinstance(node, Sum):
            pieces = self._pieces(node.terms[0])
            for (first, width, _), *rest in map(self._pieces, node.terms[1:]):
                pieces += [(first if first.startswith("-") else f"+ {first}", width + 3, ""), *rest]
            return pieces
        product = as_product(node)
        sums = [(x, n) for x, n in product.powers if isinstance(x, Sum) and n > 0]
        front = Product(product.coefficient, tuple(x for x in product.powers if x not in sums))
        pieces = [({"1": "", "-1": "-"}.get(self(front), self(front)), len(text(front)), "")]
        for base, exponent in sums:
            inner = self._pieces(base)
            inner[0] = rf"\Bigl({inner[0][0]}", inner[0][1] + 1, r"\times "
            inner[-1] = inner[-1][0] + r"\Bigr)" + f"^{{{exponent}}}" * (exponent > 1), *inner[-1][1:]
            pieces += inner
        if sums and pieces[0][0] in ("", "-"):  # a lone sign must not end a line
            pieces[:2] = [(pieces[0][0] + pieces[1][0], pieces[1][1], "")]
        return pieces

    def _join(self, factors: list[str]) -> str:
        return " ".join(factors) or "1"

    def _fraction(self, above: list[str], below: list[str]) -> str:
        long = [x for x in above if len(x) > 100]
        return self._join(
            [rf"\frac{{{self._join([x for x in above if x not in long])}}}{{{self._join(below)}}}", *long]
        )

    def _group(self, text: str) -> str:
        return rf"\left({text}\right)"

    def _raised(self, text: str, exponent: int) -> str:
        stacked = re.fullmatch(r"[\w\\]+_(\w|\{[\w\\]+\})", text)  # M_W^2, with the 2 above the W
        return f"{text}^{{{exponent}}}" if stacked else f"{{{text}}}^{{{exponent}}}"

    def _number(self, value: object) -> str:
        return re.sub(r"e(.*)", r"\\times 10^{\1}", exact_text(value))

    def _symbol(self, name: str) -> str:
        spelt = self._spelt(name)
        return (
            spelt
            if spelt.startswith(r"\text")
            else _TEX_GREEK.sub(lambda m: _greek_command(m) + " ", spelt).rstrip()
        )

    def _spelt(self, name: str) -> str:
        if name in _LATEX_NAMES or len(name) == 1:
            return _LATEX_NAMES.get(name, name.replace("_", r"\_"))
        if name in _GREEK and name != "mu":  # mu is the up quark's mass
            return "\\" + name
        head, tail = {"w": r"\Gamma"}.get(name[0], name[0]), name[1:].removeprefix("_")
        if not (name[0].isalpha() and tail.isalnum() and len(tail) <= 3):
            return latex_text(name)
        return f"{head}_{{{chr(92) * (tail in _GREEK)}{tail}}}"

    def _call(self, function: str, argument: str) -> str:
        shapes = {"sqrt": rf"\sqrt{{{argument}}}", "conj": rf"\overline{{{argument}}}"}
        return shapes.get(function, "\\" + function.replace("step", "theta") + self._group(argument))

    def _chain(self, chain: Chain) -> str:
        left, right = (
            rf"\mathbf{{{n}}}" if n in self._massive else str(n) for n in (chain.left, chain.right)
        )
        middle = f"|{self._inner(chain)}|" if chain.momenta else ""
        return (
            (r"\langle " if chain.angle else "[")
            + left
            + middle
            + right
            + (r"\rangle" if chain.right_angle else "]")
        )

    def _colour(self, gluons: str, quarks: str) -> str:
        matrices = "".join(f"T^{{a_{leg}}}" for leg in gluons.split(",") if leg)
        indices = " ".join(f"i_{leg}" for leg in quarks.split(","))
        if not quarks:
            return rf"\mathrm{{Tr}}({matrices})"
        return f"({matrices})_{{{indices}}}" if gluons else rf"\delta_{{{indices}}}"


text = Text()
