"""Functions of one run, for comparing the compiler's forms. Each notes what it works out in `run.out`.

`run.x` is 6 x 4 and `run.v` has 6 elements; those, `run.k` (0 to 5) and the random numbers differ from run to run.
"""

import math

import numpy as np

from pso_core.swarm import choose

WEIGHTS = np.array([0.5, 0.25, 2.0, 1.0])


def note(run, value):
    run.out[run.count] = value
    run.count += 1


def note_all(run, values):
    for value in values:
        note(run, value)


def first_below(run, limit):
    for j in range(len(run.v)):
        if run.v[j] < limit:
            return j, run.v[j]
    return -1, 0


def jumps(run):
    total, last = 0, -1
    for j in range(6):
        if run.v[j] < -0.5:
            continue
        for d in range(run.k, -1, -2):
            if run.random() < 0.2:
                break
            total += d * run.x[j, d % 4]
            last = d
        if j > 3 and total > 1 or j == run.size:
            break
    place, value = first_below(run, -0.3)
    note_all(run, (total, float(last), float(j), float(place), value))
    a, b = 0, 1
    while True:
        a, b = b, a + b
        if run.random() < 0.3:
            break
    if not 1 <= run.k < 4:
        note(run, a if run.v[0] > 0 else run.random())
        return
    elif run.k == 2:
        run.v[run.k - 3] = b
    note(run, run.normal())


def arithmetic(run):
    for j in range(6):
        x, k = 7 * run.v[j], run.k - j
        note_all(run, (x**2, x**3, x**-2, abs(x) ** 0.5, abs(x) ** 1.7, 2.0**x, x**k, x // 0.3, x % -0.7, k / 4))
        note_all(run, (k // 2, k % 3, 7 // (2 * k + 1), k % -4, round(x), int(x), math.floor(x), k**2, k & 6, abs(k)))
        note_all(run, (math.exp(x), math.sin(x), math.cos(x), math.log(abs(x)), math.tanh(x), np.sign(x), np.ceil(x)))
        note_all(run, (min(x, k, 1), max(x, 0.0), choose(x > k, x, 2), np.maximum(x, 1.0), 10**-2 * (x > 0)))


def sums(run):
    x, v = run.x, run.v
    note_all(run, (x.sum(), v[::-1].sum(), x.mean(), v.std(), v.prod(), np.linalg.norm(v), np.linalg.norm(x[1] - x[2])))
    note_all(run, (x**2 - np.cos(x) * WEIGHTS).sum(axis=0))
    note_all(run, (np.abs(v) ** 0.5 + v**3 + np.exp(v) + v**2.0)[run.k :])
    note_all(run, np.argsort(np.floor(run.uniform(0, 9, 20))))


def draws(run):
    note_all(run, run.random(run.k))
    if run.k % 2:
        note_all(run, run.normal(1.0, run.v))
    note_all(run, run.uniform(run.x[0], 3.0, size=(2, 4))[1])
    note_all(run, run.integer(7, size=3))
    note_all(run, [run.normal() for _ in range(70)][::10])


def reductions(run):
    x = run.x
    distance = np.sqrt(((x[:, None, :] - x[None, :, :]) ** 2).sum(axis=2))
    note_all(run, distance.mean(axis=1) + np.linalg.norm(x - x.mean(axis=0), axis=1) + x.argmax(axis=-1))
    note_all(run, np.std(x, axis=0) * x.min(axis=0) / np.max(x, axis=0, keepdims=True)[0])
    note_all(run, np.average(x, axis=0, weights=np.abs(run.v)) + np.cumsum(x[0]))
    note_all(run, (np.linalg.norm(run.v, 1), np.any(x > 0.9), np.all(x[0] < 0.5), np.count_nonzero(x > 0)))
    note_all(run, (np.clip(run.v[0], -0.2, 0.3), np.array_equal(x[run.k], x[2]), sum(run.v), np.ptp(run.v)))


def subscripts(run):
    x, v = run.x, run.v
    both = np.vstack((x, -x[::2], WEIGHTS))
    best = both[np.argsort(both[:, 0], kind="stable")[:3]]
    note_all(run, (best + np.tile(x[0, :2], (3, 2))).flatten())
    note_all(run, np.concatenate((v[v > 0], np.where(v < 0.5)[0], x[run.integer(6, size=4), np.arange(4)])))
    x[run.k], x[0] = np.clip(x[-1], -0.3, WEIGHTS), 2
    x[x > 0.6] *= -1
    v[1:] = v[:-1]
    row = x[3]
    row += np.where(row > 0, np.roll(x[4], run.k), 1)
    run.x *= 0.5
    x[[1, 2], 1:3] = v.reshape(-1, 2)[:2]


def unit(vector, length=1.0):
    size = np.sqrt(np.sum(vector * vector))
    if size < 1:
        return np.zeros(len(vector))
    return length * vector / size


def arrays_through_branches(run):
    a, b = run.x[0].copy(), np.ones(4)
    for j in range(run.k):
        a, b = b + unit(run.x[j]), a
        trial = a.copy()
        trial[j % 4] += 1
        if run.v[j] > 0:
            a = trial
    pull = run.x[1] if run.k > 2 else (a - b) * unit(b, length=2)
    note_all(run, pull + a)


def lists(run):
    v = run.v
    near = [(run.k - 1) % 6, run.k, (run.k + 1) % 6]
    note_all(run, (min(near, key=lambda j: v[j]), max(range(6), key=lambda j: run.x[j, 0]), near[run.k % 3]))
    note_all(run, sorted(range(6), key=lambda j: round(v[j]), reverse=True))
    others = [j for j in range(6) if j not in near and v[j] > -0.5]
    picked = [0]
    for j, (own, row) in enumerate(zip(v, run.x, strict=True)):
        if own > row[0]:
            picked.append(j)
    note_all(run, others + picked + [len(others)])
    note_all(run, np.array([run.x[j] * j for j in picked]).sum(axis=0))
    note_all(run, (any(run.random() < 0.3 for _ in range(5)), sum(w * w for w in v), 1 if others and v[0] else 2))


def by_lane(run):
    note_all(run, run.x.T @ run.v)
    note(run, math.gamma(2 + run.v[0]))


def two_names(run):
    row = run.x[0] if run.k > 2 else run.x[1]
    row[0] = 5.0


def changed_behind_a_name(run):
    trial, best = np.zeros(2), np.ones(2)
    for j in range(3):
        trial[0] = j
        if run.v[j] > 0:
            best = trial
    note(run, best[0])


def beyond_the_end(run):
    if run.k > 0:
        note(run, run.v[run.k + run.size - 5])


def shapes_differ(run):
    values = run.v[:2] * 2 if run.k > 2 else run.v * 2
    note_all(run, values)


def elementary(run):
    for j in range(len(run.out) // 4):
        x = run.uniform(-7, 7) * (1.0 if j % 2 else 10.0 ** run.uniform(-6, 6))
        run.out[4 * j], run.out[4 * j + 1], run.out[4 * j + 2] = math.log(abs(x)), math.sin(x), math.cos(x)
        run.out[4 * j + 3] = np.linalg.norm(run.v + x)
