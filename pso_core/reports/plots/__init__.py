"""Plots. Each is a record of plain values that can draw itself, so its `repr` says whether it has changed."""
