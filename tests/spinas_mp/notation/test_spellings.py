"""One formula as papers, word processors and Mathematica spell it."""

import pytest
from expressions import canonical

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import Formula
from spinas_mp.notation.names import resolved
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import MANDELSTAM, substitute

NAMES = ["e", "gs", "sw", "cw", "mw", "mz", "me", "mmu", "mu", "wz", "v", "i", "pi", "m1", "m3", "m4", "Vud"]
QED = "-2 e^2 (<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"


def meaning(text, incoming=2):
    return canonical(substitute(resolved(Formula(text).total, NAMES, incoming), MANDELSTAM))


@pytest.mark.parametrize(
    "text",
    [
        r"-\frac{2e^2}{s}\left("
        r"\langle\mathbf{13}\rangle[\mathbf{24}] + \langle\mathbf{14}\rangle[\mathbf{23}]"
        r" + [\mathbf{13}]\langle\mathbf{24}\rangle + [\mathbf{14}]\langle\mathbf{23}\rangle\right)",
        "−2 e² (⟨𝟏𝟑⟩[𝟐𝟒] + ⟨𝟏𝟒⟩[𝟐𝟑] + [𝟏𝟑]⟨𝟐𝟒⟩ + [𝟏𝟒]⟨𝟐𝟑⟩)/s12",
        "−2·𝑒²·(⟨13⟩[24] + ⟨13⟩[24]·0 + [13]⟨24⟩ + (3↔4))·s₁₂⁻¹",
        "-2*e^2*(Spaa[1,3]*Spbb[2,4] + Spaa[1,4]*Spbb[2,3] + Spbb[1,3]*Spaa[2,4] + Spbb[1,4]*Spaa[2,3])/s",
        "(* photon *)\namp := (-2*e^2*(Spaa[1, 3]*Spbb[2, 4] + Spaa[1, 4]*Spbb[2, 3] + \n"
        "   Spbb[1, 3]*Spaa[2, 4] + Spbb[1, 4]*Spaa[2, 3]))/s[1, 2];",
        "-2 e^2 (<13>[24] + [13]<24> + (3<->4))/s",
        "-2 e^2 [<**1** **3**>[24] + [13]<24> + 3 <-> 4]/s",
        "\\begin{align}  % from the paper\n\\mathcal{M}(1^-,2^+,3,4) &= -{2 e^{2} \\over s_{12}} \\Big[\n"
        "\\left\\langle {\\bf 1}{\\bf 3} \\right\\rangle \\left[ \\bm 2 \\bm 4 \\right] "
        "\\nonumber \\\\[2pt]\n"
        "&\\quad + \\lbrack{1}{3}\\rbrack\\langle 2^I\\,4^J\\rangle"
        " + (3 \\leftrightarrow 4) \\Big] \\,.\n"
        "\\label{eq:qed}\n\\end{align}",
        r"$$ x = \frac{e^2}s, \qquad \mathcal{A}_4 = -2x \left\{ \spa1.3 \spb{2}.{4} + \braket{14}[23]"
        r" + (\langle\cdot\rangle \leftrightarrow [\cdot]) \right\} $$",
    ],
    ids=range(9),
)
def test_every_spelling_of_the_photon_diagram_is_the_same_formula(text):
    assert meaning(text) == meaning(QED)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\frac{ie^2}{s-M_Z^2+iM_Z\Gamma_Z}", "i e^2/(s - mz^2 + i mz wz)"),
        (r"\frac12 m^2_{\rm W} m_em_\mu g_\mathrm{s}^2 \cdot 3e^2", "3/2*mw^2 me mmu gs^2 e^2"),
        (r"\tfrac1{st} \sqrt2 \sqrt{s}\, \pi", "sqrt(2) sqrt(s) pi/(s t)"),
        (r"\frac{e^2}{\sin^2\theta_W \cos(\theta_w) s_{\text{W}}}", "e^2/(sw^3 cw)"),
        (r"V_{ud}^* \overline{V_{ud}} V^{\ast}_{ud}", "conj(Vud)^3"),
        (r"2e-3 \times 10^{-2}", "2 e - 0.03"),
        (r"2p_1\!\cdot\! p_2\, \langle 1\lvert \slashed{p}_3p_4\rvert 2\rangle", "2 p1.p2 <1|p3 p4|2>"),
        (r"\langle\mathbf{1}3\mathbf{2}] [1|(2+3)|4\rangle", "<1|p3|2] [1|p2+p3|4>"),
        (
            r"{\rm Tr}[T^{a_1}T^{a_2}] T^{a_3}_{i_1\bar\jmath_2} \delta_{i_1}^{i_2}",
            "Tr(1,2) T(3;1,2) delta(1,2)",
        ),
        (r"\theta(t) \exp\left(i\pi\right)", "step(t) exp(i pi)"),
        ("Spab[1, p3 - p4, 2] Spba[1, 3, 2] Spaa[Sp[1], 3, 4, 2]", "<1|p3-p4|2] [1|p3|2> <1|p3 p4|2>"),
        ("I Sqrt[2] Pi Conjugate[Vud]*2^(3/2) * 1.5*^2", "600 i pi conj(Vud)"),
        ("Spaa[1,2] MP[1, 2] m\\[Mu]", "<12> p1.p2 mmu"),
        (r"i\mathcal{M} = \mathrm{v}\frac{\langle 1|k_3|2]}{\hat s}", "-i v <1|p3|2]/s"),
        (r"\sin^{2}{\theta_{W}} \tan\theta_W \sin 2\theta_W", "2 sw^4"),
        (r"M_s = \frac{[12]}{s}, \\ M_t = \frac{[12]}{t} \\ M = M_s + M_t", "[12]/s + [12]/t"),
        ("s[1,2]", "s [12]"),
        ("e/s·t ½ m_μ Γ_Z", "e t mmu wz/(2 s)"),
        ("s13 + s34 + s_{134}", "t + (p3+p4)^2 + (p1-p3-p4)^2"),
        ("m3 <13>/(t - m1^2) - (3<->4)", "m3 <13>/(t - m1^2) - m4 <14>/(u - m1^2)"),
        ("s23 T(3,4;1,2)\n+ (3<->4, 1<->2)", "s23 T(3,4;1,2) + u T(4,3;2,1)"),
        ("<13>/t + (3<->4, t<->u)", "<13>/t + <14>/u"),
        ("<13> + (1<->2) + (3<->4)", "<13> + <23> + <14> + <24>"),
    ],
)
def test_what_a_spelling_means(text, plain):
    assert meaning(text) == meaning(plain)


