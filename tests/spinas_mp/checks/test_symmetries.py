from pathlib import Path

import pytest
from ufo_models import HIGGS_GLUON, Toy, public_model

from spinas_mp.feynman.process import TheoryProcess


def scalar_qed(folder, seagull, *inputs):
    """A charged scalar. It is gauge invariant if `seagull` is 2 e²."""
    toy = Toy().external("e", "0.3").external("M", "3.", "MASS", 101).external("W", "0.5", "DECAY", 101)
    for name, value in inputs:
        toy.external(name, value)
    toy.particle("a", 22, spin=3).particle("x+", 101, anti="x-", mass="M", width="W")
    return (
        toy.vertex("a x+ x-", "e", "P(1,2) - P(1,3)")
        .vertex("a a x+ x-", seagull, "Metric(1,2)")
        .write(folder)
    )


def test_a_sound_model_keeps_every_symmetry(cli):
    run = cli("validate", "g g > h g", "u u > u u h", "g g > h", "--model", HIGGS_GLUON, "--digits", 50)
    assert run.status == 0 and "hold to 50 digits" in run.out
    assert all(x in run.out for x in ("Lorentz", "exchange of legs 3 and 4 (u)", "Ward identity of leg 4"))


def test_a_width_is_not_held_against_a_model(cli, tmp_path):
    run = cli("validate", "a a > x+ x-", "--model", scalar_qed(tmp_path / "model", "2*e**2"))
    assert run.status == 0 and "hold to 30 digits" in run.out and "W set to 0" in run.err


@pytest.mark.parametrize("seagull", ["e**2", "2*e**2*(1 + 10**-20)", "2*e**2*(1 + k/10**12)"])
def test_a_wrong_vertex_breaks_the_model_however_small_the_miss(seagull, cli, tmp_path):
    model = scalar_qed(tmp_path / "model", seagull, ("k", "0.70710678"))
    run = cli("validate", "a a > x+ x-", "--model", model)
    assert run.status == 1 and "the model is broken" in run.out and "Ward identity of leg 1" in run.out


@pytest.mark.parametrize(("seagull", "culprit"), [("4*e**2*k**2", "k"), ("(1.41421356*e)**2", "1.41421356")])
def test_a_model_may_be_only_as_exact_as_its_rounded_inputs(seagull, culprit, cli, tmp_path):
    model = scalar_qed(tmp_path / "model", seagull, ("k", "0.70710678"))
    run = cli("validate", "a a > x+ x-", "--model", model)
    assert run.status == 0 and f"such as {culprit}\n" in run.out and "only as exact as" in run.out


def test_amplitudes_that_ignore_fermi_statistics_are_caught(cli, monkeypatch):
    def first_diagram(process, momenta):
        return next(iter(process.compute_terms(momenta).values()))

    monkeypatch.setattr(TheoryProcess, "compute", first_diagram)
    run = cli("validate", "e- e- > e- e-", "--symmetries", "--angles", 1)
    assert run.status == 1 and "exchange of legs 3 and 4" in run.out.splitlines()[-1]


def test_complex_masses_keep_the_ward_identity(cli):
    arguments = ["--symmetries", "--width-scheme", "complex", "--set", "ww=2", "--digits", 50, "--angles", 1]
    run = cli("validate", "u d~ > e+ ve a", *arguments)
    assert run.status == 0 and "Ward identity of leg 5" in run.out and "set to 0" not in run.err


@pytest.mark.sweep
def test_the_mssm_is_as_exact_as_its_mixing_matrices(cli):
    run = cli("validate", "g g > t1 t1~", "--model", public_model("MSSM_SLHA2"))
    assert run.status == 0 and "such as RRu3x" in run.out


@pytest.mark.parametrize(
    ("formula", "status", "line"),
    [
        ("c (<23>^2 + [23]^2) Tr(2,3)", 0, "varied: aS, vev"),
        ("c (<23>^2 + [23]^2) Tr(2,3)*2", 1, "constant factor 2"),
        ("-0.118/(3 pi vev) * (<23>^2 + [23]^2)", 0, "aS = 0.118"),
    ],
)
def test_a_formula_in_the_names_of_a_ufo_model(formula, status, line, cli):
    Path("formula.txt").write_text(formula)
    run = cli("validate", "--formula", "formula.txt", "h > g g", "--model", HIGGS_GLUON)
    assert run.status == status and line in run.out
