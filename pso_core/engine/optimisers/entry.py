"""Calls a compiled `optimize`. This file is a template: `linking.py` has a copy compiled for each, with its names."""

from typing import Any

open_problem: Any = None
optimize: Any = None


def entry(address: int, rng: Any, arguments: tuple[Any, ...]) -> None:
    optimize(open_problem(address), rng, *arguments)
