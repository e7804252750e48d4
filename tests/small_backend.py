"""A small back end in double precision, written without spinas-mp, in which bugs can be planted by name.

It has two fermion lines joined by a photon and a Z, one of them massless, and longitudinal WW scattering.
"""

import cmath
import itertools
import math
import struct

# Charge, weak isospin and colours.
FERMIONS = {"e": (-1, -0.5, 1), "mu": (-1, -0.5, 1), "ta": (-1, -0.5, 1), "u": (2 / 3, 0.5, 3)}


def as_float(x):
    return struct.unpack("f", struct.pack("f", x))[0]


def dot(a, b):
    return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]


def spinor(p, mass, h, anti):
    """The left and right halves of u or v, as in HELAS."""
    theta, phi = math.atan2(math.hypot(p[1], p[2]), p[3]), math.atan2(p[2], p[1])
    c, s = math.cos(theta / 2), math.sin(theta / 2) * cmath.exp(1j * phi)
    chi = (c, s) if (h > 0) != anti else (-s.conjugate(), c)
    large = math.sqrt(p[0] + math.sqrt((p[0] - mass) * (p[0] + mass)))
    omega = {1: large, -1: mass / large}
    left, right = (-h * omega[h], h * omega[-h]) if anti else (omega[-h], omega[h])
    return [left * x for x in chi], [right * x for x in chi]


def current(bar, ket, couplings):
    total = [0j] * 4
    for (a, b), (c, d), coupling, sign in zip(bar, ket, couplings, (-1, 1)):
        a, b = coupling * a.conjugate(), coupling * b.conjugate()
        parts = a * c + b * d, sign * (a * d + b * c), sign * 1j * (b * c - a * d), sign * (a * c - b * d)
        total = [x + y for x, y in zip(total, parts)]
    return total


class FourFermions:
    """f f~ > f' f'~ and f f > f f, for the process and the parameters of a table."""

    def __init__(self, table, *bugs):
        self.bugs, self.names = bugs, table["process"].replace(">", "").split()
        self.fixed_width = (table["options"]["width_scheme"] == "fixed") != ("other width scheme" in bugs)
        inputs = {name: float(x) for name, x in table["parameters"]["inputs"].items()}
        self.masses = [0.0 if "no mass" in bugs else float(x) for x in table["masses"]]
        self.e, self.sw = self.step("float e", inputs["e"]), inputs["sw"]
        self.cw = self.step("float cw", math.sqrt(1 - self.sw**2))
        self.mz = self.step("float mz", (80.379 if "other mw" in bugs else inputs["mw"]) / self.cw)
        self.wz = 0 if "no width" in bugs else inputs["wz"]
        self.flavours = [FERMIONS[name.strip("+-~")] for name in self.names]

    def step(self, bug, x):
        return as_float(x) if bug in self.bugs else x

    def couplings(self, leg, boson):
        charge, isospin, _ = self.flavours[leg]
        charge = self.step("float charge", charge)
        if boson == "a":
            return self.e * charge, self.e * charge
        left, right = (self.e * (x - charge * self.sw**2) / (self.sw * self.cw) for x in (isospin, 0))
        return (left, left) if "vector-like z" in self.bugs else (left, right)

    def denominator(self, boson, q2):
        q2 = self.step("float q2", q2)
        if boson == "a" or "massless z" in self.bugs:
            return q2
        if "running width" in self.bugs:
            return q2 - self.mz**2 + 1j * max(q2, 0) * self.wz / self.mz
        return q2 - self.mz**2 + 1j * self.mz * self.wz * (q2 > 0 or self.fixed_width)

    def channels(self):
        """The name, the sign, and each line's barred and plain leg."""
        if self.names[0] == self.names[1]:
            return [("t", 1, (2, 0), (3, 1)), ("u", -1, (3, 0), (2, 1))]
        return [("s", 1, (1, 0), (2, 3)), ("t", -1, (2, 0), (1, 3))][: 1 + (self.names[0] == self.names[2])]

    def amplitude(self, p, helicities):
        anti = [name[-1] in "+~" for name in self.names]
        waves, total = list(map(spinor, p, self.masses, helicities, anti)), 0
        for (channel, sign, *lines), boson in itertools.product(self.channels(), "az"):
            q2 = dot(*[[a + (b if channel == "s" else -b) for a, b in zip(p[0], p[lines[0][0]])]] * 2)
            currents = (current(waves[i], waves[j], self.couplings(i, boson)) for i, j in lines)
            sign = 1 if "no fermi sign" in self.bugs else sign
            weights = {"no": 0, "minus": -1, "twice": 2}
            sign *= math.prod(x for bug, x in weights.items() if f"{bug} {channel} {boson}" in self.bugs)
            total += sign * dot(*currents) / self.denominator(boson, q2)
        total = complex(self.step("float amplitude", total.real), total.imag)
        total *= -1 if "one sign" in self.bugs and helicities == (-1, 1, 1, 1) else 1
        return total.conjugate() if "conjugated" in self.bugs else total

    def amplitudes(self, point):
        p = [list(map(float, row)) for row in point["momenta"]]
        p = [p[0], p[1], p[3], p[2]] if "swapped momenta" in self.bugs else p
        flip = (1, 1, -1, -1) if "all-incoming labels" in self.bugs else (1, 1, 1, 1)
        labels = itertools.product((-1, 1), repeat=4)
        return {h: self.amplitude(p, tuple(x * y for x, y in zip(h, flip))) for h in labels}

    def result(self, point):
        amplitudes, colours = self.amplitudes(point), self.flavours[0][2]
        divisors = {"spins": 4, "colours": colours**2, "symmetry": 1 + (self.names[2] == self.names[3])}
        divisor = math.prod(x for name, x in divisors.items() if f"no {name}" not in self.bugs)
        amp2 = self.step("float result", sum(abs(x) ** 2 for x in amplitudes.values()) * colours / divisor)
        each = [{"helicities": h, "amp": [x.real, x.imag]} for h, x in amplitudes.items()]
        return {
            "id": point["id"],
            "amp2": f"{amp2:g}" if "printed short" in self.bugs else amp2,
            "helicities": each if "helicities" in point else [],
        }


