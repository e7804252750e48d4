"""What a back end prints."""

import pytest
from gmpy2 import mpq

from spinas_mp import InputError
from spinas_mp.readers.results import read_results


def results_from(tmp_path, content):
    (tmp_path / "results").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_results(tmp_path / "results")


def test_amplitudes_keep_their_phase(tmp_path):
    claims = results_from(tmp_path, "id,amp2,re[1 -1],im[1 -1]\na,0.0250,3,-4\nb,0x1.8p0,nan,0\n")
    key = (1, -1), ""
    assert (claims["a"].amplitudes, claims["a"].squares) == ({key: (3, -4)}, {key: 25})
    assert (claims["b"].amplitudes, claims["b"].squares) == ({key: None}, {key: None})


@pytest.mark.parametrize(
    "content",
    [
        "{2.5`16.*^-3, 4.`}",
        "array([2.5e-03,\n       4.0e+00])",
        "[0.0025 4.    ]",
        "[np.float64(0.0025), np.float64(4.0)]",
        "# my run\namp2\n0.0025\n\n4\n",
        "{'1': np.float64(0.0025), '2': 4.}",
        '<|"2" -> 4., "1" -> 2.5*^-3|>',
        "id,amp2\n1,np.float64(0.0025)\n2,4`",
        " Matrix element =   2.5E-003  GeV^  0\n ---\n Matrix element =   4.0  GeV^  0\n",
    ],
)
def test_pasted_results_count_from_one(content, tmp_path):
    assert {key: x.amp2 for key, x in results_from(tmp_path, content).items()} == {"1": mpq(1, 400), "2": 4}


@pytest.mark.parametrize("content", ["1 0.5\n2 0.7", "[[1, 0.5], [2, 0.7]]", "0,5\n0,7", "{'a': 1, 'a': 2}"])
def test_values_that_may_be_ids_are_not_taken_for_results(content, tmp_path):
    with pytest.raises(InputError):
        results_from(tmp_path, content)


def test_results_in_arrays(tmp_path):
    numpy = pytest.importorskip("numpy")
    numpy.save(tmp_path / "a.npy", [0.1, numpy.nan])
    assert {key: x.amp2 for key, x in read_results(tmp_path / "a.npy").items()} == {
        "1": mpq(1, 10),
        "2": None,
    }
    numpy.savez(tmp_path / "b.npz", id=["x"], amp2=[25], helicities=[[1, -1]], amplitudes=[[3 - 4j]])
    assert read_results(tmp_path / "b.npz")["x"].amplitudes == {((1, -1), ""): (3, -4)}
    numpy.save(tmp_path / "c.npy", [[1, 0.5], [2, 0.7]])
    with pytest.raises(InputError, match="one value for each point"):
        read_results(tmp_path / "c.npy")


@pytest.mark.parametrize("cell", ['"1,234.5"', "(4.5)", "4.5-", "about 3"])
def test_digits_that_cannot_be_read_are_not_blamed_on_the_back_end(cell, tmp_path):
    with pytest.raises(InputError, match=r"record 1: .* is not a number"):
        results_from(tmp_path, f"id,amp2\na,{cell}\n")


def test_half_an_amplitude_is_no_amplitude(tmp_path):
    claims = results_from(tmp_path, "id,amp2,re[0],im[0]\n,GeV^-2,,\na,1,3,\nb,1.#INF,,\n")
    assert claims == {"a": (1, {((0,), ""): None}, {((0,), ""): None}), "b": (None, {}, {})}


def test_json_as_a_loop_prints_it(tmp_path):
    assert results_from(tmp_path, '```json\n// run 7\n[{"id": "a", "amp2": 2},\n]\n```')["a"].amp2 == 2


def test_ids_and_titles_are_not_taken_for_numbers(tmp_path):
    claims = results_from(tmp_path, "me = 0.000511\nid,amp2\np250_seed0_8,1\np250_seed0_16,2\n1f,3\n")
    assert list(claims) == ["p250_seed0_8", "p250_seed0_16", "1f"]
