import itertools

import pytest
from support import MIXING, ORDER_ONE, WIDTHS

import sm
from spinas_mp import (
    ANGLE,
    SQUARE,
    Formula,
    InputError,
    Particle,
    Process,
    Propagator,
    SProduct,
    check_amplitude,
    exact,
)

QED = "-2 e^2 (<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"
ZZHH = "z z > h h"


def edited(name, label, change):
    lines = str(sm.process(name).formula).split("\n")
    return "\n".join(change(line) if line.startswith(label) else line for line in lines)


def feynman(name, **parameters):
    return sm.process(name, method="feynman", **parameters)


def test_the_papers_formula_passes():
    report = check_amplitude(QED, feynman("eemmQED"), digits=40)
    assert report and not report.remarks and len(report.agreement) == 16 and report.worst > 40


def test_the_all_incoming_reading_is_another_formula():
    incoming = "2 e^2 (<24>[31] + <23>[41] + <14>[32] + <13>[42])/s"
    assert check_amplitude(incoming, feynman("eemmQED"), all_incoming=True)
    assert not check_amplitude(f"{QED}*(p1+p3)^2/t", feynman("eemmQED"))
    assert check_amplitude(f"{QED}*(p1+p3)^2/t", feynman("eemmQED"), all_incoming=True)


@pytest.mark.parametrize(
    ("formula", "name", "passes", "remark"),
    [
        (f"i*({QED})", "eemmQED", True, "overall phase"),
        (f"{QED}*(1 - 1e-25)", "eemmQED", False, "constant factor 1 - 1.0e-25"),
        (f"3*({QED})", "eemmQED", False, "constant factor 3"),
        (
            edited(ZZHH, "t-channel z", lambda x: x.replace(": ", ": -")),
            ZZHH,
            False,
            "'t-channel z' has the wrong sign",
        ),
        (edited(ZZHH, "contact", lambda x: ""), ZZHH, False, "the contact term is missing"),
        (edited("eemm", "s-channel z", lambda x: x + "*(1 + 1e-25)"), "eemm", False, "factor 1 + 1.0e-25"),
        (
            "-2 e^2 <13>[24]/s + 2 e^2 <14>[23]/s - 2 e^2 ([13]<24> + [14]<23>)/s",
            "eemmQED",
            False,
            "<14>[23]/s has the wrong sign",
        ),
    ],
)
def test_a_difference_is_explained(formula, name, passes, remark):
    report = check_amplitude(formula, feynman(name))
    assert report.passed == passes and remark in str(report)


def test_the_sign_of_a_photons_helicity_state_is_a_convention():
    formula = str(sm.process("e- e+ > h a").formula)
    written = Formula(formula)
    reference = feynman("e- e+ > h a")

    class Flipped(Process):
        def __init__(self):
            self.legs = [Particle(mass) for mass in reference.setup.masses]

        def amp(self, ds1, ds2, ds4):
            parameters = dict(reference.setup.parameters + reference.setup.derived)
            return ds4 // 2 * written.evaluate(self.legs, (ds1, ds2, 0, ds4), **parameters)

    report = check_amplitude(Flipped, reference)
    assert report and "helicity states" in report.remarks[0]


def test_a_class_gets_the_parameters_that_it_names():
    class Ported(Process):
        def __init__(self, e, me, mmu="0.106"):
            self.e, self.legs = e, [Particle(mass) for mass in (me, me, mmu, mmu)]

        def amp(self, ds1, ds2, ds3, ds4, verbose=False):
            return Formula(QED).evaluate(self.legs, (ds1, ds2, ds3, ds4), e=self.e)

    assert check_amplitude(Ported, feynman("eemmQED", e=2, mmu=3))
    with pytest.raises(InputError, match="your masses"):
        check_amplitude(Ported(2, 1), feynman("eemmQED"))


def test_a_ported_process_with_the_papers_width_passes():
    class Higgs(Process):
        def __init__(self):
            self.legs = [Particle(mass) for mass in ("0.0005", "0.0005", "0.106", "0.106")]

        def amp(self, *spins):
            a, b, c, d = self.legs
            vev = 2 * exact("80.385") * exact("0.474") / exact("0.31333")
            left, right = (
                sum(SProduct(x, *pair).v(*s) for x in (ANGLE, SQUARE))
                for pair, s in (((a, b), spins[:2]), ((c, d), spins[2:]))
            )
            total = [x + y for x, y in zip(a.get_momentum(), b.get_momentum())]
            return -left * right * (a.mass * c.mass / vev**2) / Propagator(125, 30).denominator(total)

    assert check_amplitude(Higgs(), feynman("eemm", exchange=["h"], wh=30))


@pytest.mark.parametrize(
    "name", ["u d~ > c s~", "g g > t t~", "g g > g g", "a z > w+ w-", "b z > t w-", "t > b w+"]
)
def test_what_is_printed_parses_back(name):
    parameters = (
        {**ORDER_ONE, **MIXING, **WIDTHS, "mt": 4} if " a " not in f" {name}" and "g" not in name else {}
    )
    process = sm.process(name, **parameters)
    report = check_amplitude(str(process.formula), process, digits=50)
    assert report and report.remarks == process.setup.notes


def test_a_formula_with_the_wrong_spins_or_colour_is_refused():
    with pytest.raises(InputError, match=r"column 1.*leg 3 has the doubled spin 2"):
        check_amplitude("<13>[24]", feynman("e- e+ > z z"))
    with pytest.raises(InputError, match=r"T\(1,2;3,4\)"):
        check_amplitude("[12]^2 <34>", feynman("g g > t t~"))


def test_an_energy_below_threshold_is_bad_input_and_no_dropped_mass():
    with pytest.raises(InputError, match="below threshold"):
        check_amplitude(QED, feynman("eemmQED"), p_in="0.01")


def test_a_square_without_its_average_gets_a_note():
    class Summed(Process):
        def __init__(self):
            self.legs = [Particle(mass) for mass in ("0.0005", "0.0005", "0.106", "0.106")]

        def amp(self, *spins):
            return formula.evaluate(self.legs, spins, e="0.31333")

        def amp2(self):
            return sum(abs(self.amp(*spins)) ** 2 for spins in itertools.product((-1, 1), repeat=4))

    formula = Formula(QED)
    report = check_amplitude(Summed, feynman("eemmQED"), angles=1)
    assert report and "amp2() is ours times 4 " in report.notes[-1]
