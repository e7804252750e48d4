"""An expression as text that parses back, or as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from gmpy2 import mpq

from ..numeric.decimals import exact_text
from .expression import Call, Chain, Colour, Combination, Dot, Expression, Number, Sum, Symbol, as_product

_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "pi",
    "rho",
    "sigma",
    "tau",
    "phi",
    "chi",
    "omega",
]
_LATEX_NAMES = {"sw": "s_W", "cw": "c_W", "mw": "M_W", "mz": "M_Z"}
_LATEX_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def latex_text(text: str) -> str:
    """A user's words, set as words."""
    escaped = re.sub(r"[\\~^#$%&_{}]", lambda m: _LATEX_ESCAPES.get(m[0], "\\" + m[0]), text)
    return rf"\text{{{escaped}}}"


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
        above = [self.number(top)] * (top != 1) + [self.factor(x, n) for x, n in powers if n > 0]
        below = [self.number(bottom)] * (bottom != 1) + [self.factor(x, -n) for x, n in powers if n < 0]
        sign = "-" if product.coefficient < 0 else ""
        return sign + (self.fraction(above, below) if below else self.join(above))

    def factor(self, node: Expression, exponent: int) -> str:
        if isinstance(node, Symbol):
            text = self.symbol(node.name)
        elif isinstance(node, Chain):
            text = self.chain(node)
        elif isinstance(node, Colour):
            text = self.colour(",".join(map(str, node.gluons)), ",".join(map(str, node.quarks)))
        elif isinstance(node, Call):
            text = self.call(node.function, self(node.argument))
        elif isinstance(node, Dot):
            if node.left == node.right:
                return self.raised(self.momentum(node.left), 2 * exponent)
            text = self.group(self.dot.join(map(self.momentum, (node.left, node.right))))
        else:
            text = self.group(self(node))
        return text if exponent == 1 else self.raised(text, exponent)

    def momentum(self, combination: Combination, alone: bool = False) -> str:
        terms = [
            ("-" if x < 0 else "")
            + (self(Number(abs(x))) + self.times) * (abs(x) != 1)
            + self.symbol(f"p{leg}")
            for leg, x in combination or ((1, mpq(0)),)
        ]
        text = _signed_join(terms).replace(" + ", "+").replace(" - ", "-")
        return text if alone or [x for _, x in combination] == [1] else self.group(text)

    def inner(self, chain: Chain) -> str:
        return " ".join(self.momentum(p, alone=len(chain.momenta) == 1) for p in chain.momenta)

    dot, times = ".", "*"

    def join(self, factors: list[str]) -> str:
        return re.sub(r"(?<=[>\]]) (?=[<\[])", "", " ".join(factors)) or "1"

    def fraction(self, above: list[str], below: list[str]) -> str:
        return f"{self.join(above)}/{below[0] if len(below) == 1 else self.group(self.join(below))}"

    def group(self, text: str) -> str:
        return f"({text})"

    def raised(self, text: str, exponent: int) -> str:
        return f"{text}^{exponent}"

    def number(self, value: object) -> str:
        return exact_text(value)

    def symbol(self, name: str) -> str:
        return name

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def chain(self, chain: Chain) -> str:
        middle = f"|{self.inner(chain)}|" if chain.momenta else ""
        return f"{'[<'[chain.angle]}{chain.left}{middle}{chain.right}{']>'[chain.right_angle]}"

    def colour(self, gluons: str, quarks: str) -> str:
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

    def join(self, factors: list[str]) -> str:
        return " ".join(factors) or "1"

    def fraction(self, above: list[str], below: list[str]) -> str:
        long = [x for x in above if len(x) > 100]
        return self.join(
            [rf"\frac{{{self.join([x for x in above if x not in long])}}}{{{self.join(below)}}}", *long]
        )

    def group(self, text: str) -> str:
        return rf"\left({text}\right)"

    def raised(self, text: str, exponent: int) -> str:
        return f"{{{text}}}^{{{exponent}}}"

    def number(self, value: object) -> str:
        return re.sub(r"e(.*)", r"\\times 10^{\1}", exact_text(value))

    def symbol(self, name: str) -> str:
        if name in _LATEX_NAMES or len(name) == 1:
            return _LATEX_NAMES.get(name, name.replace("_", r"\_"))
        if name in _GREEK and name != "mu":  # mu is the up quark's mass
            return "\\" + name
        head, tail = {"w": r"\Gamma"}.get(name[0], name[0]), name[1:].removeprefix("_")
        if not (name[0].isalpha() and tail.isalnum() and len(tail) <= 3):
            return latex_text(name)
        return f"{head}_{{{chr(92) * (tail in _GREEK)}{tail}}}"

    def call(self, function: str, argument: str) -> str:
        shapes = {"sqrt": rf"\sqrt{{{argument}}}", "conj": rf"\overline{{{argument}}}"}
        return shapes.get(function, "\\" + function.replace("step", "theta") + self.group(argument))

    def chain(self, chain: Chain) -> str:
        left, right = (
            rf"\mathbf{{{n}}}" if n in self._massive else str(n) for n in (chain.left, chain.right)
        )
        middle = f"|{self.inner(chain)}|" if chain.momenta else ""
        return (
            (r"\langle " if chain.angle else "[")
            + left
            + middle
            + right
            + (r"\rangle" if chain.right_angle else "]")
        )

    def colour(self, gluons: str, quarks: str) -> str:
        matrices = "".join(f"T^{{a_{leg}}}" for leg in gluons.split(",") if leg)
        indices = " ".join(f"i_{leg}" for leg in quarks.split(","))
        if not quarks:
            return rf"\mathrm{{Tr}}({matrices})"
        return f"({matrices})_{{{indices}}}" if gluons else rf"\delta_{{{indices}}}"


text = Text()
