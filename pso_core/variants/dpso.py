"""Dissipative PSO: rare random resets keep the swarm from settling.

Xie, Zhang and Yang (2002). After the standard move, for each coordinate:

    if rand() < c_v:  v = rand() Vmax       (2a)
    if rand() < c_l:  x = Random(l, u)      (2b)

The defaults are the paper's DF_3. A reset of the position keeps the velocity. Left open:

- `signed_velocity`: equation 2a gives only positive velocities. A sign may have been meant.
- `diagonal`: reset a whole particle with probability c_l, to one random number in all coordinates. This is not in
  the paper; it is a reading of the DPSO columns in Iqbal, Freitas and Johnson (2005).
"""

from pso_core.swarm import Probability, Standard, Swarm


class Parameters(Standard):
    inertia = 0.4
    final_inertia = None
    velocity_chaos: Probability = 0.0  # c_v
    position_chaos: Probability = 0.001  # c_l
    signed_velocity: bool = False
    diagonal: bool = False


TUNING = {"diagonal": False}  # which is not in the paper


def perturb(swarm: Swarm, i: int, p: Parameters) -> None:
    for d in swarm.some_dimensions(p.velocity_chaos):
        swarm.velocity[i, d] = swarm.uniform(-1.0 if p.signed_velocity else 0.0, 1.0) * swarm.max_velocity[d]
    if not p.diagonal:
        for d in swarm.some_dimensions(p.position_chaos):
            swarm.position[i, d] = swarm.uniform(swarm.lower[d], swarm.upper[d])
    elif swarm.random() < p.position_chaos:
        share = swarm.random()
        for d in range(swarm.dimensions):
            swarm.position[i, d] = swarm.lower[d] + (swarm.upper[d] - swarm.lower[d]) * share
