"""Global-best PSO that re-initialises particles often at first, and rarely later.

Iqbal, Freitas and Johnson (2005), section 3. Inertia falls linearly, and bests update after each particle (their
Algorithm 1). After its move, a particle is placed anew with probability 0.5 in the first third of the iterations,
and 0.001 after that. Left open:

- A re-initialised particle keeps its velocity and its own best, as in dissipative PSO.
- `diagonal`: the particle gets one random number in all coordinates, and so lands on the box's diagonal. The paper
  does not say this. It is inferred from the paper's numbers; nobody has seen the authors' code.
"""

from pso_core.swarm import Probability, Standard, Swarm


class Parameters(Standard):
    particles = 50
    update = "particle"
    early_reset: Probability = 0.5
    late_reset: Probability = 0.001
    early_share: Probability = 1 / 3  # of the iterations
    diagonal: bool = False


TUNING = {"diagonal": False}  # which is not in the paper


def perturb(swarm: Swarm, i: int, p: Parameters) -> None:
    if swarm.random() < (p.early_reset if swarm.progress < p.early_share else p.late_reset):
        share = swarm.random()
        for d in range(swarm.dimensions):
            if d > 0 and not p.diagonal:
                share = swarm.random()
            swarm.position[i, d] = swarm.lower[d] + (swarm.upper[d] - swarm.lower[d]) * share
