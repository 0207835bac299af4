"""Standard PSO with a fixed or random inertia weight.

Shi and Eberhart (1998), as stated in equation 1 of Xie, Zhang and Yang (2002):

    v = w v + c1 r1 (p - x) + c2 r2 (g - x),   limited to [-Vmax, Vmax]
    x = x + v

The default w = 0.4 is the fixed weight of Xie, Zhang and Yang. For the random weight of Nie and Li (2011), set
`inertia=0, final_inertia=1, random_inertia=True`.
"""

from pso_core.swarm import Standard


class Parameters(Standard):
    inertia = 0.4  # w
    final_inertia = None  # fixed