class LongitudinalWW:
    """w+ w- > w+ w- from Feynman rules, whose terms grow as E⁴ and cancel."""

    def __init__(self, table, *bugs):
        self.bugs, values = bugs, {**table["parameters"]["inputs"], **table["parameters"]["derived"]}
        self.e, self.sw, self.cw, self.mw, self.mz, self.mh = (
            float(values[name]) for name in ("e", "sw", "cw", "mw", "mz", "mh")
        )
        self.mh = 125.09 if "other mh" in bugs else self.mh

    def leg(self, p, sign):
        size = math.hypot(*p[1:])
        return [sign * x for x in p], [size / self.mw, *(x * p[0] / (self.mw * size) for x in p[1:])]

    def channel(self, a, b, c, d):
        def triple(first, second):
            (k, x), (q, y) = first, second
            return [dot(x, y) * (k[m] - q[m]) + 2 * dot(q, x) * y[m] - 2 * dot(k, y) * x[m] for m in range(4)]

        g2, q2 = (self.e / self.sw) ** 2, 2 * self.mw**2 + 2 * dot(a[0], b[0])
        paired, crossed = dot(a[1], b[1]) * dot(c[1], d[1]), dot(a[1], c[1]) * dot(b[1], d[1])
        vectors = dot(triple(a, b), triple(c, d)) * (self.e**2 / q2 + g2 * self.cw**2 / (q2 - self.mz**2))
        higgs = g2 * self.mw**2 * paired / (q2 - self.mh**2) * ("no higgs" not in self.bugs)
        return vectors - higgs + g2 * (crossed - paired) * ("no contact" not in self.bugs)

    def result(self, point):
        a, b, c, d = (self.leg(list(map(float, p)), s) for p, s in zip(point["momenta"], (1, 1, -1, -1)))
        return {"id": point["id"], "amp2": (self.channel(a, b, d, c) + self.channel(a, c, d, b)) ** 2}
