"""The angles of the CKM matrix, from the other ways in which cards give it. The matrix is always unitary."""

from __future__ import annotations

from collections.abc import Mapping

from spinas_mp.errors import InputError
from spinas_mp.numeric.elementary import FUNCTIONS
from spinas_mp.numeric.numbers import Exact, exact, sqrt

ANGLES = ("theta12", "theta13", "theta23", "delta")
WOLFENSTEIN = ("lamws", "aws", "rhows", "etaws")  # λ, A, ρ, η, under MadGraph's names
APEX = ("rhobar", "etabar")  # ρ̄ and η̄, in place of ρ and η
ENTRIES = ("vud", "vus", "vcb", "vub", "imvub")  # in the standard phase convention; vus counts before vud

_I = exact(1j)


def angles_from(stated: Mapping[str, Exact]) -> dict[str, Exact]:
    """The standard angles, in radians, if Wolfenstein's parameters or entries of the matrix are stated."""
    wolfenstein, entries = (stated.keys() & names for names in ({*WOLFENSTEIN, *APEX}, set(ENTRIES)))
    if not wolfenstein and not entries:
        return {}
    clash = (
        (wolfenstein, entries) if entries else (wolfenstein & set(WOLFENSTEIN[2:]), wolfenstein & set(APEX))
    )
    if all(clash):
        raise InputError(f"{min(clash[0])} and {min(clash[1])} give the CKM matrix in two ways; use one")
    values = {name: stated.get(name, exact(0)) for name in (*WOLFENSTEIN, *APEX, *ENTRIES)}
    s12, s23, corner = _from_entries(values, "vus" in stated) if entries else _from_wolfenstein(values)
    sines = {"theta12": s12, "theta13": abs(corner), "theta23": s23}
    angles = {name: FUNCTIONS["asin"](_sine(sine, name)) for name, sine in sines.items()}
    return {**angles, "delta": FUNCTIONS["arg"](corner) if corner else exact(0)}


def _sine(value: Exact, angle: str) -> Exact:
    if not -1 <= value <= 1:
        raise InputError(f"no unitary CKM matrix has these parameters: the sine of {angle} would exceed 1")
    return value


def _from_wolfenstein(values: Mapping[str, Exact]) -> tuple[Exact, Exact, Exact]:
    """sin θ12, sin θ23 and sin θ13 e^{iδ}."""
    s12 = _sine(values["lamws"], "theta12")
    s23 = _sine(values["aws"] * s12**2, "theta23")
    point, apex = values["rhows"] + _I * values["etaws"], values["rhobar"] + _I * values["etabar"]
    if apex:  # ρ̄ + iη̄ = -Vud Vub*/(Vcd Vcb*), to all orders in λ
        point = apex * sqrt(1 - s23**2) / (sqrt(1 - s12**2) * (1 - s23**2 * apex))
    return s12, s23, s12 * s23 * point


def _from_entries(values: Mapping[str, Exact], has_vus: bool) -> tuple[Exact, Exact, Exact]:
    corner = values["vub"] - _I * values["imvub"]
    c13 = sqrt(1 - _sine(abs(corner), "theta13") ** 2)
    s12 = values["vus"] / c13
    if not has_vus and values["vud"]:
        s12 = sqrt(1 - _sine(values["vud"] / c13, "theta12") ** 2)
    return s12, values["vcb"] / c13, corner
