"""The constructive amplitudes against Feynman rules: every helicity, with phases, in a random frame."""

import itertools
from random import Random

import pytest
from support import MIXING, ORDER_ONE, WIDTHS, close, general_point

import sm
from sm.model import STANDARD_MODEL
from sm.particles import PARTICLES
from spinas_mp import InputError, Point, evaluate_process, exact, ldouble
from spinas_mp.kinematics.sampling import uniform

FAMILIES = [
    *("e- e+ > mu- mu+", "u u~ > u u~", "u d~ > c s~", "e- ve~ > u~ d", "ve ve > ve ve"),
    *(
        "t t~ > h h",
        "t t~ > z h",
        "u d~ > w+ h",
        "b b~ > z z",
        "d d~ > w+ w-",
        "u s~ > w+ z",
        "ve ve~ > w+ w-",
    ),
    *("h h > h h", "z z > h h", "w+ w- > h h", "w+ w- > z h", "z z > z z", "z z > w+ w-", "w+ w- > w+ w-"),
    *("e- e+ > z a", "u d~ > w+ a", "e- ve~ > w- a", "t t~ > h a", "t b~ > w+ g", "c c~ > h g", "u u~ > z g"),
    *("w+ w- > z a", "w+ w- > h a", "e- e+ > a a", "u u~ > a g", "t t~ > g g", "w+ w- > a a", "g g > g g"),
]
MASSLESS = dict.fromkeys(("me", "mmu", "mtau", "mu", "md", "mc", "ms", "mt", "mb"), 0)


def assert_agree(name, seed=0, p_in=7, **options):
    ours, theirs = (sm.process(name, method=method, **options) for method in ("constructive", "feynman"))
    assert ours.setup.colour_structures == theirs.setup.colour_structures
    point = general_point(p_in, ours.setup.outgoing, seed)
    ours.set_momenta(point)
    theirs.set_momenta(point)
    noise = max(abs(x) for row in theirs.amplitudes() for x in row) * ldouble("1e-50")
    for x, y in zip(itertools.chain(*ours.amplitudes()), itertools.chain(*theirs.amplitudes()), strict=True):
        assert max(abs(x), abs(y)) <= noise or close(x, y, 40), name
    assert close(ours.amp2(), theirs.amp2(), 40)


def crossings(name, stride=1):
    a, b, _, c, d = (PARTICLES.get(word) for word in name.split())
    orders = list(dict.fromkeys(itertools.permutations((a, b, c.anti, d.anti))))
    return [f"{p} {q} > {r.anti} {s.anti}" for p, q, r, s in orders[::stride]]


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_in_every_order_of_its_legs(name, sixty_digits):
    for seed, crossed in enumerate(crossings(name)):
        assert_agree(crossed, seed, **ORDER_ONE, **MIXING)


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_with_massless_fermions(name, sixty_digits):
    for crossed in crossings(name, 7):
        assert_agree(crossed, **ORDER_ONE | MASSLESS, **MIXING)
        assert_agree(crossed, **ORDER_ONE | {"mu": 0, "mb": 0, "me": 0, "mh": 0}, **MIXING)


@pytest.mark.parametrize("scheme", ["timelike", "fixed"])
@pytest.mark.parametrize("name", [x for x in FAMILIES if not {"a", "g"} & set(x.split())])
def test_widths_without_photons_or_gluons(name, scheme, sixty_digits):
    for crossed in crossings(name, 5):
        assert_agree(crossed, width_scheme=scheme, **ORDER_ONE, **WIDTHS, **MIXING)


@pytest.mark.parametrize("name", FAMILIES)
def test_complex_masses(name, sixty_digits):
    stable = {PARTICLES[word].width for word in name.split() if word != ">"}
    widths = {key: width for key, width in WIDTHS.items() if key not in stable}
    assert_agree(name, width_scheme="complex", **ORDER_ONE, **widths, **MIXING)


