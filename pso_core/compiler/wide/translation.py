"""From a Python function to something that numba's code can call with a wide view."""

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import callconv, cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from pso_core.compiler.lanes import lanes
from pso_core.compiler.views import View
from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.library.by_lane import TYPES
from pso_core.compiler.wide.syntax.calls import Translator
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.fields import Fields
from pso_core.compiler.wide.values.numbers import is_number
from pso_core.digests import digest

_MOST_ATTEMPTS = 1000  # each learns something, so more would mean that the translator goes in circles
_PAIR = types.UniTuple(lanes, 2)


class Refusal(Exception):
    """At which file and line the translation stopped. Its `__cause__` is `Unsupported`, unless the fault is ours."""

    def __init__(self, place: tuple[str, int]) -> None:
        self.place = place


class Translation(NamedTuple):
    """A function in numba's calling convention, which gives two `lanes`."""

    library: Any
    name: str
    arguments: Sequence[types.Type]
    returns: types.Type  # in one run


def _attempt(translator: Translator, function: Callable[..., Any], arguments: Sequence[types.Type]) -> types.Type:
    """Write the function's code. Gives the type of its result in one run."""
    code, convention = translator.code, translator.code.context.call_conv
    with code.builder.goto_entry_block():
        given = convention.decode_arguments(code.builder, arguments, code.function)
    pairs = zip(arguments, given, strict=True)
    view, *others = (Fields(code, kind, x) if isinstance(kind, View) else code.lanes.new(x) for kind, x in pairs)
    assert isinstance(view, Fields)
    translator.view = view
    code.mask = code.lanes < view.get("_runs")
    if "_active" in view:
        code.mask &= view.get("_active").to(bool)
    code.everyone = None if "_pauses" in view else code.mask
    if "_tied" in view:
        code.on_tie = lambda: view.memory("_tied").store(0, 1.0)
    results = [Local(code, 0.0, varying=True) for _ in _PAIR]
    with code.builder.if_then(code.mask.flags().eq(0).ir, likely=False):
        code.builder.branch(translator.end.block)
    result = translator.call_plain(function, [view, *others], {})
    assert not code.lacks_values
    is_pair = isinstance(result, tuple | list)
    parts = [] if result is None else list(result) if is_pair else [result]
    if (is_pair and len(parts) != 2) or not all(map(is_number, parts)):
        raise Unsupported("a step compiles only if it returns nothing, a number or two numbers")
    for local, part in zip(results, parts, strict=False):
        local.set(part, blend=False)
    code.builder.branch(translator.end.block)
    code.builder.position_at_end(translator.end.block)
    convention.return_value(code.builder, cgutils.pack_array(code.builder, [local.get().ir for local in results]))
    try:
        code.aliases.check(code.aliases.events)
    except Unsupported:
        code.place = code.aliases.place
        raise
    code.finish()
    kinds = [TYPES[code.number(part).kind] for part in parts]
    return types.Tuple(kinds) if is_pair else kinds[0] if kinds else types.none


@global_compiler_lock
def translate(
    function: Callable[..., Any], arguments: Sequence[types.Type], helpers: Collection[Callable[..., Any]]
) -> Translation:
    cpu_target.target_context.refresh()
    context = cpu_target.target_context.subtarget(enable_nrt=True)
    context.error_model = callconv.create_error_model("numpy", context)
    source = function.__code__
    name = f"wide_{digest(source.co_filename, source.co_firstlineno, source.co_name, list(map(str, arguments)))}"
    signature = context.call_conv.get_function_type(_PAIR, arguments)
    known: dict[Hashable, Any] = {}
    for _ in range(_MOST_ATTEMPTS):
        library = context.codegen().create_library(name)
        module = context.create_module(name)
        translator = Translator(code := Code(context, ir.Function(module, signature, name), known), helpers)
        code.place = (source.co_filename, source.co_firstlineno)
        try:
            with context.push_code_library(library):
                returns = _attempt(translator, function, arguments)
        except Exception as error:
            if not code.learnt:  # or else the attempt was void, and may have gone astray
                raise Refusal(code.place) from error
        if not code.learnt:
            break
    else:
        raise RuntimeError("the translation does not come to an end")
    is_short = sum(len(block.instructions) for block in code.function.blocks) < 400
    code.function.attributes.add("alwaysinline" if is_short else "noinline")
    library.add_ir_module(module)
    library.finalize()
    return Translation(library, name, arguments, returns)


def caller(translation: Translation) -> Any:
    """The function, for numba's code to call with any view of its block. It gives nothing, `lanes`, or a pair."""
    library, name, arguments, returns = translation
    result = types.none if returns == types.none else _PAIR if isinstance(returns, types.BaseTuple) else lanes

    @intrinsic
    def call(typing: Any, *given: Any) -> Any:
        def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
            context.add_linking_libs([library])
            signature = context.call_conv.get_function_type(_PAIR, arguments)
            callee = cgutils.get_or_insert_function(builder.module, signature, name)
            unpacked = cgutils.unpack_tuple(builder, values[0])
            status, pair = context.call_conv.call_function(builder, callee, _PAIR, arguments, unpacked)
            with builder.if_then(status.is_error, likely=False):
                context.call_conv.return_status_propagate(builder, status)
            if result == types.none:
                return context.get_dummy_value()
            return pair if result == _PAIR else builder.extract_value(pair, 0)

        return result(types.StarArgTuple((given[0], *arguments[1:]))), emit

    return call
