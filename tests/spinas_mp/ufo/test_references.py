"""Squared amplitudes of public models, against MadGraph's."""

import json
import warnings

import pytest
from support import SHARED, close, shared
from ufo_models import public_model

import spinas_mp
from spinas_mp import Point, precision

_FILE = SHARED / "models" / "references.jsonl"
_ROWS = [json.loads(line) for line in _FILE.read_text().splitlines()] if _FILE.exists() else []


def _case(row):
    slow = len(row["pdg"]) > 5 or row["model"].startswith("SMEFT")
    return pytest.param(row, id=f"{row['model']}: {row['process']}", marks=[pytest.mark.sweep] * slow)


@pytest.mark.parametrize("row", [_case(row) for row in _ROWS if row["width_scheme"] == "fixed"])
def test_amp2_is_madgraphs(row):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # on the entries of the card that are not inputs
        process = spinas_mp.process(
            row["process"],
            model=public_model(row["model"]),
            restrict=row["restriction"],
            card=row["card"] and shared(row["card"]),
            width_scheme="fixed",
        )
    setup = process.setup
    with precision(30, backend="gmpy2"):
        for point in row["points"]:
            process.set_momenta(Point.projected(point["momenta"], setup.masses, incoming=setup.incoming))
            assert close(process.amp2(), point["amp2"], 10)
