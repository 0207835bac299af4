"""Center PSO: the last particle sits at the mean of the others.

Liu, Qin, Shi and Lu (2007), as stated in equation 4 of Jamous, Tharwat, El Seidy and Bayoumi (2015). Inertia falls
linearly. Once the other N - 1 particles have moved,

    x_N = (x_1 + ... + x_(N-1)) / (N - 1)

The centre is evaluated like any particle and can become the swarm's best. Its velocity is never used.
"""

from pso_core.swarm import Standard, Swarm


class Parameters(Standard):
    inertia = 0.9
    final_inertia = 0.4


def perturb(swarm: Swarm, i: int, p: Parameters) -> None:
    others = swarm.particles - 1
    if i == others and others > 0:
        for d in range(swarm.dimensions):
            total = 0.0
            for j in range(others):
                total += swarm.position[j, d]
            swarm.position[i, d] = total / others
