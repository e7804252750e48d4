from object_library import Particle
from parameters import MH, WH, ZERO

g = Particle(pdg_code=21, name="g", antiname="g", spin=3, color=8, mass=ZERO, width=ZERO, charge=0)
h = Particle(pdg_code=25, name="h", antiname="h", spin=1, color=1, mass=MH, width=WH, charge=0)
u = Particle(pdg_code=2, name="u", antiname="u~", spin=2, color=3, mass=ZERO, width=ZERO, charge=2 / 3)
ubar = u.anti()
