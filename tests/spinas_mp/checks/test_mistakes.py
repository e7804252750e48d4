import pytest
from support import close, general_point

import sm
from spinas_mp import InputError
from spinas_mp.checks import mistakes
from spinas_mp.checks.causes import Cause, confirmed
from spinas_mp.checks.variants import Flipped, Reordered, Reweighted

pytestmark = pytest.mark.usefixtures("sixty_digits")


def at_a_point(process):
    process.set_momenta(general_point(300, process.setup.outgoing))
    return process


def test_only_a_cause_that_mends_the_check_is_reported():
    def passes(trial):
        if trial == 1:
            raise InputError("this guess leaves no diagram")
        return trial % 2

    causes = [Cause("guess", str(n), n) for n in range(8)]
    assert [x.trial for x in confirmed(causes, passes, most=6)] == [3, 5]


@pytest.mark.parametrize(
    ("name", "order", "other"),
    [("u g > z u", (2, 1, 4, 3), "g u > u z"), ("g g > g g", (1, 2, 4, 3), "g g > g g")],
)
def test_a_reordered_process_is_the_one_with_its_legs_in_that_order(name, order, other):
    got, wanted = at_a_point(Reordered(sm.process(name), order)), at_a_point(sm.process(other))
    label = next(h for h, x in zip(wanted.setup.helicities, wanted.squares()) if x > 1e-3)
    assert got.name == other and got.amp(*label).keys() == wanted.amp(*label).keys()
    assert all(close(abs(x), abs(wanted.amp(*label)[colour]), 50) for colour, x in got.amp(*label).items())


def test_flipped_labels_move_each_square_to_the_opposite_helicity():
    right = at_a_point(sm.process("e- e+ > z h"))
    assert abs(at_a_point(Flipped(right, [1, 3])).amp(1, 1, 2, 0)) == abs(right.amp(-1, 1, -2, 0))


def test_a_diagram_of_weight_zero_is_left_out():
    without = at_a_point(Reweighted(sm.process("e- e+ > mu- mu+"), {"s-channel z": 0}))
    assert close(without.amp2(), at_a_point(sm.process("e- e+ > mu- mu+", exchange=["a", "h"])).amp2(), 50)


def test_single_swaps_are_tried_first():
    texts = [x.text for x in mistakes.swapped_legs(sm.process("e- e+ > z h").setup)]
    assert texts[0] == 'it is "e- e+ > h z": legs 3 and 4 are swapped' and len(texts) == 3
