"""Coupling orders, forbidden and required lines, polarised legs, and the bound on a point's cost."""

import pytest
from support import ORDER_ONE, close, general_point

import sm
from spinas_mp import InputError, evaluate_process, ldouble


def at_a_point(text):
    process = sm.process(text, method="feynman", **ORDER_ONE | {"mt": 3})
    process.set_momenta(general_point(9 if process.setup.incoming == 2 else None, process.setup.outgoing))
    return process


def adds_up(whole, *parts):
    tables = [[x for row in at_a_point(text).amplitudes() for x in row] for text in (whole, *parts)]
    floor = max(map(abs, tables[0])) * ldouble("1e-50")
    return all(max(map(abs, x)) > floor * 10**40 for x in tables) and all(
        abs(total - sum(rest)) < floor for total, *rest in zip(*tables)
    )


def test_exact_orders_add_up_to_the_amplitude(sixty_digits):
    assert adds_up("u u~ > u u~ d d~", *(f"u u~ > u u~ d d~ QED=={n}" for n in (0, 2, 4)))


@pytest.mark.parametrize(("line", "after"), [("z", "e- e+ a"), ("w+", "mu- vm~ u d~")])
def test_a_required_and_a_forbidden_s_channel_add_up_to_the_amplitude(line, after, sixty_digits):
    assert adds_up(f"e- e+ > {after}", f"e- e+ > {line} > {after}", f"e- e+ > {after} $$ {line}")


def test_an_s_channel_is_named_as_it_moves_towards_the_outgoing_legs(sixty_digits):
    assert adds_up("t > b e+ ve a", "t > w+ > b e+ ve a") and adds_up("t > b e+ ve a", "t > b e+ ve a $$ w-")


def test_a_forbidden_particle_leaves_the_other_diagrams(sixty_digits):
    assert set(at_a_point("e- e+ > e- e+ / z h").terms()) == {"s-channel a", "t-channel a"}


def test_squared_orders_add_up_to_the_square(sixty_digits):
    parts = [at_a_point(f"u u~ > u u~ g QED^2=={n}") for n in (0, 2, 4)]
    assert close(sum(x.amp2() for x in parts), at_a_point("u u~ > u u~ g").amp2(), 50)
    assert close(parts[0].amp2() + parts[1].amp2(), at_a_point("u u~ > u u~ g QED^2<=2").amp2(), 50)


def test_an_interference_has_proven_digits():
    process, point = sm.process("u u > u u QED^2==2", method="feynman"), general_point(500)
    estimated, proven = (evaluate_process(process, point, 30, backend=x).amp2 for x in ("gmpy2", "flint"))
    assert str(estimated) == str(proven) and proven.proven


@pytest.mark.parametrize("legs", ["e-{L} e+ > w+{0} w- z{T}", "u{R} u~ > t{+} t~ g{-}"])
def test_polarised_legs_pick_columns_of_the_whole_table(legs, sixty_digits):
    part, whole = at_a_point(legs), at_a_point(" ".join(x.partition("{")[0] for x in legs.split()))
    for helicities, square in zip(part.setup.helicities, part.squares()):
        assert close(square, whole.squares()[whole.setup.helicities[helicities]], 50)


def test_a_note_gives_the_orders_that_match_madgraph():
    assert any("QED<=0" in note for note in sm.process("u u~ > t t~ g", method="feynman").setup.notes)
    assert not sm.process("u u~ > t t~ g QED<=2", method="feynman").setup.notes


def test_a_process_past_the_bound_is_refused_with_its_estimate(monkeypatch):
    with pytest.raises(InputError, match="9 legs, and the limit is 8"):
        sm.process("e- e+ >" + " a" * 7, method="feynman")
    monkeypatch.setattr("spinas_mp.feynman.cost.MAX_MEGABYTES", 100)
    with pytest.raises(InputError, match=r"estimated \d+ million multiplications and \d+ MB.*100 MB"):
        sm.process("g g > t t~ g g g g", method="feynman")
