"""Processes as people paste them from MadGraph."""

import pytest
from support import amp2_at, close, general_point

import sm
import spinas_mp
from spinas_mp import InputError, Leg, Point, ProcessSpec

EEMM = "e+ e- > mu+ mu-"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("generate e+ e- > mu+ mu-", EEMM),
        ("MG5_aMC>add process e+ e- > mu+ mu- @1  # Born", EEMM),
        ("-11 11 > -13 +13", EEMM),
        ("e+ e->mu+ mu-", EEMM),
        ("e+,e- -> mu+,mu-", EEMM),
        ("e+ e− → mu+ mu−", EEMM),
        ("u u~->z h", "u u~ > z h"),
        ("U U > U U", "u u > u u"),
        ("u u~ > T T~", "u u~ > t t~"),
        ("e+ e- > mu+ mu-/Z h", f"{EEMM} / z h"),
        ("e+ e- > mu+ mu- qed = 2 QCD<1", f"{EEMM} QED<=2 QCD<=0"),
        ("e+ e- > mu+ mu- QED==2 $$ z", f"{EEMM} $$ z QED==2"),
        ("e+ e- > mu+ mu- QED>1", f"{EEMM} QED>1"),
        ("e+ e- > z | 22 > mu+ mu-", "e+ e- > z | a > mu+ mu-"),
        ("e+ e- > w+{0}w- {+, -}", "e+ e- > w+{0} w-{+-}"),
    ],
)
def test_a_pasted_process_is_read_and_its_name_reads_back(text, name):
    assert sm.process(text).name == name == sm.process(name).name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("e+ e- > t t~, t > w+ b", r"decay chain.*'e\+ e- > w\+ b t~'"),
        ("e+ e- > t t~, (t > w+ b, w+ > e+ ve), t~ > w- b~", r"'e\+ e- > e\+ ve b w- b~'"),
        ("g g > t t~ [QCD]", "loops.*'g g > t t~'"),
        (f"{EEMM} $ z", r"event generator's cut.*'\$\$ z'"),
        ("u,U -> u,U", "CalcHEP.*'u~'"),
        ("u,D -> u,D", "CalcHEP.*'d~'"),
        (f"{EEMM} NP<=1", "no coupling order 'NP'"),
        (f"{EEMM} QED<=x", "written as in QED<=2"),
        (f"{EEMM} QED^2==-1", "0 or more"),
        (f"{EEMM} /", "names particles"),
        ("11 -11 > 13 -99", "PDG number '-99'"),
        ("e+ e- > z{A} h", r"no polarisation \{A\}"),
        ("e+ e- > a{0} z", r"no polarisation \{0\}"),
        ("e+ e- > ve{R} ve~", "no polarisation"),
        ("e+ e- > z{0 h", "cannot read the leg"),
        ("p p > t t~", "5 process.*g g > t t~; u u~ > t t~"),
        ("p p > h h h ve", "none of the processes"),
        ("z > z", "not a process"),
        ("e+ e- > " + "a " * 600, "limit is 1000"),
    ],
)
def test_what_is_not_one_tree_process_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        sm.process(text)


@pytest.mark.parametrize("method", ["constructive", "feynman"])
@pytest.mark.parametrize(
    ("text", "plain", "options"),
    [
        (f"{EEMM} / z", EEMM, {"exchange": "a,h"}),
        (f"{EEMM} $$ z", EEMM, {"exchange": "a,h"}),
        ("e+ e- > z > mu+ mu-", EEMM, {"exchange": "z"}),
        ("e+ e- > z | a > mu+ mu-", EEMM, {"exchange": "z,a"}),
        ("e+ e- > ve ve~ $$ z", "e+ e- > ve ve~", {"exchange": "w+"}),
        ("e+ e- > ve ve~ $$ w+ w-", "e+ e- > ve ve~", {}),
        ("e+ e- > z > e+ e-", EEMM, {"exchange": "z", "mmu": "0.0005"}),
        ("u u~ > d d~ QED=0", "u u~ > d d~", {"qcd_only": True}),
        ("u u~ > d d~ QED==2", "u u~ > d d~", {"gs": 0}),
    ],
)
def test_a_choice_of_diagrams_keeps_those_that_madgraph_keeps(text, plain, options, method, sixty_digits):
    chosen, point = sm.process(text, method=method), general_point(60)
    assert close(amp2_at(chosen, point), amp2_at(sm.process(plain, **options), point), 45)
    assert any("gauge invariance" in note for note in chosen.setup.notes) == ("QED" not in text)


@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_polarisations_are_helicities_in_the_frame_of_the_momenta(method, sixty_digits):
    point, plain = general_point(200), sm.process("e+ e- > w+ w-")
    wanted = sum(amp2_at(plain, point, helicities={2: -1, 3: 0, 4: h}) for h in (-2, 2))
    assert close(amp2_at(sm.process("e+ e-{L} > w+{0} w-{T}", method=method), point), wanted, 50)


def test_polarised_identical_legs_add_up_to_the_whole(sixty_digits):
    def total(final):
        process = sm.process(f"e+ e- > {final}")
        return sum(amp2_at(process, Point.centre_of_momentum(200, cos)) for cos in ("0.3", "-0.3"))

    assert close(total("z{0} z{0}") + total("z{0} z{T}") + total("z{T} z{T}"), total("z z"), 50)


def test_labels_stand_for_each_subprocess_that_exists(cli):
    found = [spec.process for spec in ProcessSpec("p p > l+ vl").subprocesses()]
    assert found == [
        f"{quarks} > {leptons}" for quarks in ("u d~", "c s~") for leptons in ("e+ ve", "mu+ vm")
    ]
    listed = [line[:20].strip() for line in cli("list", "e+ e- > j j").out.splitlines()]
    assert listed == [f"e+ e- > {q} {q}~" for q in "ucds"]
    assert "u d~ > w+ g g QED<=1\n" in cli("list", "p p > w+ j j QED=1").out


@pytest.mark.parametrize("command", ["eval --p-in 50 --cos 0", "show", "list", "validate --angles 1"])
def test_a_process_may_start_with_a_negative_number(cli, command):
    run = cli(*command.split(), "-11 11 > -13 13")
    assert run.status == 0 and "e+ e- > mu+ mu-" in run.out


def test_list_takes_numbers_and_capitals(cli):
    assert cli("list", "11 -11 >").out == cli("list", "E- E+ >").out == cli("list", "e- e+ >").out != ""


def test_options_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="only one"):
        sm.process("u u~ > d d~", qcd_only=True, max_qed=2)
    with pytest.raises(InputError, match="no restrictions"):
        spinas_mp.process(EEMM, restrict="massless")
    with pytest.raises(InputError, match="no such UFO folder"):
        spinas_mp.process(EEMM, model="./nowhere")


@pytest.mark.parametrize("mass", [0, 1.5, "80.4"])
def test_a_leg_takes_any_number_as_its_mass(mass):
    assert Leg("G", mass, 4).helicities == ((-4, -2, 0, 2, 4) if mass else (-4, 4))
