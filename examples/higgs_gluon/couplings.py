from object_library import Coupling

quark = Coupling(name="quark", value="complex(0,1)*gs", order={"QCD": 1})
ggg = Coupling(name="ggg", value="-gs", order={"QCD": 1})
gggg = Coupling(name="gggg", value="complex(0,1)*gs**2", order={"QCD": 2})

ggh = Coupling(name="ggh", value="complex(0,1)*c", order={"HIG": 1})
gggh = Coupling(name="gggh", value="-gs*c", order={"QCD": 1, "HIG": 1})
ggggh = Coupling(name="ggggh", value="complex(0,1)*gs**2*c", order={"QCD": 2, "HIG": 1})
