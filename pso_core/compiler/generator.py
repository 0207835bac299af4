"""xoshiro256++ (Blackman and Vigna 2021), for one run or eight at once.

A run has two streams, which are fields of its block. `_motion` gives pairs of numbers, as the two 32-bit halves of one
output. `_chance` gives everything else, 52 bits at a time, so those draws never disturb the pairs.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pso_core.compiler.lanes import lanes, words
from pso_core.compiler.views import View, field_pointer

_STATE = types.UniTuple(words, 4)
_ONE = 0x3FF << 52  # the bits of 1.0
OFFSET, _OFFSET_BITS = 2.0**20, (0x3FF + 20) << 52  # beside it, the last 32 bits of a float count in steps of 2^-32
_HALVES = ir.VectorType(ir.IntType(32), 2 * words.llvm.count)


def stream_states(seeds: Sequence[int]) -> np.ndarray:
    """The first eight outputs of SplitMix64 for each seed, as xoshiro's authors advise: two states of four words."""
    steps = np.arange(1, 9, dtype=np.uint64)[:, None] * np.uint64(0x9E3779B97F4A7C15)
    z = np.array(seeds, np.uint64) + steps
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def advance(builder: ir.IRBuilder, state: list[Any]) -> tuple[list[Any], Any]:
    word = state[0].type

    def rotate(value: Any, bits: int) -> Any:
        return builder.or_(builder.shl(value, word(bits)), builder.lshr(value, word(64 - bits)))

    a, b, c, d = state
    output = builder.add(rotate(builder.add(a, d), 23), a)
    c, d = builder.xor(c, a), builder.xor(d, b)
    state = [builder.xor(a, d), builder.xor(b, c), builder.xor(c, builder.shl(b, word(17))), rotate(d, 45)]
    return state, output


def one_to_two(builder: ir.IRBuilder, bits: Any) -> Any:
    """The top 52 bits as a number in [1, 2)."""
    real = lanes.llvm if bits.type == words.llvm else ir.DoubleType()
    return builder.bitcast(builder.or_(builder.lshr(bits, bits.type(12)), bits.type(_ONE)), real)


def _state_pointers(builder: ir.IRBuilder, kind: View, view: Any, stream: str) -> list[Any]:
    word, stride = (words.llvm, 1) if kind.wide else (ir.IntType(64), words.llvm.count)
    first = field_pointer(builder, kind, view, stream, word)
    return [builder.gep(first, [ir.IntType(64)(k * stride)]) for k in range(4)]


@intrinsic
def draw(context: Any, view: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        pointers = _state_pointers(builder, view, values[0], "_chance")
        state, output = advance(builder, [builder.load(pointer) for pointer in pointers])
        for word, pointer in zip(state, pointers, strict=True):
            builder.store(word, pointer)
        number = one_to_two(builder, output)
        return builder.fsub(number, number.type(1.0))

    return (lanes if view.wide else types.float64)(view), emit


@intrinsic
def load_motion(context: Any, view: Any) -> Any:
    """The motion stream's state, to keep in registers during a loop."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        pointers = _state_pointers(builder, view, values[0], "_motion")
        return cgutils.pack_array(builder, [builder.load(pointer) for pointer in pointers])

    return _STATE(view), emit


@intrinsic
def store_motion(context: Any, view: Any, state: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        for k, pointer in enumerate(_state_pointers(builder, view, values[0], "_motion")):
            builder.store(builder.extract_value(values[1], k), pointer)
        return context.get_dummy_value()

    return types.void(view, _STATE), emit


@intrinsic
def draw_pair(context: Any, state: Any) -> Any:
    """The next state, and r1 and r2 as `OFFSET + r`, which takes no more than setting the bits of an exponent.

    The caller takes the offset off, exactly, in the same instruction that scales them.
    """

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        after, output = advance(builder, cgutils.unpack_tuple(builder, values[0]))
        exponents = builder.bitcast(words.llvm(_OFFSET_BITS), _HALVES)
        halves = builder.bitcast(output, _HALVES)
        numbers = []
        for half in (1, 0):  # little-endian: the upper half is the second
            order = [k + (half, _HALVES.count + 1)[upper] for k in range(0, _HALVES.count, 2) for upper in (0, 1)]
            numbers.append(builder.bitcast(builder.shuffle_vector(halves, exponents, _HALVES(order)), lanes.llvm))
        parts = [cgutils.pack_array(builder, after), *numbers]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.Tuple((_STATE, lanes, lanes))(_STATE), emit
