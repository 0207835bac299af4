"""PSO with a constriction factor, a baseline.

Clerc and Kennedy (2002), with phi = 4.1:

    v = chi (v + 2.05 r1 (p - x) + 2.05 r2 (g - x)),   chi = 2 / (phi - 2 + sqrt(phi^2 - 4 phi))

This is standard PSO with w = chi and c1 = c2 = 2.05 chi. The velocity limit stays.
"""

from math import sqrt

from pso_core.swarm import Standard

PHI = 4.1
CHI = 2 / (PHI - 2 + sqrt(PHI**2 - 4 * PHI))


class Parameters(Standard):
    inertia = CHI
    final_inertia = None
    cognitive = CHI * PHI / 2
    social = CHI * PHI / 2
