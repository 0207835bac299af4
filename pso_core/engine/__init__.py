"""Runs optimisers. Importing this package loads nothing; its compiled modules load numba."""

LANES = 8  # runs that fly side by side, one in each lane of a vector register
