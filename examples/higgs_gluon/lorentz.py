from object_library import Lorentz

two = "P(-1,1)*P(-1,2)*Metric(1,2) - P(1,2)*P(2,1)"
three = "Metric(1,2)*(P(3,1) - P(3,2)) + Metric(2,3)*(P(1,2) - P(1,3)) + Metric(3,1)*(P(2,3) - P(2,1))"
# By the gluon that shares a structure constant with the first.
with_2 = "Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)"
with_3 = "Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)"
with_4 = "Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)"

FFV = Lorentz(name="FFV", spins=[2, 2, 3], structure="Gamma(3,2,1)")
VVV = Lorentz(name="VVV", spins=[3, 3, 3], structure=three)
VVVV2 = Lorentz(name="VVVV2", spins=[3, 3, 3, 3], structure=with_2)
VVVV3 = Lorentz(name="VVVV3", spins=[3, 3, 3, 3], structure=with_3)
VVVV4 = Lorentz(name="VVVV4", spins=[3, 3, 3, 3], structure=with_4)

VVS = Lorentz(name="VVS", spins=[3, 3, 1], structure=two)
VVVS = Lorentz(name="VVVS", spins=[3, 3, 3, 1], structure=three)
VVVVS2 = Lorentz(name="VVVVS2", spins=[3, 3, 3, 3, 1], structure=with_2)
VVVVS3 = Lorentz(name="VVVVS3", spins=[3, 3, 3, 3, 1], structure=with_3)
VVVVS4 = Lorentz(name="VVVVS4", spins=[3, 3, 3, 3, 1], structure=with_4)
