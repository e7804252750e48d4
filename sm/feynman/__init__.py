"""The independent check: Dirac spinors, polarisation vectors and unitary-gauge Feynman rules.

The amplitude is a recursion over off-shell currents, for any number of legs. It shares only the numbers
and the input parameters with the constructive amplitudes.
"""
