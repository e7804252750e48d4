from object_library import CouplingOrder

QCD = CouplingOrder(name="QCD", expansion_order=99, hierarchy=1)
HIG = CouplingOrder(name="HIG", expansion_order=1, hierarchy=2)
