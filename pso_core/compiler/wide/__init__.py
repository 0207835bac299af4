"""Translates a Python function of one run into LLVM code for eight runs at once.

A number is *uniform*, the same in all runs, or *varying*, a vector. Where runs take different branches, each branch is
executed under a *mask* of the runs that take it. Array expressions become loops, with no array in between.

The rule: every run gets the bits that numba's code for one run would give it. Where that is not certain, the
translation raises `Unsupported`, and numba compiles the function instead.
"""


class Unsupported(Exception):
    """The function has no wide form."""


class Diverged(Exception):
    """Raised by a wide form that meets shapes which it cannot handle. Start its runs again with `widen=False`."""
