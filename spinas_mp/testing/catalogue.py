"""The spinor identities. Each formula is the test: it is evaluated as it is written here.

docs/identities.md explains the notation. `legs` has a letter for each of i, j, k, l and n: M massive,
0 massless, ? either, = as heavy as the one before, and Σ for the sum of the momenta before it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from . import class_identities
from .scene import Scene


class Identity(NamedTuple):
    """One row of the catalogue. `place` is where the paper has it."""

    name: str
    legs: str
    formula: str  # equations, joined by " and "; La and Ja stand for each of the three generators
    place: str
    misprint: str = ""  # what the paper prints instead, where that is false,
    misprint_legs: str = ""  # and for which masses
    check: Callable[[Scene], class_identities.Pairs] | None = None  # where the formula is only words

    @property
    def needs_real_momenta(self) -> bool:
        """A conjugate, a real part and the massless limit along a real direction have no continuation."""
        return any(mark in self.formula for mark in ("conj(", "Re(", "°"))


def _section(place: str, *rows: tuple[str, ...]) -> list[Identity]:
    return [Identity(name, legs, formula, place, *misprint) for name, legs, formula, *misprint in rows]  # type: ignore[arg-type]


_CLASSES = [
    Identity(name, legs, words, "Boost Unit Tests: cvector, cmatrix, propagator, particle", check=check)
    for name, legs, words, check in (
        ("cvector", "MM", "constructor, conjugate, v w, M v, v M", class_identities.vectors),
        ("cmatrix", "??", "constructors, determinant, sum, difference, product", class_identities.matrices),
        ("propagator", "??", "constructor; the denominator is p² - M² - iMΓ", class_identities.propagator),
        ("particle", "??", "constructor, set_momentum, dot", class_identities.particle),
    )
]

_DEFINITIONS = _section(
    "Spinor Algebra: Definitions",
    (
        "momentum-matrices",
        "?",
        "pi = {E + pz, px - I py; px + I py, E - pz} and p~i = {E - pz, I py - px; -px - I py, E + pz}",
    ),
    ("mass-shell", "?", "det(pi) = det(p~i) = pi.pi = mi mi"),
    ("anticommutator", "??", "p~i pj + p~j pi = pi p~j + pj p~i = 2 pi.pj"),
    ("epsilon", "M", "ε = {0, 1; -1, 0} and ε^IJ = -ε_IJ and ε^IK ε_KJ = δ^I_J"),
    ("rangle-upper", "M", "|i^-> = √(E+p) {c; s} and |i^+> = √(E-p) {-s~; c}"),
    ("langle-upper", "M", "T(<i^I|) = ε |i^I> and <i^-| = √(E+p) {s, -c} and <i^+| = √(E-p) {c, s~}"),
    ("rangle-lower", "M", "|i_I> = |i^J> ε_JI and |i_-> = √(E-p) {-s~; c} and |i_+> = -√(E+p) {c; s}"),
    (
        "langle-lower",
        "M",
        "<i_I| = <i^J| ε_JI = T(ε |i_I>) and <i_-| = √(E-p) {c, s~} and <i_+| = √(E+p) {-s, c}",
    ),
    ("lsquare-lower", "M", "[i_-| = √(E+p) {c, s~} and [i_+| = √(E-p) {-s, c}"),
    ("rsquare-lower", "M", "|i_I] = ε T([i_I|) and |i_-] = √(E+p) {s~; -c} and |i_+] = √(E-p) {c; s}"),
    ("lsquare-upper", "M", "[i^I| = [i_J| ε^JI and [i^-| = √(E-p) {s, -c} and [i^+| = √(E+p) {c, s~}"),
    (
        "rsquare-upper",
        "M",
        "|i^I] = |i_J] ε^JI = ε T([i^I|) and |i^-] = -√(E-p) {c; s} and |i^+] = √(E+p) {s~; -c}",
    ),
    ("helicity-angles", "0", "|i> = √(E+p) {c; s} and <i| = √(E+p) {s, -c}"),
    ("helicity-squares", "0", "|i] = √(E+p) {s~; -c} and [i| = √(E+p) {c, s~}"),
)

_MASSLESS = _section(
    "Boost Unit Tests: particle",
    ("massless-conjugates", "0", "|i> = conj(T([i|)) and <i| = conj(T(|i]))"),
    ("weyl-equations", "0", "p~i |i> = 0 and [i| p~i = 0 and pi |i] = 0 and <i| pi = 0"),
    ("massless-inner-products", "0", "<i i> = 0 and [i i] = 0"),
    ("massless-outer-products", "0", "|i> [i| = pi and |i] <i| = p~i"),
    ("conjugates-upper-angle", "M", "|i^I> = conj(T([i_I|)) and <i^I| = conj(T(|i_I]))"),
    ("conjugates-lower-angle", "M", "|i_I> = -conj(T([i^I|)) and <i_I| = -conj(T(|i^I]))"),
)

_PRODUCTS = _section(
    "Boost Unit Tests: particle; Spinor Algebra: Inner and Outer Products",
    (
        "inner-angles",
        "M",
        "<i^I i^J> = -mi ε^IJ and <i^I i_J> = -mi δ^I_J and <i_I i^J> = mi δ_I^J and <i_I i_J> = mi ε_IJ",
    ),
    (
        "inner-squares",
        "M",
        "[i_I i_J] = -mi ε_IJ and [i_I i^J] = -mi δ_I^J and [i^I i_J] = mi δ^I_J and [i^I i^J] = mi ε^IJ",
    ),
    ("outer-lower-matrix", "M", "|i^I> [i_I| = pi and |i_I> [i^I| = -pi"),
    ("outer-upper-matrix", "M", "|i_I] <i^I| = p~i and |i^I] <i_I| = -p~i"),
    ("dirac-rangle", "M", "p~i |i^I> = -mi |i^I] and p~i |i_I> = -mi |i_I]"),
    ("dirac-langle", "M", "<i^I| pi = mi [i^I| and <i_I| pi = mi [i_I|"),
    ("dirac-rsquare", "M", "pi |i^I] = -mi |i^I> and pi |i_I] = -mi |i_I>"),
    ("dirac-lsquare", "M", "[i^I| p~i = mi <i^I| and [i_I| p~i = mi <i_I|"),
    (
        "dirac-by-entries",
        "M",
        "√(E+p) (E s + pz s - px c - I py c) = mi √(E-p) s and √(E+p) (E c - px s + I py s - pz c) = "
        "mi √(E-p) c and √(E-p) (E c + pz c + (px + I py) s~) = mi √(E+p) c and "
        "√(E-p) ((E - pz) s~ + px c - I py c) = mi √(E+p) s~",
    ),
)

_AXIAL = "{cθ, sθ e^-iφ; sθ e^iφ, -cθ}"
_RAISING = "{-sθ, e^-iφ (cθ - 1); e^iφ (cθ + 1), sθ}"
_LOWERING = "{-sθ, e^-iφ (cθ + 1); e^iφ (cθ - 1), sθ}"


def _generator_rows(name: str, spinor: str) -> list[tuple[str, ...]]:
    """A generator acts on a column, so a left spinor is transposed."""
    left, angle = spinor[0] != "|", "<" in spinor or ">" in spinor
    generator = {x: f"L{x}({spinor.format('')})" for x in "3+-a"}
    three, plus, minus, each = generator.values()

    def column(index: str) -> str:
        return f"T({spinor.format(index)})" if left else spinor.format(index)

    sign, shape = ("", "T({})") if left else ("-", "{}")
    stretch = ("e^-η", "e^η") if angle else ("e^η", "e^-η")
    matrices = zip((three, plus, minus), ("", *(x + " " for x in stretch)), (_AXIAL, _RAISING, _LOWERING))
    return [
        (
            f"lorentz-matrices-{name}",
            "M",
            " and ".join(f"{x} = {sign}1/2 {scale}{shape.format(m)}" for x, scale, m in matrices),
        ),
        (
            f"lorentz-algebra-{name}",
            "M",
            f"{plus} {minus} - {minus} {plus} = 2 {three} and "
            f"{three} {plus} - {plus} {three} = {plus} and {three} {minus} - {minus} {three} = -{minus}",
        ),
        (
            f"spin-action-{name}",
            "M",
            f"{each} {column('^J')} = {column('^K')} Ja^KJ and {each} {column('_J')} = {column('_K')} Ja_KJ",
            *[f"{each} {column('^J')} = {column('^K')} Ja_KJ", "M"] * (name == "rsquare"),
        ),
        (
            f"helicity-{name}",
            "0",
            f"{three} {column('')} = {'-' * angle}1/2 {column('')} and {plus} {column('')} = 0 and "
            f"{minus} {column('')} = 0",
        ),
    ]


_SPIN_ALGEBRA = (
    "J+^IK J-^KJ - J-^IK J+^KJ = 2 J3^IJ and J3^IK J+^KJ - J+^IK J3^KJ = J+^IJ and "
    "J3^IK J-^KJ - J-^IK J3^KJ = -J-^IJ"
)
_ALGEBRAS = _section(
    "Boost Unit Tests: particle; Spinor Algebra: Lorentz and Spin/Helicity Algebras",
    (
        "spin-matrices-upper",
        "M",
        "{J3^--, J3^-+; J3^+-, J3^++} = {-1/2, 0; 0, 1/2} and {J+^--, J+^-+; J+^+-, J+^++} = {0, 0; "
        "-e^iφ, 0} and {J-^--, J-^-+; J-^+-, J-^++} = {0, -e^-iφ; 0, 0}",
    ),
    ("spin-matrices-lower", "M", "Ja_KJ = -Ja^JK"),
    ("spin-algebra-upper", "M", _SPIN_ALGEBRA),
    ("spin-algebra-lower", "M", _SPIN_ALGEBRA.replace("^", "_")),
    *_generator_rows("rangle", "|i{}>"),
    *_generator_rows("langle", "<i{}|"),
    *_generator_rows("lsquare", "[i{}|"),
    *_generator_rows("rsquare", "|i{}]"),
)

_TRACE = "(pi.pj pk.pl - pi.pk pj.pl + pi.pl pj.pk)"
_CROSSED = "(pi.pj pk.pl - pi.pl pj.pk - pi.pk pj.pl)"
_THREE = "(pi.pl pk.pn - pi.pn pk.pl + pi.pk pl.pn)"

_CHAINS = _section(
    "Boost Unit Tests: sproduct",
    ("closed-square-angle", "??", "[i^I j^J] <j_J i_I> = 2 ηi ηj pi.pj", "[i^I j] <j i_I> = 2 pi.pj", "M0"),
    (
        "closed-squares",
        "M?",
        "[i^I j^J] [j_J i_I] = [j^J i^I] [i_I j_J] = -2 mi mj",
        "[i j] [j i] = -2 mi mj",
        "00",
    ),
    (
        "closed-angles",
        "M?",
        "<i^I j^J> <j_J i_I> = <j^J i^I> <i_I j_J> = -2 mi mj",
        "<i j> <j i> = -2 mi mj",
        "00",
    ),
    (
        "closed-one-momentum",
        "M??",
        "[i^I j^J] <j_J|pk|i_I] = 2 ηj mi pj.pk",
        "[i^I j] <j|pk|i_I] = -2 mi pj.pk",
        "M0?",
    ),
    ("closed-two-momenta-squares", "MM??", "[i^I j^J] [j_J|pk pl|i_I] = -2 mi mj pk.pl"),
    (
        "closed-two-momenta-trace",
        "????",
        f"Re([i^I j^J] <j_J|pk pl|i_I>) = 2 ηi ηj {_TRACE}",
        f"Re([i^I j] <j|pk pl|i_I>) = 2 {_TRACE}",
        "M0??",
    ),
    ("closed-split-masses", "MM??", "[i^I|pl|j^J> <j_J|pk|i_I] = 2 mi mj pk.pl"),
    (
        "closed-split-trace",
        "????",
        f"Re([i^I|pl|j^J> [j_J|pk|i_I>) = -2 ηi {_CROSSED}",
        f"Re([i|pl|j^J> [j_J|pk|i>) = 2 {_CROSSED}",
        "0???",
    ),
    (
        "closed-three-momenta",
        "?M???",
        f"Re([i^I|pl|j^J> <j_J|pn pk|i_I>) = 2 ηi mj {_THREE}",
        f"Re([i|pl|j^J> <j_J|pn pk|i>) = -2 mj {_THREE}",
        "0M???",
    ),
    ("contraction-square-angle", "?M?", "[i^I j_J] <j^J k^K> = [i^I|pj|k^K> = -[i^I j^J] <j_J k^K>"),
    ("contraction-angle-square", "?M?", "<i^I j^J> [j_J k^K] = <i^I|pj|k^K] = -<i^I j_J> [j^J k^K]"),
    ("contraction-squares", "?M?", "[i^I j_J] [j^J k^K] = mj [i^I k^K] = -[i^I j^J] [j_J k^K]"),
    (
        "contraction-angles",
        "?M?",
        "<i^I j^J> <j_J k^K> = mj <i^I k^K> = -<i^I j_J> <j^J k^K>",
        "<i^I j^J> <j_J k^K> = mj [i^I k^K]",
        "?M?",
    ),
    ("conservation-chain", "???Σ", "-[i^I|pl|j^J> = mj [i^I j^J] - mi <i^I j^J> - [i^I|pk|j^J>"),
    ("conservation-equal-masses", "?=?Σ", "-[i^I|pl|j^J> - [j^J|pl|i^I> = -[i^I|pk|j^J> - [j^J|pk|i^I>"),
)

_BEYOND = _section(
    "Beyond the paper",
    ("antisymmetry", "??", "<i^I j^J> = -<j^J i^I> and [i^I j^J] = -[j^J i^I]"),
    ("chain-reversal", "????", "<i^I|pk|j^J] = [j^J|pk|i^I> and <i^I|pk pl|j^J> = -<j^J|pl pk|i^I>"),
    ("chain-conjugation", "???", "conj(<i^I j^J>) = [j_J i_I] and conj(<i^I|pk|j_J]) = <j^J|pk|i_I]"),
    (
        "chain-by-matrices",
        "?????",
        "<i^I|pk pl pn|j^J] = <i^I| pk p~l pn |j^J] and [i_I|pk pl|j_J] = [i_I| p~k pl |j_J]",
    ),
    ("schouten-angles", "????", "<i^I j^J> <k^K l^L> + <i^I k^K> <l^L j^J> + <i^I l^L> <j^J k^K> = 0"),
    ("schouten-squares", "????", "[i^I j^J] [k^K l^L] + [i^I k^K] [l^L j^J] + [i^I l^L] [j^J k^K] = 0"),
    (
        "fierz",
        "????",
        " - ".join(f"<i^I|σ{n}|j^J] <k^K|σ{n}|l^L]" for n in range(4)) + " = 2 <i^I k^K> [l^L j^J]",
    ),
    ("momentum-conservation", "???Σ?", "<n^M|pi|n^N] + <n^M|pj|n^N] + <n^M|pk|n^N] = <n^M|pl|n^N]"),
    ("traces", "????", f"tr(pi p~j) = 2 pi.pj and tr(pi p~j pk p~l) + tr(p~i pj p~k pl) = 4 {_TRACE}"),
    ("trace-as-chain", "????", "<i^I| pj p~k pl |i_I] = tr(pj p~k pl p~i)"),
    ("little-group-scaling", "000", "<i'|S|i> = 0 and [i'|S~|i] = 0 and <j|S|i> [k|S~|i] = <j i'> [k i']"),
    ("little-group-covariance", "M", "<i'^I|S|i^J> = -[i'^I|S~|i^J] and |i'^I> <i'_I|S|i^J> = mi S |i^J>"),
    ("lorentz-covariance", "?", "|i'^I> [i'_I| = S |i^I> [i_I| S†"),
    ("lorentz-invariance", "????", "<i'^I j'^J> [j'_J|pk' pl'|i'_I] = <i^I j^J> [j_J|pk pl|i_I]"),
    ("massless-limit", "M", "|i^-> = |i°> and |i^+] = |i°] and <i° i^+> = -mi and [i^- i°] = mi"),
)

CATALOGUE = (*_CLASSES, *_DEFINITIONS, *_MASSLESS, *_PRODUCTS, *_ALGEBRAS, *_CHAINS, *_BEYOND)
