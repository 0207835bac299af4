"""Tunes one algorithm on some functions, and tests it on others. `docs/tuning.md` gives the method."""
