"""A function's wide form against numba's form for one run, and against plain Python."""

from functools import cache
from itertools import count
from types import FunctionType

import numpy as np
import pytest
import wide_cases as cases
from numba import njit

from pso_core.compiler import LANES
from pso_core.compiler.block import Block, per_run
from pso_core.compiler.draws import Draws
from pso_core.compiler.functions import for_all_runs
from pso_core.compiler.generator import stream_states
from pso_core.compiler.views import View, opener
from pso_core.compiler.wide import Diverged

HELPERS = [value for value in vars(cases).values() if isinstance(value, FunctionType) and value is not cases.choose]
LABELS = count()


def block_of(seed, paused=(), room=200, size=5):
    rng = np.random.default_rng(seed)
    run = {"x": per_run(6, 4), "v": per_run(6), "out": per_run(room), "_active": per_run(fill=1.0)}
    run |= {"k": per_run(dtype=int), "count": per_run(dtype=int), "_chance": per_run(4, dtype=np.uint64)}
    for name in "xv":
        run[name][:] = rng.uniform(-1, 1, run[name].shape)
    run["k"][:] = rng.permutation(LANES) % 6
    run["_chance"][:] = stream_states(range(LANES * seed, LANES * (seed + 1)))[:4]
    run["_active"][list(paused)] = 0
    return Block({"_runs": LANES, "size": size} | ({"_pauses": True} if paused else {}), run=run)


@cache
def form(function, fields, widen):
    view = View(f"case_{next(LABELS)}", fields, wide=True)
    call, _, wide = for_all_runs(function, (view,), HELPERS, widen)
    open_view = opener(view)
    return njit(lambda address: call(open_view(address))), wide


def compiled(function, block, widen=True, wide=True):
    call, is_wide = form(function, block.fields, widen)
    assert is_wide == (widen and wide)
    call(block.address)
    return block


class Run(Draws):
    def __init__(self, block, lane):
        super().__init__(block["_chance"][:, lane])
        self.x, self.v, self.out = (block[name][..., lane] for name in ("x", "v", "out"))
        self.k, self.count, self.size = int(block["k"][lane]), 0, 5


def in_python(function, block):
    for lane in np.flatnonzero(block["_active"]):
        function(run := Run(block, lane))
        block["count"][lane] = run.count
    return block


def assert_same(first, second, tolerance=0.0):
    for name, array in first.arrays.items():
        if tolerance and array.dtype == float:
            np.testing.assert_allclose(array, second[name], rtol=tolerance, atol=tolerance, err_msg=name)
        else:
            np.testing.assert_array_equal(array, second[name], err_msg=name)


@pytest.mark.parametrize("function", [cases.jumps, cases.arithmetic, cases.sums, cases.draws])
def test_wide_and_narrow_give_the_same_bits(function):
    for seed in range(100):
        assert_same(*(compiled(function, block_of(seed, room=250), widen) for widen in (True, False)))


@pytest.mark.parametrize(
    ("function", "tolerance"),
    [
        (cases.jumps, 0),
        (cases.draws, 0),
        (cases.subscripts, 0),
        (cases.reductions, 1e-12),
        (cases.arrays_through_branches, 1e-12),
        (cases.lists, 1e-12),
        (cases.by_lane, 1e-12),
    ],
)
def test_wide_does_what_python_does_and_leaves_paused_runs_alone(function, tolerance):
    for seed in range(20):
        wide, plain = (block_of(seed, paused=[seed % LANES]) for _ in range(2))
        assert_same(compiled(function, wide), in_python(function, plain), tolerance)


@pytest.mark.parametrize("function", [cases.two_names, cases.changed_behind_a_name])
def test_an_array_that_changes_under_two_names_goes_narrow(function):
    assert_same(compiled(function, block_of(0), wide=False), in_python(function, block_of(0)))


def test_only_a_run_that_gets_there_can_fail_and_the_error_has_its_line():
    compiled(cases.beyond_the_end, block_of(0, size=-2))  # k = 0 would be out of bounds
    with pytest.raises(IndexError) as raised:
        compiled(cases.beyond_the_end, block_of(0, size=6))
    assert "run.v[run.k + run.size - 5]" in str(raised.traceback[-1])


def test_arrays_of_different_shapes_cannot_meet():
    with pytest.raises(Diverged):
        compiled(cases.shapes_differ, block_of(0))


def test_log_sin_cos_and_norm_round_as_the_libraries_do():
    assert_same(*(compiled(cases.elementary, block_of(1, room=400_000), widen) for widen in (True, False)))
