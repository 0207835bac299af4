"""Compiles a user's function of one run, whose first argument is a view: wide if it can, else narrow.

Both forms give the same bits. A function that has neither raises a `CompileError`.
"""

import dis
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakSet

from numba import njit, types
from numba.core import ir
from numba.extending import register_jitable

from pso_core.compiler import draws  # noqa: F401  (gives views their random numbers)
from pso_core.compiler.lanes import INLINED, inlined, spread, with_lane
from pso_core.compiler.stopping import stoppable
from pso_core.compiler.views import View, is_active, one_run
from pso_core.compiler.wide.translation import Refusal, translate

Function = Callable[..., Any]
# Not `forceinline`: every NumPy function would inherit that, and a step of ten lines could take minutes to compile.
_CHECKED = {**INLINED, "forceinline": False, "boundscheck": True}
_registered: WeakSet[Function] = WeakSet()


class CompileError(Exception):
    """`mistake`: the code is wrong, and running it uncompiled would only hide that."""

    def __init__(self, path: Path, line: int, cause: str, mistake: bool = False) -> None:
        super().__init__(f"{path}:{line}: {cause}")
        self.path, self.line, self.cause, self.mistake = path, line, cause, mistake


class Compiled(NamedTuple):
    call: Any  # for compiled code
    returns: types.Type  # what the function returns for one run
    wide: bool  # whether it works on all runs at once


def _uses(function: Function, name: str) -> list[tuple[Path, Any]]:
    code = function.__code__
    found = [i for i in dis.get_instructions(code) if i.argval == name and i.opname in ("LOAD_GLOBAL", "STORE_ATTR")]
    return [(Path(code.co_filename), use.positions and use.positions.lineno) for use in found]


def _refuse_truncation(result: Any) -> None:
    """Numba would store 0.5 in a whole number as 0, and say nothing."""
    kinds, blocks = result.type_annotation.typemap, result.type_annotation.blocks
    for store in (store for block in blocks.values() for store in block.find_insts(ir.SetAttr)):
        owner, value = kinds[store.target.name], kinds[store.value.name]
        if isinstance(owner, View) and isinstance(value, types.Float) and owner.fields[store.attr].dtype != "float64":
            cause = f"`{store.attr}` holds whole numbers. In `memory`, give it as 0.0, not 0."
            raise CompileError(Path(store.loc.filename), store.loc.line, cause, mistake=True)


def explain(function: Function, helpers: Sequence[Function], error: Exception) -> CompileError:
    """Numba's message, cut down to the cause and the innermost line of the user's own code."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    own = {path.name: path for path in (Path(each.__code__.co_filename) for each in (*helpers, function))}
    named = re.findall(r'File "(.+?)", line (\d+)', text) + re.findall(r"Raised from (.+?) \((\d+)", text)
    places = [(own[Path(file).name], line) for file, line in named if Path(file).name in own]
    if not places and (word := re.search(r"name '(\w+)' is not defined|`(\w+)` cannot be assigned", text)):
        places = _uses(function, word[1] or word[2])  # numba gives no line for these
    path, line = places[0] if places else (Path(function.__code__.co_filename), function.__code__.co_firstlineno)
    inner = text.rpartition("raised a specific error:")[2]
    lines = [line.strip() for line in inner.splitlines() if line.strip() and "Failed in nopython" not in line]
    if not lines or not type(error).__module__.startswith("numba"):
        lines = [f"numba failed on it with {type(error).__name__}"]
    cause = " ".join(lines[:3] if lines[0].endswith(":") else lines[:1]).partition(" There are ")[0]
    cause = re.sub(r"Untyped global name '(\w+)'.*", r"`\1` is not available in compiled code", cause)
    cause = cause.partition(" Raised from ")[0]
    return CompileError(path, int(line), re.sub(r"([a-z]+)_[0-9a-f]{16}", r"\1", cause))


def for_one_run(function: Function, arguments: Sequence[types.Type], helpers: Iterable[Function]) -> Compiled:
    """Numba's form of `function`, for exactly these argument types. It may call the plain functions in `helpers`."""
    helpers = list(helpers)
    for helper in helpers:
        if helper not in _registered:
            _registered.add(register_jitable(**_CHECKED)(helper))
    dispatcher = njit(**_CHECKED)(function)
    try:
        dispatcher.compile(tuple(arguments))
    except Exception as error:  # numba's own slips, such as a KeyError, too
        raise explain(function, helpers, error) from None
    result = dispatcher.overloads[tuple(arguments)]
    _refuse_truncation(result)
    return Compiled(dispatcher, result.signature.return_type, wide=False)


def _run_by_run(call: Any, returns: types.Type) -> Any:
    def action(view: Any, *others: Any) -> None:
        for lane in range(view._runs):
            run = one_run(view, lane)
            if is_active(run):
                call(run, *others)

    def number(view: Any, *others: Any) -> Any:
        result = spread(0.0)
        for lane in range(view._runs):
            run = one_run(view, lane)
            if is_active(run):
                result = with_lane(result, call(run, *others), lane)
        return result

    def pair(view: Any, *others: Any) -> Any:
        first = second = spread(0.0)
        for lane in range(view._runs):
            run = one_run(view, lane)
            if is_active(run):
                a, b = call(run, *others)
                first, second = with_lane(first, a, lane), with_lane(second, b, lane)
        return first, second

    return inlined(action if returns == types.none else pair if isinstance(returns, types.BaseTuple) else number)


def for_all_runs(
    function: Function, arguments: Sequence[types.Type], helpers: Iterable[Function], widen: bool = True
) -> Compiled:
    """`function` for the active ones of the wide view's first `_runs` lanes.

    The others may be overwritten, unless the view has a field `_pauses`.
    The call gives nothing, `lanes`, or a pair of `lanes`. Whole numbers come as floats, and True as 1.
    """
    view, *others = arguments
    helpers = list(helpers)
    refusal = None
    if widen:
        try:
            call, returns = translate(function, arguments, helpers)
            return Compiled(call, returns, wide=True)
        except Refusal as error:
            refusal = error
    try:
        call, returns, _ = for_one_run(function, (view.narrow(), *others), helpers)
    except CompileError as error:
        place = (str(error.path), error.line)
        if refusal and not error.mistake and place != refusal.place and place in refusal.visited:
            # Numba stumbled over something that has a wide form, so the obstacle is the other one.
            raise CompileError(Path(refusal.place[0]), refusal.place[1], refusal.cause) from None
        raise
    return Compiled(_run_by_run(stoppable(call), returns), returns, wide=False)
