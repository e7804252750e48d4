"""Four-momenta, Lorentz transformations, exact phase-space points and on-shell projection."""