def test_a_timelike_t_channel_gets_its_width(sixty_digits):
    heavy = ORDER_ONE | {"mt": 30, "mb": "0.1", "me": "0.1", "mw": 5}
    for seed in range(8):
        assert_agree("t b > b t", seed, 10, **heavy, **WIDTHS)
    assert "step(t)" in str(sm.process("t b > b t", **heavy, **WIDTHS).formula)


def test_a_lightlike_line_on_the_edge_of_a_decay_has_no_width():
    edge = Point.cascade(None, [(1, 0, "0.4"), (1, 2)])
    for method in ("constructive", "feynman"):
        process = sm.process("t > e+ ve b", method=method, me=0, ww=2)
        assert str(evaluate_process(process, edge, 12).amp2) == "2.87365014311e-01"


def test_a_width_beside_a_photon_is_pointed_out():
    for method in ("constructive", "feynman"):
        assert "gauge invariance" in sm.process("u d~ > w+ a", ww=2, method=method).setup.notes[0]
        assert not sm.process("u d~ > w+ a", wz=2, method=method).setup.notes


@pytest.mark.parametrize(
    "name",
    [
        "t > b w+",
        "h > z z",
        "h > w+ w-",
        "z > e- e+",
        "w- > u~ s",
        "h > b b~",
        "z > w+ w-",
        "t > b e+ ve",
        "h > e- e+ a",
    ],
)
def test_decays(name, sixty_digits):
    assert_agree(name, p_in=None, **ORDER_ONE | {"mt": 9, "mh": 30, "sw": "0.9", "mw": 3}, **MIXING)


@pytest.mark.parametrize(
    ("name", "exchange"),
    [("eemm", ["z", "h"]), ("WWWW", ["a"]), ("e- e+ > w+ w-", ["ve~"]), ("uudd", ["w-"])],
)
def test_exchange_selects_the_same_diagrams(name, exchange, sixty_digits):
    assert_agree(name, exchange=exchange, **ORDER_ONE)
    assert_agree("u u~ > u u~", qcd_only=True, **ORDER_ONE)


@pytest.mark.parametrize(
    "name",
    [
        *("e- e+ > e- e+ / z", "e- e+ > e- e+ $$ z a", "e- e+ > z > e- e+", "u d~ > w+ > w+ z"),
        *("u d~ > w+ z $$ w+", "u d~ > w+ z $$ w-", "t > w+ > b e+ ve", "h > e- > e- e+ z"),
        *("u u~ > u u~ QED==2", "u u~ > u u~ QCD>0", "u u~ > u u~ QED^2==4 QCD=0", "w+{0} w-{T} > z{+} z"),
    ],
)
def test_orders_channels_and_polarisations_select_the_same_diagrams(name, sixty_digits):
    assert_agree(name, p_in=7 if name.split()[1] != ">" else None, **ORDER_ONE | {"mt": 9, "mh": 30})


@pytest.mark.parametrize("name", ["u u~ > g g $$ g", "u d~ > w+ > w+ a", "u u~ > u u~ QED^2==2"])
def test_feynman_rules_take_over_where_a_formula_cannot_be_split(name):
    with pytest.raises(InputError, match="--method feynman"):
        sm.process(name, method="constructive")
    assert sm.process(name).setup.method == "feynman"


@pytest.mark.sweep
@pytest.mark.parametrize("part", range(8))
def test_every_process_at_random_parameters(part, sixty_digits):
    for seed, listing in list(enumerate(STANDARD_MODEL.processes()))[part::8]:
        rng = Random(seed)
        parameters = {
            name: uniform(rng, "0.3", "0.8" if name == "sw" else 2) for name in (*ORDER_ONE, *MIXING)
        }
        assert_agree(listing.process, seed, exact(9), **parameters)


@pytest.mark.sweep
def test_both_methods_know_the_same_processes():
    def outcome(name, method):
        try:
            return sm.process(name, method=method).name
        except InputError as error:
            return str(error)

    for a, b, c, d in itertools.combinations_with_replacement(PARTICLES.values(), 4):
        name = f"{a} {b} > {c.anti} {d.anti}"
        assert outcome(name, "constructive") == outcome(name, "feynman")