def test_an_invariant_follows_the_incoming_legs():
    assert meaning("s12 s23", incoming=1) == meaning("(p1-p2)^2 (p2+p3)^2")


def test_the_models_own_names_win():
    assert resolved(parse("s12 M_W mw μ"), ["s12", "MW", "mw", "mu"]) == parse("s12 MW mw μ")


def reads_back(process):
    known = dict(process.setup.parameters + process.setup.derived)
    read = Formula("% a remark: 50%\n" + process.latex()).map(lambda x: resolved(x, {*NAMES, *known}))
    return {label: canonical(x) for label, x in read.diagrams.items()} == {
        label: canonical(Formula(str(process.formula)).diagrams[label]) for label in process.formula.diagrams
    }


@pytest.mark.parametrize(
    "name",
    ["w+ w- > z z", "g g > g g", "u s~ > w+ g", "u u~ > g g", "u d > u d", "ta- ta+ > mu- mu+", "t > w+ b"],
)
def test_our_latex_reads_back(name):
    assert reads_back(sm.process(name, wz="2.5", ww=2, wh="4e-9", theta12="0.2", theta13="0.1", delta=1))


@pytest.mark.sweep
def test_our_latex_reads_back_for_every_process():
    for listing in STANDARD_MODEL.processes():
        assert reads_back(sm.process(listing.process, wz="2.5", ww=2, wt=1)), listing.process


def test_labels_and_greek_names_read_back():
    formula = Formula("λ at 50% & x_1: λ Γ_Z <12>\nb: -[12]")
    read = Formula(formula.latex()).diagrams
    assert {label: canonical(x) for label, x in read.items()} == {
        label: canonical(x) for label, x in formula.diagrams.items()
    }
