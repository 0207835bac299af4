"""PSO with a linearly decreasing inertia weight.

Shi and Eberhart (1999), as stated in Xie, Zhang and Yang (2002). Standard PSO, where iteration t of T, from 0, has

    w = w_max + (w_min - w_max) t / T

With a budget in evaluations, T is the number of iterations that the budget allows.
"""

from pso_core.swarm import Standard


class Parameters(Standard):
    inertia = 0.9  # w_max
    final_inertia = 0.4  # w_min
