"""Products, norms and decompositions. Those of matrices are BLAS's and LAPACK's, called through numba for each run."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library import exact_rounding
from pso_core.compiler.wide.library.by_lane import Transposed, of_anything
from pso_core.compiler.wide.library.ordering import finite
from pso_core.compiler.wide.library.reductions import along_axis, fold, total_of
from pso_core.compiler.wide.library.ufuncs import greater
from pso_core.compiler.wide.values.arrays import Array, as_ndarray, formula
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.indexing import flat
from pso_core.compiler.wide.values.numbers import Number
from pso_core.compiler.wide.values.python_types import kinds_of, of_numpy, promoted


def _floats(code: Code, value: Any) -> Array:
    array = as_ndarray(code, value)
    return array if array.sample.kind is float else formula(code, array.shape, array.get).typed(of_numpy(float))


def _length(vector: Array) -> Number:
    return fold(vector, 0.0, lambda total, x: total + x * x).intrinsic("sqrt")


def _euclidean(vector: Array) -> Number:
    """NumPy's squares overflow and underflow, and BLAS's do not. Where that matters, it is worked out NumPy's way."""
    code, vector = vector.code, vector.stored()
    norm = exact_rounding.norm(code, vector, lambda each: of_anything(code, np.linalg.norm, [each], {}))
    result = Local(code, norm, True)
    with code.when(~((result.get() > 1e-154) & (result.get() < 1e154)), likely=False):
        result.set(_length(vector))
    return result.get()


def _largest(vector: Array) -> Number:
    vector.code.refuse(vector.code.number(vector.size).eq(0), Unsure, "the norm of no numbers is asked for")
    return fold(vector, 0.0, lambda most, x: greater(most, abs(x)))


def _norm(code: Code, x: Any, ord: Any = None, axis: Any = None, keepdims: Any = False) -> Any:
    array = _floats(code, x)
    lengths = {
        None: _length,
        2: _length,
        1: lambda row: fold(row, 0.0, lambda total, x: total + abs(x)),
        math.inf: _largest,
    }
    if not isinstance(ord, int | float | None) or ord not in lengths:
        raise Unsupported("only the norms 1, 2 and infinity compile")
    if ord is not None and axis is None and array.ndim > 1:
        raise Unsupported("the norm of a matrix compiles only without `ord`")
    if ord in (None, 2) and axis is None and keepdims is False:
        return _euclidean(flat(array))
    return along_axis(lengths[ord], code, array, axis, keepdims=keepdims)


def _dot(code: Code, a: Any, b: Any, /) -> Any:
    arrays = [as_ndarray(code, each) for each in (a, b)]
    if kinds_of(promoted(*(array.types for array in arrays))) != [float] or any(array.ndim > 2 for array in arrays):
        raise Unsupported("a product compiles only for vectors and matrices, of which one holds floats")
    code.refuse(code.number(arrays[0].size).eq(0) | code.number(arrays[1].size).eq(0), Unsure, "a factor is empty")
    return of_anything(code, np.dot, [_floats(code, array) for array in arrays], {})


def _outer(code: Code, a: Any, b: Any) -> Array:
    column, row = (flat(as_ndarray(code, each)).stored() for each in (a, b))
    return formula(code, [column.size, row.size], lambda index: column.get(index[:1]) * row.get(index[1:]))


def _diagonal(matrix: Array) -> Array:
    if matrix.ndim != 2:
        raise Unsupported("a matrix is needed here")
    view = matrix.view([matrix.code.number(matrix.shape[0]).min(matrix.shape[1])], lambda index: [*index, *index])
    view.put = None  # as in NumPy
    return view


def _diag(code: Code, v: Any) -> Array:
    array = as_ndarray(code, v)
    if array.ndim > 1:
        return _diagonal(array.stored())
    shape = [array.size, array.size]
    return formula(code, shape, lambda at: code.number(at[0]).eq(at[1]).choose(array.get(at[:1]), False))


def _transpose(code: Code, a: Any) -> Array:
    return Transposed.of(as_ndarray(code, a))


def _cov(code: Code, m: Any, *, rowvar: Any = True) -> Array:
    array = finite(code, "cov", _floats(code, m))
    if array.ndim != 2 or type(rowvar) is not bool:
        raise Unsupported("`cov` compiles only for a matrix, and with `rowvar` written as True or False")
    code.refuse(code.number(array.shape[0]).min(array.shape[1]) < 2, Unsure, "`cov` is given a single row or column")
    rows = array if rowvar else Transposed.of(array)
    means = along_axis(lambda row: total_of(row) / row.size, code, rows, 1).stored()
    centred = formula(code, rows.shape, lambda at: rows.get(at) - means.get(at[:1])).stored()
    product = _dot(code, centred, Transposed.of(centred))
    return formula(code, product.shape, lambda at: product.get(at) * (1 / code.number(rows.shape[1] - 1)))


def _lapack(function: Any, code: Code, a: Any, /, *others: Any) -> Any:
    arrays = [finite(code, function.__name__, _floats(code, each)) for each in (a, *others)]
    if arrays[0].ndim != 2 or len(arrays) != (2 if function is np.linalg.solve else 1):
        raise Unsupported(f"`{function.__name__}` compiles only for one matrix, without options")
    if function is np.linalg.cholesky:  # NumPy reads the lower triangle, and numba the upper
        lower, number = arrays[0], code.number
        arrays = [
            formula(code, lower.shape, lambda at: lower.get([number(at[0]).max(at[1]), number(at[0]).min(at[1])]))
        ]
        code.refuse(code.number(lower.shape[0]).ne(lower.shape[1]), ValueError, "the matrix must be square")
    return of_anything(code, function, arrays, {})


LINEAR_ALGEBRA: dict[Any, Callable[..., Any]] = {
    **dict.fromkeys((np.dot, np.matmul), _dot),
    **{
        each: partial(_lapack, each)
        for each in (np.linalg.eigh, np.linalg.inv, np.linalg.solve, np.linalg.cholesky, np.linalg.qr, np.linalg.det)
    },
    np.linalg.norm: _norm,
    np.outer: _outer,
    np.diag: _diag,
    np.trace: lambda code, a: total_of(_diagonal(as_ndarray(code, a))),
    np.transpose: _transpose,
    np.cov: _cov,
}
