"""From a bracket expression to straight-line code."""
