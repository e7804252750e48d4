"""The paper's tests of its classes. Each pairs a class's result with the same in index notation."""

from __future__ import annotations

from collections.abc import Iterator

from ..amplitudes.propagator import Propagator
from ..numeric.numbers import cdouble
from ..spinors.linear import UPPER, CMatrix, CVector
from .implementation import OwnSpinors
from .scene import NotOfferedError, Scene, square_matrix
from .tensors import Sized, scalar, value_of

Pairs = Iterator[tuple[Sized, Sized]]


def _own(scene: Scene) -> OwnSpinors:
    if not isinstance(scene.spinors, OwnSpinors):
        raise NotOfferedError("the classes of spinas-mp")
    return scene.spinors


def _value(scene: Scene, text: str) -> Sized:
    return value_of(text, scene)[frozenset()]


def _paired(scene: Scene, results: dict[str, object]) -> Pairs:
    for text, result in results.items():
        if isinstance(result, CMatrix):
            yield square_matrix(map(cdouble, result), 0), _value(scene, text)
        else:
            entries = result if isinstance(result, CVector) else [result]
            yield Sized(tuple((cdouble(x),) for x in entries), 0), _value(scene, text)


def vectors(scene: Scene) -> Pairs:
    """CVector's constructor, conjugate and products."""
    given = [_value(scene, text).entries for text in ("|i^->", "|j^+]", "pi p~j")]
    with _own(scene).working():
        v, w, m = CVector(*given[0]), CVector(*given[1]), CMatrix(*given[2])
        results = {"|i^->": v, "conj(|i^->)": v.get_conjugate(), "T(|i^->) |j^+]": v * w}
        results |= {"pi p~j |i^->": m * v, "T(T(|i^->) pi p~j)": v * m}
    return _paired(scene, results)


def matrices(scene: Scene) -> Pairs:
    """CMatrix's constructors and arithmetic."""
    given = _value(scene, "pi p~j").entries
    with _own(scene).working():
        m, n = CMatrix(*given), CMatrix(scene.given["i"].momentum, UPPER)
        results = {"pi p~j": m, "p~i": n, "det(pi p~j)": m.get_det(), "pi p~j + p~i": m + n}
        results |= {"pi p~j - p~i": m - n, "pi p~j p~i": m * n}
    return _paired(scene, results)


def particle(scene: Scene) -> Pairs:
    """Particle's mass, momentum and dot product."""
    with _own(scene).working():
        p, q = (_own(scene).particle(scene.given[leg]) for leg in "ij")
        results = {
            "mi": p.get_mass(),
            "pi.pj": p.dot(q),
            **dict(zip(("E", "px", "py", "pz"), p.get_momentum())),
        }
    return _paired(scene, results)


def propagator(scene: Scene) -> Pairs:
    """Propagator's denominator, at a width of 3 GeV."""
    i, j = (scene.given[leg] for leg in "ij")
    with _own(scene).working():
        result = Propagator(j.mass, 3).denominator(i.momentum)
    yield scalar(cdouble(result), 0), _value(scene, "pi.pi - mj mj - 3 I mj")
