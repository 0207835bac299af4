"""The random parts of BBOB's instances. The paper leaves them to its code, whose numbers these are.

Sums are taken from left to right, and functions come from `math`, one number at a time. That gives ioh's rotations to
the last bit, and on any CPU; the last bits of NumPy's own sums, powers and logarithms depend on both shape and CPU.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

_MODULUS, _MULTIPLIER, _SLOTS, _WARM_UP = 2**31 - 1, 16807, 32, 40


@lru_cache(maxsize=16)
def _multipliers(count: int) -> np.ndarray:
    factor = 1
    return np.array([factor := factor * _MULTIPLIER % _MODULUS for _ in range(count)])


def _shuffled(states: np.ndarray) -> Iterator[int]:
    width = 1 + 2**31 // _SLOTS
    for row in map(np.ndarray.tolist, states):
        table = row[_WARM_UP - 1 : _WARM_UP - 1 - _SLOTS : -1]
        last = table[0]
        for state in row[_WARM_UP:]:
            slot = last // width
            last, table[slot] = table[slot], state
            yield last


def uniform(seeds: np.ndarray, count: int) -> np.ndarray:
    """`count` numbers in (0, 1) for each seed: Park and Miller's generator, shuffled as by Bays and Durham."""
    states = seeds.reshape(-1, 1) * _multipliers(_WARM_UP + count) % _MODULUS
    return np.fromiter(_shuffled(states), np.int64).reshape(*seeds.shape, count) / _MODULUS


def normal(seeds: np.ndarray, count: int) -> np.ndarray:
    """By Box and Muller."""
    numbers = uniform(seeds, 2 * count)
    logarithms = np.fromiter(map(math.log, numbers[..., :count].ravel().data), float)
    cosines = np.fromiter(map(math.cos, (2 * math.pi * numbers[..., count:]).ravel().data), float)
    return (np.sqrt(-2 * logarithms) * cosines).reshape(*seeds.shape, count)


def _total(terms: np.ndarray) -> np.ndarray:
    return np.add.accumulate(terms, axis=-1)[..., -1:]


def _rotations(seeds: np.ndarray, n: int) -> np.ndarray:
    """Gram-Schmidt on the columns of a normal matrix."""
    columns = normal(seeds, n * n).reshape(-1, n, n)
    for k in range(n):
        column, later = columns[:, k : k + 1], columns[:, k + 1 :]
        column /= np.sqrt(_total(column * column))
        later -= _total(later * column) * column
    return columns.transpose(0, 2, 1)


def product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """`a @ b` for stacks of matrices."""
    total = a[:, :, :1] * b[:, :1]
    for k in range(1, b.shape[1]):
        total += a[:, :, k : k + 1] * b[:, k : k + 1]
    return total


def _seeds(number: int, instances: Sequence[int]) -> np.ndarray:
    return {4: 3, 18: 17}.get(number, number) + 10_000 * np.array(instances, np.int64)


def minima(number: int, instances: Sequence[int]) -> list[float]:
    """f_opt: Cauchy, to two decimals, and within 1000."""
    above, below = normal(_seeds(number, instances) + [[0], [1]], 1)[..., 0]
    return np.clip(np.floor(10_000 * above / below + 0.5) / 100, -1000, 1000).tolist()


class Draws:
    """Some instances of one function. The first axis of every array is the instance."""

    def __init__(self, number: int, instances: Sequence[int], n: int) -> None:
        self.n, self.seeds = n, _seeds(number, instances)

    def optimum(self, stream: int = 0) -> np.ndarray:
        """x_opt: uniform within 4, on a grid, and never 0."""
        grid = 8 * np.floor(1e4 * uniform(self.seeds + stream, self.n)) / 1e4 - 4
        return np.where(grid == 0, -1e-5, grid)

    @cached_property
    def R(self) -> np.ndarray:
        return _rotations(self.seeds + 1_000_000, self.n)

    @cached_property
    def Q(self) -> np.ndarray:
        return _rotations(self.seeds, self.n)

    def ramp(self, last: float) -> np.ndarray:
        """From 1 to `last` in equal ratios. The paper's diagonal matrix Lambda^a is `ramp(sqrt(a))`."""
        return np.array([last ** (d / (self.n - 1)) for d in range(self.n)])

    def conditioned(self, condition: float) -> np.ndarray:
        """R Lambda^condition Q."""
        return product(self.R * self.ramp(math.sqrt(condition)), self.Q)
