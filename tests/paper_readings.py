"""Each paper read into slow, plain NumPy, for one run. Nothing here imports pso_core.

Only the order of the random draws is taken from the engine, so that both can be fed the same numbers.
"""

import math

import numpy as np

MASK = 2**64 - 1


def splitmix64(seed):
    while True:
        seed = z = (seed + 0x9E3779B97F4A7C15) & MASK
        z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & MASK
        z = ((z ^ z >> 27) * 0x94D049BB133111EB) & MASK
        yield z ^ z >> 31


def xoshiro256pp(s0, s1, s2, s3):
    def rotated(x, k):
        return (x << k | x >> 64 - k) & MASK

    while True:
        yield (rotated((s0 + s3) & MASK, 23) + s0) & MASK
        t = (s1 << 17) & MASK
        s2 ^= s0
        s3 ^= s1
        s1 ^= s2
        s0 ^= s3
        s2 ^= t
        s3 = rotated(s3, 45)


class Pso:
    """Xie, Zhang and Yang (2002), section 2, with the inertia of Shi and Eberhart."""

    def __init__(self, f, seed, n, d, iterations, bounds, start=None, boundary="free", **p):
        self.f, self.n, self.d, self.iterations, self.boundary, self.p = f, n, d, iterations, boundary, p
        self.low, self.high = bounds
        self.vmax = p["max_velocity"] or (self.high - self.low) / 2
        words = splitmix64(seed)
        self.motion, self.chance = (xoshiro256pp(*(next(words) for _ in range(4))) for _ in range(2))
        first = np.array(
            [[self.uniform(*(start or bounds)), self.uniform(-self.vmax, self.vmax)] for _ in range(n * d)]
        )
        self.x, self.v = first[:, 0].reshape(n, d), first[:, 1].reshape(n, d)
        self.wait = -math.log(1 - self.rand())
        self.seen = []
        self.fx = np.array([self.evaluate(x) for x in self.x])
        self.own, self.own_f = self.x.copy(), self.fx.copy()

    def rand(self):
        return (next(self.chance) >> 12) / 2**52

    def uniform(self, low, high):
        return low + (high - low) * self.rand()

    def pick(self, count):
        return int(self.rand() * count)

    def happens(self, probability):
        """One trial. Rare events share an exponential waiting time, which each trial uses up a little of."""
        self.wait += math.log1p(-probability)
        return self.wait < 0

    def rewind(self):
        self.wait = -math.log(1 - self.rand())

    def evaluate(self, x):
        self.seen.append(self.f(x))
        return self.seen[-1]

    def weight(self, t):
        share = self.rand() if self.p["random_inertia"] else t / self.iterations
        return self.p["inertia"] + (self.p["final_inertia"] - self.p["inertia"]) * share

    def attractors(self, i):
        return self.own[i], self.own[self.own_f.argmin()]

    def move(self, i, t):
        w, (own, social) = self.weight(t), self.attractors(i)
        r1, r2 = np.array([divmod(next(self.motion), 2**32) for _ in range(self.d)]).T / 2**32
        v = w * self.v[i] + self.p["cognitive"] * r1 * (own - self.x[i]) + self.p["social"] * r2 * (social - self.x[i])
        self.v[i] = np.clip(v, -self.vmax, self.vmax)
        self.x[i] += self.v[i]

    def confine(self, i):
        below, above = self.x[i] < self.low, self.x[i] > self.high
        if self.boundary == "reflect":
            self.x[i] = np.where(below, 2 * self.low - self.x[i], np.where(above, 2 * self.high - self.x[i], self.x[i]))
        if self.boundary != "free":
            self.v[i, below | above] *= -1 if self.boundary == "reflect" else 0
            self.x[i] = np.clip(self.x[i], self.low, self.high)

    def before(self, t):
        pass

    def after_move(self, i, t):
        pass

    def accepts(self, i, value, t):
        return True

    def settle(self, i, value, old_x, t):
        if self.accepts(i, value, t):
            self.fx[i] = value
        else:
            self.x[i] = old_x[i]
        if self.fx[i] < self.own_f[i]:
            self.own[i], self.own_f[i] = self.x[i], self.fx[i]

    def step(self, t, movers):
        old_x = self.x.copy()
        for group in [[i] for i in movers] if self.p["update"] == "particle" else [movers]:
            for i in group:
                self.move(i, t)
                self.after_move(i, t)
                self.confine(i)
            self.offspring = [self.evaluate(self.x[i]) for i in group]
            for i, value in zip(group, self.offspring, strict=True):
                self.settle(i, value, old_x, t)

    def run(self):
        for t in range(self.iterations):
            self.before(t)
            self.step(t, range(min(self.n, self.p.get("offspring", self.n))))
        return self


class Dpso(Pso):
    def after_move(self, i, t):
        for d in self.coordinates(self.p["velocity_chaos"]):
            self.v[i, d] = (2 * self.rand() - 1 if self.p["signed_velocity"] else self.rand()) * self.vmax
        if self.p["diagonal"]:
            if self.rand() < self.p["position_chaos"]:
                self.x[i] = self.uniform(self.low, self.high)
            return
        for d in self.coordinates(self.p["position_chaos"]):
            self.x[i, d] = self.uniform(self.low, self.high)

    def coordinates(self, probability):
        picked = []
        for d in range(self.d):
            if self.happens(probability):
                picked.append(d)
                self.rewind()
        return picked


