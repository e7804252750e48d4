"""What eval prints for one point, as text or as JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..accuracy.processes import PointResult
from ..accuracy.result import Result
from ..amplitudes.setup import Setup, helicity_text


def _number(result: Result) -> dict[str, Any]:
    (part,) = result.parts
    extras = {"bound": part.bound, "lower": part.lower, "upper": part.upper}
    return {"amp2": part.text, **{key: value for key, value in extras.items() if value is not None}}


class PointReport(NamedTuple):
    """A result, and all that is said with it."""

    setup: Setup
    where: Mapping[str, Any]  # the flags that chose the point, or its number in a file
    digits: int
    fixed: Mapping[int, int]  # doubled helicities, by leg
    result: PointResult
    about: Mapping[str, Any]  # momenta that the flags do not show, or what a file's rounding means
    notes: list[str]

    def json(self) -> str:
        """One line. Numbers with digits to lose are strings."""
        amp2 = self.result.amp2
        each = [{"helicities": label, **_number(square)} for label, square in self.result.squares.items()]
        optional = {"fixed_helicities": self.fixed, "notes": self.notes, "helicities": each}
        return json.dumps(
            {
                "process": self.setup.name,
                **self.where,
                "method": self.setup.method,
                "digits": self.digits,
                **_number(amp2),
                "proven": amp2.proven,
                "working_digits": amp2.working_digits,
                "digits_lost": amp2.digits_lost,
                **self.about,
                **{key: value for key, value in optional.items() if value},
            }
        )

    def text(self) -> str:
        """A few lines, for a person."""
        amp2, about = self.result.amp2, self.about
        place = [f"{key} {x}" if isinstance(x, int) else f"{key} = {x}" for key, x in self.where.items()]
        place = place or ["rest"]  # of the one outgoing leg
        place += [f"helicity {h} on leg {leg}" for leg, h in self.fixed.items()]
        lines = [f"{self.setup.name} at {', '.join(place)} (method: {self.setup.method})"]
        lines += [f"  p{leg} = {' '.join(p)}" for leg, p in enumerate(about.get("momenta", ()), 1)]
        lines += [
            f"  {helicity_text(h)}  {x}" + f"  ({x.provenance})" * (x.bound is not None)
            for h, x in self.result.squares.items()
        ]
        lines += [f"{key} = {value}" for key, value in _number(amp2).items() if key != "bound"]
        lines.append(f"  ({amp2.provenance})")
        if "shift" in about:
            lines.append(
                f"  for the nearest exact point, a shift of at most {about['shift']} GeV; "
                f"the input supports about {about['supported_digits']} digits"
            )
        return "\n".join([*lines, *(f"  note: {note}" for note in self.notes)])
