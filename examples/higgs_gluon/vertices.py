import couplings as C
import lorentz as L
from object_library import Vertex
from particles import g, h, u, ubar

pairs = ["f(1,2,-1)*f(3,4,-1)", "f(1,3,-1)*f(2,4,-1)", "f(1,4,-1)*f(2,3,-1)"]

# A name, the particles, the colour and Lorentz structures, and a coupling for each pair of those.
Vertex("uug", [ubar, u, g], ["T(3,2,1)"], [L.FFV], {(0, 0): C.quark})
Vertex("ggg", [g, g, g], ["f(1,2,3)"], [L.VVV], {(0, 0): C.ggg})
Vertex(
    "gggg", [g, g, g, g], pairs, [L.VVVV2, L.VVVV3, L.VVVV4], {(0, 0): C.gggg, (1, 1): C.gggg, (2, 2): C.gggg}
)

Vertex("ggh", [g, g, h], ["Identity(1,2)"], [L.VVS], {(0, 0): C.ggh})
Vertex("gggh", [g, g, g, h], ["f(1,2,3)"], [L.VVVS], {(0, 0): C.gggh})
Vertex(
    "ggggh",
    [g, g, g, g, h],
    pairs,
    [L.VVVVS2, L.VVVVS3, L.VVVVS4],
    {(0, 0): C.ggggh, (1, 1): C.ggggh, (2, 2): C.ggggh},
)
