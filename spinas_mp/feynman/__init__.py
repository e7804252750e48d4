"""One engine for any table of vertices: a recursion over off-shell currents, in unitary gauge."""
