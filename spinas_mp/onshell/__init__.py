"""Amplitudes from their poles: residues, and the recursion."""
