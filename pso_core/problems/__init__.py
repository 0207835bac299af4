"""Objective functions, and where their optima lie."""
