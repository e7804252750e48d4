"""What the comparison of two methods catches. A plant has its own Higgs mass, so no cache keeps it."""

import shlex
from dataclasses import replace

import pytest
from gmpy2 import mpq

from sm import couplings
from sm.constructive import ConstructiveProcess
from sm.feynman import vertices
from spinas_mp.checks.agreement import agreement
from spinas_mp.numeric.context import working_bits
from spinas_mp.numeric.numbers import cdouble

FIVE_LEGS = ["validate", "e- e+ > w+ w- z", "--angles", 1]


def test_the_recursion_confirms_five_legs(cli):
    run = cli(*FIVE_LEGS, "u u~ > g a z", "--digits", 40)
    assert run.status == 0 and "2 of 2" in run.out and "generic spin state" in run.err


@pytest.mark.sweep
def test_the_recursion_confirms_six_legs(cli):
    run = cli("validate", "e- e+ > w+ w- z h", "u u~ > g g d d~", "--set", "mu=0", "--set", "md=0")
    assert run.status == 0 and "the states drawn cover" in run.err


def test_a_wrong_sign_in_a_three_point_coupling_is_caught_at_five_legs(cli, monkeypatch):
    monkeypatch.setitem(couplings._W_COUPLING, "a", "-e")
    assert cli(*FIVE_LEGS, "--set", "mh=131.1").status == 1


def test_a_wrong_sign_in_a_feynman_vertex_is_caught_at_five_legs(cli, monkeypatch):
    monkeypatch.setitem(vertices._MASS_TERMS, 1, -vertices._MASS_TERMS[1])  # the electron's, 1e-6 of the rest
    run = cli(*FIVE_LEGS, "--set", "mh=131.2", "--sqrt-s", 600)
    rerun = shlex.split(run.out.partition("  spinas-mp ")[2].splitlines()[0])
    assert run.status == cli(*rerun).status == 1


def test_a_wrong_colour_sum_is_caught_though_every_amplitude_agrees(cli, monkeypatch):
    def without_interference(process, spec, right=ConstructiveProcess.define):
        setup, formula = right(process, spec)
        (first, _), (_, second) = setup.colour_matrix
        return replace(setup, colour_matrix=((first, 0), (0, second))), formula

    monkeypatch.setattr(ConstructiveProcess, "define", without_interference)
    run = cli("validate", "g g > t t~", "--angles", 1)
    assert run.status == 1 and "in amp2, though every amplitude agrees" in run.out


@pytest.mark.sweep
def test_complex_masses_agree_by_both_methods(cli):
    widths = ["--width-scheme", "complex", "--set", "ww=2.1", "--set", "wz=2.5", "--angles", "1"]
    assert cli("validate", "e- e+ > mu- mu+", "u d~ > e+ ve a", *widths).status == 0


def test_where_the_recursion_does_not_apply_the_refusal_says_why(cli):
    run = cli(*FIVE_LEGS, "--set", "wh=1")
    assert run.status == 2 and "--width-scheme complex" in run.err


def test_noise_that_happens_not_to_shrink_is_no_miss():
    def noisy(point):
        bits = working_bits()
        return [[cdouble(1), cdouble(mpq(1, 2 ** (2 * bits if bits < 256 else bits)))]]

    assert agreement(noisy, lambda point: [[cdouble(1), cdouble(0)]], None, 30)[1] is None
