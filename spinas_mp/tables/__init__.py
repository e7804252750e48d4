"""Golden tables: write, verify, export, and grade a back end against them."""
