"""A table as C++, Fortran, CSV or NumPy arrays."""
