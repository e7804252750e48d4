"""The terms of a formula, as its author wrote them."""

from expressions import canonical

from spinas_mp import Formula
from spinas_mp.notation.expression import add, multiply
from spinas_mp.notation.parser import parse
from spinas_mp.notation.terms import read_terms


def test_terms_keep_their_text_and_the_factors_around_them():
    source = "k = 2 e^2\nphoton: k (<13>[24]\n  - [13]<24> + (3<->4))/(s - mz^2)\n\nrest: sqrt(s + t) <12>"
    terms = {term.text: term for term in read_terms(source)}
    assert [(x.label, x.line, x.text, x.depth) for x in terms.values()] == [
        ("photon", 2, "k (<13>[24] - [13]<24> + (3<->4))/(s - mz^2)", 0),
        ("rest", 5, "sqrt(s + t) <12>", 0),
        ("photon", 2, "<13>[24]", 1),
        ("photon", 3, "[13]<24>", 1),
        ("photon", 3, "(3<->4)", 1),
    ]
    outside = parse("2 e^2/(s - mz^2)")
    assert canonical(terms["[13]<24>"].part) == canonical(multiply(outside, parse("-[13]<24> - [14]<23>")))
    assert canonical(add(*(x.part for x in terms.values() if not x.depth))) == canonical(
        Formula(source).total
    )


def test_terms_of_latex_are_quoted_as_written():
    source = r"\frac{e}{s} \left( \langle\mathbf{13}\rangle - \frac{m_e}{v} [\mathbf{13}] \right)"
    assert [x.text for x in read_terms(source)] == [
        r"\langle\mathbf{13}\rangle",
        r"\frac{m_e}{v} [\mathbf{13}]",
    ]
