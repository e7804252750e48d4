"""The constructive amplitudes, one module for each family.

All legs come in. Of a fermion line, leg 1 is the antifermion and leg 2 the fermion. A massive vector's
polarisation is <i|σ|i]/(√2 m), and <1|σ|2]·<3|σ|4] = 2 <13>[42] turns every product of them into brackets.
"""
