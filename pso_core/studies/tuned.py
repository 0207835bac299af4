"""Parameter values that `pso tune` found on the BBOB functions, in a study of any functions."""

import numpy as np

from pso_core.errors import UserError
from pso_core.problems.bbob import SUITE
from pso_core.problems.boxes import Bounds, ends
from pso_core.studies.records import Parameters, StudyFile
from pso_core.wording import listing


def _widths(bounds: Bounds) -> np.ndarray:
    lower, upper = ends(bounds, len(bounds))
    return upper - lower


def scaled_to(bounds: Bounds, parameters: Parameters) -> Parameters:
    """`max_velocity` is a length, so it keeps its share of the range."""
    if not isinstance(limit := parameters.get("max_velocity"), int | float):
        return parameters
    widths = _widths(bounds)
    if not np.allclose(widths, widths[0], atol=0):
        raise UserError(
            f"no one max_velocity suits coordinates whose ranges are from {widths.min():g} to {widths.max():g} wide. "
            "Delete it from the tuned parameters, and each coordinate gets half its range."
        )
    return parameters | {"max_velocity": limit * float(widths[0] / _widths(SUITE[0].bounds)[0])}


def caveats(study: StudyFile) -> list[str]:
    """For the study's page and its section of a manuscript."""
    if not (tuned := [label for label, algorithm in study.algorithms.items() if algorithm.tuned]):
        return []
    said = f"The parameters of {listing(tuned, 30)} were tuned on the BBOB functions."
    if {one.function or label for label, one in study.problems.items()}.isdisjoint(one.name for one in SUITE):
        return [f"{said} Any limit on the velocity keeps its share of the range."]
    return [f"{said} This study tests them on those functions again, which flatters them."]
