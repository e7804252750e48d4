"""The independent check: the Standard Model's table of vertices, for the Feynman engine.

It shares only the particles and the input parameters with the constructive amplitudes.
"""
