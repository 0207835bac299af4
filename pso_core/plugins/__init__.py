"""Finds and loads variants and objective functions, built in or the user's. Nothing here needs numba."""
