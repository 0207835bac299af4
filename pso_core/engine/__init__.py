"""Runs optimisers: the swarm loop, and the problem that any other optimiser is given."""

from pso_core.compiler import check_numba

check_numba()
