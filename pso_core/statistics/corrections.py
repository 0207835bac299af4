"""Corrections of p-values for a family of tests."""

import numpy as np
from numpy.typing import ArrayLike

from pso_core.errors import UserError

_IN_STATSMODELS = {
    "bonferroni": "bonferroni",
    "hochberg": "simes-hochberg",
    "hommel": "hommel",
    "holland": "holm-sidak",
    "fdr_bh": "fdr_bh",
}
CORRECTIONS = ("holm", *_IN_STATSMODELS, "finner", "li", "none")
# Hommel's procedure takes time in the square of the family's size.
MAX_HOMMEL_TESTS = 20_000


def adjust_p_values(p_values: ArrayLike, method: str = "holm") -> np.ndarray:
    """Adjusted p-values, in the order given.

    The methods are holm, bonferroni, hochberg, hommel, holland, finner, li, fdr_bh and none.
    """
    if method not in CORRECTIONS:
        raise UserError(f"There is no correction {method!r}. Choose one of {', '.join(CORRECTIONS)}.")
    p = np.array(p_values, dtype=float)
    if p.ndim != 1 or not np.all((p >= 0) & (p <= 1)):
        raise UserError("The p-values to correct must be a flat list of numbers from 0 to 1.")
    if method == "none" or len(p) < 2:
        return p
    if method == "hommel" and len(p) > MAX_HOMMEL_TESTS:
        raise UserError(f"Hommel's correction takes up to {MAX_HOMMEL_TESTS:,} tests, not {len(p):,}. Use holm.")
    with np.errstate(divide="ignore"):  # log1p(-1), where a p-value is 1
        if method in ("holm", "finner"):
            return _step_down(p, method)
        if method == "li":
            return np.divide(p, p + (1 - p.max()), out=np.zeros_like(p), where=p > 0)
        from statsmodels.stats.multitest import multipletests

        return multipletests(p, method=_IN_STATSMODELS[method])[1]


def adjust_with_each_as_control(a: ArrayLike, b: ArrayLike, p_values: ArrayLike, method: str) -> np.ndarray:
    """[side, test]: the p-value of `a` against `b`, adjusted over all tests of that `a`, and over all of that `b`.

    These are the families of Demšar (2006) and García et al. (2010), with one algorithm as the control.
    """
    sides, p = np.array([a, b], dtype=object), np.array([p_values, p_values], dtype=float)
    for name in set(sides.ravel()):
        p[sides == name] = adjust_p_values(p[sides == name], method)
    return p


def _step_down(p: np.ndarray, method: str) -> np.ndarray:
    # statsmodels has Holm's method, but runs the garbage collector on every call: minutes, for a family per problem.
    order = np.argsort(p)
    place = np.arange(1, len(p) + 1)
    raised = p[order] * place[::-1] if method == "holm" else -np.expm1(len(p) / place * np.log1p(-p[order]))
    adjusted = np.empty_like(p)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(raised))
    return adjusted
