"""Mean PSO: the attractors are half the sum and half the difference of the two bests.

Deep and Bansal (2009), which Jamous, Tharwat, El Seidy and Bayoumi (2015) name without equations or results. The
definition here follows a second-hand account, with their linearly falling inertia:

    v = w v + c1 r1 ((p + g) / 2 - x) + c2 r2 ((p - g) / 2 - x)
"""

from pso_core.swarm import Standard, Swarm


def attractors(swarm: Swarm, i: int, d: int, p: Standard) -> tuple[float, float]:
    own, best = swarm.own_best[i, d], swarm.best[d]
    return (own + best) / 2, (own - best) / 2