class Gpso(Pso):
    def after_move(self, i, t):
        if self.rand() < (0.5 if t < self.iterations / 3 else self.p["late_reset"]):
            self.x[i] = [self.uniform(self.low, self.high) for _ in range(1 if self.p["diagonal"] else self.d)]


class Lpso(Gpso):
    def partner(self, i):
        fitness = self.own_f if self.p["rank_by_own_best"] else self.fx
        rank = [sum(other >= value for other in fitness) for value in fitness]  # the fittest has rank n
        while True:
            j = self.pick(self.n)
            if rank[self.pick(self.n)] <= rank[j] and j != i:  # a uniform rank is at most Rank(j) with chance Rank(j)/n
                return j

    def before(self, t):
        if t == 0 and self.p["random_start"]:
            self.edges = [(i := self.pick(self.n), self.partner(i)) for _ in range(2 * self.n)]
        elif t == 0:
            ways = (1, -1) if self.p["directed"] else (1,)
            self.edges = [(i, (i + way) % self.n) for way in ways for i in range(self.n)]
        for _ in range(round(self.p["rewired_share"] * len(self.edges)) if t else 0):
            if self.rand() < self.p["rewiring"]:
                k = self.pick(len(self.edges))
                self.edges[k] = self.edges[k][0], self.partner(self.edges[k][0])

    def attractors(self, i):
        near = {b for a, b in self.edges if a == i} | {a for a, b in self.edges if b == i and not self.p["directed"]}
        if self.p["follow_self"] or not near:
            near.add(i)
        return self.own[i], self.own[min(near, key=lambda j: self.own_f[j])]


class Stpso(Pso):
    def before(self, t):
        chains = t // self.p["chain_length"]
        self.temperature = self.p["temperature"] / math.factorial(chains + 1)
        for i in range(self.p["offspring"]):
            j = i + self.pick(self.n - i)
            for array in (self.x, self.v, self.fx, self.own, self.own_f):
                array[[i, j]] = array[[j, i]]
        self.parents = self.fx.copy()

    def move(self, i, t):
        w, (own, best) = self.rand(), self.attractors(i)
        r1, r2 = np.array([(self.rand(), self.rand()) for _ in range(self.d)]).T
        self.x[i] = w * self.x[i] + 2 * r1 * (own - self.x[i]) + 2 * r2 * (best - self.x[i])

    def accepts(self, i, value, t):
        a, levels, low, high = self.p["level_ratio"], self.p["levels"], min(self.seen), max(self.seen)
        relative = (a ** np.arange(levels) - 1) / (a ** (levels - 1) - 1)

        def level(energy):
            return np.searchsorted(relative, (energy - low) / (high - low))

        counts = np.bincount(level(np.array([*self.parents, *self.offspring])), minlength=levels)
        child, parent = (
            relative[k] + self.temperature * math.log(counts[k] / self.n, levels)
            for k in (level(value), level(self.parents[i]))
        )
        return child < parent or (child == parent and self.p["ties_by_value"] and value < self.parents[i])


class Sapso(Pso):
    def accepts(self, i, value, t):
        scaled = (value - self.fx[i]) / (self.p["temperature"] * 0.9**t)
        return scaled <= 0 or (scaled < 40 and self.rand() < math.exp(-scaled))


class CenterPso(Pso):
    def after_move(self, i, t):
        if i == self.n - 1:
            self.x[i] = self.x[:-1].mean(axis=0)


class MeanPso(Pso):
    def attractors(self, i):
        own, best = super().attractors(i)
        return (own + best) / 2, (own - best) / 2


class Psocm(Pso):
    def before(self, t):
        self.centre = np.average(self.x, axis=0, weights=1 / (self.fx - min(0, *self.seen) + self.p["epsilon"]))

    def attractors(self, i):
        own, best = super().attractors(i)
        return (own + self.centre) / 2, (best - self.centre) / 2


class Dcpso(Pso):
    def before(self, t):
        spread = self.fx - self.fx.mean()
        variance = np.mean((spread / max(1, np.abs(spread).max())) ** 2)
        if t == 0:
            self.gamma, self.variance = np.array([self.rand() for _ in range(self.d)]), variance
        rho, self.variance, r = math.sqrt(variance / self.variance), variance, self.rand()
        self.factor = 1
        if rho > self.p["ratio_high"]:
            self.factor = 1 / (2 * rho) + r / (2 * rho)
        elif rho < self.p["ratio_low"]:
            self.factor = 1 + r * (1 / rho - 1)
        self.gamma = 4 * self.gamma * (1 - self.gamma)
        chaos = 2 * self.gamma - 1 if self.p["signed_mutation"] else self.gamma
        self.x += self.p["mutation_size"] * math.exp(-self.p["decay"] * t) * chaos

    def weight(self, t):
        return self.factor * (0.9 - t * 0.5 / self.iterations)


READINGS = {
    **dict.fromkeys(("spso", "ldwpso", "constriction_pso"), Pso),
    **{"dpso": Dpso, "gpso": Gpso, "lpso": Lpso, "stpso": Stpso, "sapso": Sapso},
    **{"center_pso": CenterPso, "mean_pso": MeanPso, "psocm": Psocm, "dcpso": Dcpso},
}
