"""A file that changes only constants is standard PSO, and one with an idea of its own never is."""

import pytest

from pso_core.plugins.lint.constants import as_standard_pso
from pso_core.plugins.variant import load_variant

HEAD = "import math\nfrom pso_core.swarm import Standard\nW, C = 0.7, 1.5\n"
RETUNED = "class Parameters(Standard):\n    inertia = W\n    social = 2.18\n"
CONSTANTS = {
    "parameters": RETUNED,
    "idle_parameter": f"{RETUNED}    magic: float = 0.3\n",
    "unused_helper": f"{RETUNED}def levy(swarm, i):\n    swarm.position[i, 0] += swarm.normal()\n",
    "unused_memory": f"{RETUNED}def memory(particles, dimensions, p):\n    return {{'age': 0}}\n",
    "empty_step": f"{RETUNED}def perturb(swarm, i, p):\n    'To do.'\n    pass\n",
    "inherited": "from pso_core.variants import spso\nclass Parameters(spso.Parameters):\n    particles = 9\n",
    "fixed_steps": "def inertia(swarm, i, p):\n    return W\ndef coefficients(s, i, q):\n    return C, q.social / 2\n",
    "linear_fall": "def inertia(swarm, i, p):\n    fall = math.sqrt(W) - 0.4\n    return W - fall * swarm.progress\n",
}
IDEAS = {
    "curved_inertia": "def inertia(swarm, i, p):\n    left = 1 - swarm.progress\n    return W * left * left\n",
    "decaying_inertia": "def inertia(swarm, i, p):\n    return math.exp(-swarm.progress)\n",
    "dividing_inertia": "def inertia(swarm, i, p):\n    return 1 / (1 + swarm.progress)\n",
    "own_inertia": "def inertia(swarm, i, p):\n    return W + 0.001 * i\n",
    "shadowed": "def inertia(swarm, i, p):\n    W = swarm.random()\n    return W\n",
    "branch": "def inertia(swarm, i, p):\n    if swarm.progress > 0.5:\n        return 0.4\n    return W\n",
    "side_effect": "def inertia(swarm, i, p):\n    swarm.velocity[i, 0] = 0\n    return W\n",
    "counter": "def inertia(swarm, i, p):\n    global W\n    W = W * 0.99\n    return W\n",
    "varying_coefficients": "def coefficients(swarm, i, p):\n    return 2.5 - 2 * swarm.progress, C\n",
    "fixed_leader": "def neighbourhood(swarm, i, p):\n    return 0\n",
    "few_movers": f"{RETUNED}def movers(particles, p):\n    return 3\n",
    "imported_step": f"from pso_core.variants.mean_pso import attractors\n{RETUNED}",
    "no_swarm": "def optimize(problem, rng):\n    pass\n",
}


@pytest.mark.parametrize("name", CONSTANTS | IDEAS)
def test_only_a_file_without_an_idea_is_called_standard_pso(project, name):
    project.write(f"variants/{name}.py", HEAD + (CONSTANTS | IDEAS)[name])
    said = as_standard_pso(load_variant(name))
    assert "standard PSO with other constants" in said if name in CONSTANTS else said == ""


def test_unchanged_constants_are_not_called_other():
    assert "with its usual constants" in as_standard_pso(load_variant("ldwpso"))
