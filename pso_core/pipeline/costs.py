"""How long a run takes: a guess for the package's own code, and a measurement for a user's plain Python."""

from dataclasses import dataclass, field

from pso_core.plugins.variant import Variant
from pso_core.problems.function import Function
from pso_core.settings import Setting

TIMED_DIMENSIONS = 10  # at which a variant is timed


@dataclass(frozen=True)
class Costs:
    """The measured seconds per evaluation: of variants by name, and of functions by name and dimensions."""

    variants: dict[str, float] = field(default_factory=dict)
    functions: dict[tuple[str, int], float] = field(default_factory=dict)

    def _of_variant(self, variant: Variant, n: int) -> float:
        if variant.name in self.variants:
            return self.variants[variant.name] * (n / TIMED_DIMENSIONS if variant.is_swarm else 1)
        if not variant.is_compiled:
            return 5e-6 * n if variant.is_swarm else 5e-6
        if variant.is_swarm:
            return 2.4e-9 * n * (1 + len({"neighbourhood", "select"} & set(variant.steps)) * 1.5)
        return 1e-7 * n

    def seconds_per_run(self, variant: Variant, function: Function, setting: Setting) -> float:
        """The guesses are fitted to an AVX2 core. They do not depend on the machine, since jobs' names would."""
        n = setting.dimensions
        rotation = 0.3e-9 * n**2 if setting.placement == "rotated" else 0.0
        of_function = self.functions.get((function.name, n), function.seconds_per_evaluation(n))
        each = self._of_variant(variant, n) + rotation + of_function
        return each * setting.budget.evaluations + 1e-4
