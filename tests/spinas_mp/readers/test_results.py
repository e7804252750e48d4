"""What a back end prints."""

from spinas_mp.readers.results import read_results


def results_from(tmp_path, content):
    (tmp_path / "results").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_results(tmp_path / "results")


def test_amplitudes_keep_their_phase(tmp_path):
    claims = results_from(tmp_path, "id,amp2,re[1 -1],im[1 -1]\na,0.0250,3,-4\nb,0x1.8p0,nan,0\n")
    key = (1, -1), ""
    assert (claims["a"].amplitudes, claims["a"].squares) == ({key: (3, -4)}, {key: 25})
    assert (claims["b"].amplitudes, claims["b"].squares) == ({key: None}, {key: None})
