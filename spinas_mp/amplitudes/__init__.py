"""Processes: the paper's base class, formulas, and the protocol through which a model plugs in."""
