"""UFO models for tests: small ones written on the spot, and where the public ones are."""

import importlib.util
import os
from pathlib import Path

import pytest
from support import ROOT

HIGGS_GLUON = ROOT / "examples" / "higgs_gluon"
_PACKAGES = {"sm": "ufo_sm", "MSSM_SLHA2": "ufo_mssm"}


def public_model(name):
    """The folder or archive of a published model. Its package is located, and never imported."""
    if name in _PACKAGES:
        found = importlib.util.find_spec(_PACKAGES[name])
        if found is None:
            pytest.skip(f"the package {_PACKAGES[name]} is not installed")
        return found.submodule_search_locations[0]
    folders = filter(None, os.environ.get("SPINAS_MP_UFO_MODELS", "").split(os.pathsep))
    paths = (Path(folder) / (name + suffix) for folder in folders for suffix in ("", ".tgz", ".tar.gz"))
    found = next(filter(Path.exists, paths), None)
    if found is None:
        pytest.skip(f"SPINAS_MP_UFO_MODELS does not name a folder that holds {name}")
    return str(found)


class Toy:
    """The files of a model, in the layout that FeynRules writes. `files` holds their lines."""

    def __init__(self):
        self.files = {
            "parameters.py": ["ZERO = Parameter(name='ZERO', nature='internal', type='real', value='0.0')"],
            "particles.py": ["import parameters as Param", "import propagators as Prop"],
            "vertices.py": ["import particles as P", "import couplings as C", "import lorentz as L"],
            **{"couplings.py": [], "lorentz.py": []},
        }
        self._particles, self._inputs = {}, 0

    def add(self, file, *lines):
        self.files.setdefault(file, []).extend(lines)
        return self

    def external(self, name, value, block="inputs", code=None, kind="real"):
        self._inputs += 1
        place = f"lhablock={block!r}, lhacode=[{code or self._inputs}]"
        fields = f"name={name!r}, nature='external', type={kind!r}, value={value}, {place}"
        return self.add("parameters.py", f"{name} = Parameter({fields})")

    def internal(self, name, value, kind="real"):
        fields = f"name={name!r}, nature='internal', type={kind!r}, value={value!r}"
        return self.add("parameters.py", f"{name} = Parameter({fields})")

    def particle(self, name, pdg, spin=1, color=1, anti=None, mass="ZERO", width="ZERO", more=""):
        """`spin` is 2s + 1."""
        variable = f"p{len(self._particles)}"
        self._particles[name] = variable, spin
        fields = f"pdg_code={pdg}, name={name!r}, antiname={anti or name!r}, spin={spin}, color={color}"
        fields += f", mass=Param.{mass}, width=Param.{width}, charge=0, {more}"
        self.add("particles.py", f"{variable} = Particle({fields})")
        if anti:
            self._particles[anti] = f"anti_{variable}", spin
            self.add("particles.py", f"anti_{variable} = {variable}.anti()")
        return self

    def vertex(self, names, value, structure="1", color="1", order="NP"):
        """`value` is the coupling without its i."""
        n = len(self.files["couplings.py"]) + 1
        variables, spins = zip(*map(self._particles.get, names.split()))
        value = f"complex(0,1)*({value})"
        self.add("couplings.py", f"GC_{n} = Coupling(name='GC_{n}', value={value!r}, order={{{order!r}: 1}})")
        self.add("lorentz.py", f"L{n} = Lorentz(name='L{n}', spins={list(spins)}, structure={structure!r})")
        fields = f"name='V_{n}', particles=[P.{', P.'.join(variables)}], color=[{color!r}], lorentz=[L.L{n}]"
        return self.add("vertices.py", f"V_{n} = Vertex({fields}, couplings={{(0,0): C.GC_{n}}})")

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for name, lines in self.files.items():
            (folder / name).write_text("\n".join(lines) + "\n", "utf-8")
        return str(folder)


def scalars():
    """A scalar x of mass M, with the vertex x⁴ of strength k."""
    toy = Toy().external("k", "0.1").external("M", "3.", "MASS", 101).external("W", 0, "DECAY", 101)
    return toy.particle("x", 101, mass="M", width="W").vertex("x x x x", "k")
