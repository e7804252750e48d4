"""An example of someone else's spinors, in plain NumPy doubles:

spinas-mp identities --implementation spinas_mp.testing.numpy_spinors:NumpySpinors
"""

from __future__ import annotations

from typing import Any

from ..errors import import_extra
from .implementation import OnShell

np = import_extra("numpy", "numpy")

EPSILON = np.array([[0, 1], [-1, 0]])


class NumpySpinors:
    """The least that the catalogue needs: `bits` and `spinor`."""

    bits = 53

    def half_angles(self, x: float, y: float, z: float) -> tuple[float, complex]:
        """cos θ/2 and e^{iφ} sin θ/2. Adding 0.0 removes a negative zero, which would turn φ by π."""
        theta, phi = np.arctan2(np.hypot(x, y), z + 0.0), np.arctan2(y + 0.0, x + 0.0)
        return np.cos(theta / 2), np.sin(theta / 2) * np.exp(1j * phi)

    def roots(self, energy: float, length: float, mass: float) -> tuple[float, float]:
        """√(E + p), and √(E - p) without the subtraction."""
        return np.sqrt(energy + length), mass / np.sqrt(energy + length)

    def right_angle(self, particle: OnShell) -> Any:
        """|p>, with a column for each spin: -1/2, then +1/2."""
        energy, x, y, z = map(float, particle.momentum)
        c, s = self.half_angles(x, y, z)
        large, small = self.roots(energy, np.linalg.norm([x, y, z]), float(particle.mass))
        return np.array([[large * c, -small * np.conj(s)], [large * s, small * c]])

    def spinor(self, particle: OnShell, kind: str, spin: int | None, lower: bool) -> Any:
        """Every spinor is |p>, conjugated or turned by ε."""
        spinors = self.right_angle(particle)
        if kind.endswith("square"):
            spinors = spinors.conj() @ EPSILON
        if kind in ("langle", "rsquare"):
            spinors = EPSILON @ spinors
        if lower:
            spinors = spinors @ -EPSILON
        return spinors[:, int(kind.endswith("square") if spin is None else spin > 0)]
