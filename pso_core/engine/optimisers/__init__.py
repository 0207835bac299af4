"""Compiles an `optimize` function that is marked `@compiled`, and runs it."""
