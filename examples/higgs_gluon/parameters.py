"""QCD with one massless quark, and a scalar that couples to gluons: L = -(1 + c h) GᵃGᵃ/4 + …

This folder has only the files that spinas-mp reads. Other programs also need UFO's object_library.py.
"""

from object_library import Parameter

ZERO = Parameter(name="ZERO", nature="internal", type="real", value="0")

aS = Parameter(name="aS", nature="external", type="real", value=0.118, lhablock="SMINPUTS", lhacode=[3])
MH = Parameter(name="MH", nature="external", type="real", value=125, lhablock="MASS", lhacode=[25])
WH = Parameter(name="WH", nature="external", type="real", value=0.004, lhablock="DECAY", lhacode=[25])
vev = Parameter(name="vev", nature="external", type="real", value=246, lhablock="HIGGS", lhacode=[1])

gs = Parameter(name="gs", nature="internal", type="real", value="cmath.sqrt(4*cmath.pi*aS)")
# What the loop of a heavy top quark leaves behind, in 1/GeV.
c = Parameter(name="c", nature="internal", type="real", value="-aS/(3*cmath.pi*vev)")
