"""The LLVM function being written: its mask, its loops, its variables and its ways out."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from pso_core.compiler import LANES
from pso_core.compiler.python_calls import emit_signal_check
from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.values.aliases import Action, Aliases, Event
from pso_core.compiler.wide.values.numbers import Number, call, is_varying, llvm_type
from pso_core.compiler.wide.values.python_types import is_mixed, kinds_of, of_python

WORD = ir.IntType(64)
SHAPES_DIFFER = "arrays of different shapes meet in one variable or list"


class Code:
    """One attempt at a translation.

    An attempt is hopeful: it takes variables to be unchanged and uniform, until it `learn`s otherwise. Then it is
    void, and the next attempt starts from what is `known`.
    """

    def __init__(self, context: Any, function: ir.Function, known: dict[Hashable, Any]) -> None:
        self.context, self.function, self.known = context, function, known
        self.learnt = False
        self.lacks_values = False  # a wanted variable has not come through yet, so this attempt must learn more
        self.builder = ir.IRBuilder(function.append_basic_block("entry"))
        self.builder.branch(body := self.block())
        self.builder.position_at_end(body)
        self.lanes = Number(self.builder, llvm_type(int, True)(list(range(LANES))))
        self.number = self.lanes.lift
        self.mask = self.number(True).to(bool, True)  # never empty
        self.everyone: Number | None = None  # the mask that leaves out idle lanes only
        self.site: tuple[Hashable, ...] = ()  # the way to the present piece of source, alike in every attempt
        self.place = ("", 0)  # its file and line
        self.aliases = Aliases()
        self.checks = True  # False in the package's own methods
        self.effects = 0  # how often the code so far draws, or changes a field
        self.on_tie: Callable[[], None] | None = None  # for the runs of the mask, the order of ties may matter
        self.sizes: list[Number] = []  # whole numbers that are known to be of moderate size
        self._passes = Local(self, 0)
        self._failures: dict[tuple[type[Exception], str], ir.Block] = {}
        self.at_exit: list[Callable[[], None]] = []

    def learn(self, key: Hashable, fact: Any = True) -> None:
        if self.known.get(key) != fact:
            self.known[key], self.learnt = fact, True

    def note(self, action: Action, memory: Any, source: Any = None) -> None:
        self.aliases.note(Event(action, memory, source, self.place))

    def whole(self, value: Any, what: str) -> Number:
        """A number that is used where Python wants an int."""
        number = self.number(value)
        if kinds_of(number.types) != [int]:
            raise Unsupported(f"{what} must be a whole number, and here it may be a float, True or False")
        return number.typed(of_python(int))

    def truncated(self, value: Any) -> Number:
        """As `int` does."""
        number = self.number(value)
        if number.kind is float:
            limit = 2.0**53 if is_mixed(number.types) else 2.0**63  # an int that is held as a float has been rounded
            self.refuse(~(abs(number) < limit), Unsure, "NaN or a very large number is made a whole number")
        return number.typed(of_python(int))

    def block(self) -> ir.Block:
        return self.function.append_basic_block()

    def slot(self, kind: ir.Type) -> Any:
        with self.builder.goto_entry_block():
            return self.builder.alloca(kind)

    def any(self, condition: Number) -> Number:
        """Whether it holds for a run of the mask."""
        return (condition & self.mask).flags().ne(0) if condition.varying else condition

    def largest(self, count: Any) -> Number:
        """The largest of the mask's whole numbers, or 0."""
        if not is_varying(count):
            return self.number(count)
        values = self.mask.choose(count, 0).ir
        return self.lanes.new(call(self.builder, f"llvm.vector.reduce.smax.v{LANES}i64", WORD, values))

    def agreed(self, count: Any) -> Any:
        """A length that all runs of the mask must share."""
        if not is_varying(count):
            return count
        length = self.largest(count)
        self.refuse(count.ne(length), Unsure, SHAPES_DIFFER)
        return length

    @contextmanager
    def masked(self, mask: Number) -> Iterator[None]:
        outer, self.mask = self.mask, mask
        yield
        self.mask = outer

    @contextmanager
    def when(self, condition: Number, likely: bool | None = None) -> Iterator[None]:
        """The block's code is executed for the runs where the condition holds, if there are any."""
        mask = self.mask & condition if condition.varying else self.mask
        with self.builder.if_then(self.any(condition).ir, likely), self.masked(mask):
            yield

    @contextmanager
    def loop(self, count: Any) -> Iterator[Number]:
        """0, 1, ..., each for the runs whose `count` is larger."""
        end = self.largest(count)
        with (
            self._repeat(self.number(0), lambda k: k < end, lambda k: k + 1) as k,
            self.masked(self.mask & (k < count) if is_varying(count) else self.mask),
        ):
            yield k

    @contextmanager
    def each_lane(self, first: Number) -> Iterator[Number]:
        """The lanes whose bits are set in `first`."""
        with self._repeat(first, lambda flags: flags.ne(0), lambda flags: flags & (flags - 1)) as flags:
            yield flags.new(self.builder.cttz(flags.ir, cgutils.true_bit))

    @contextmanager
    def _repeat(self, first: Number, goes_on: Callable[..., Number], step: Callable[..., Number]) -> Iterator[Number]:
        before, test, body, done = self.builder.block, self.block(), self.block(), self.block()
        self.builder.branch(test)
        self.builder.position_at_end(test)
        state = first.new(self.builder.phi(WORD))
        state.ir.add_incoming(first.ir, before)
        self.builder.cbranch(goes_on(state).ir, body, done)
        self.builder.position_at_end(body)
        yield state
        state.ir.add_incoming(step(state).ir, self.builder.block)
        self.branch_back(test)
        self.builder.position_at_end(done)

    def branch_back(self, head: ir.Block) -> None:
        """End a loop. Its body is vector code already, so unrolling it would only slow the compiler."""
        module = self.builder.module
        options = [["llvm.loop.unroll.disable"], ["llvm.loop.isvectorized", ir.IntType(32)(1)]]
        loop = ir.values.MDValue(module, [*map(module.add_metadata, options)], name=str(len(module.metadata)))
        loop.operands = (loop, *loop.operands)  # LLVM knows a loop's options by this reference to itself
        self.builder.branch(head).set_metadata("llvm.loop", loop)

    def heed_signals(self) -> None:
        """In a loop that may never end: now and then, let Ctrl-C stop it."""
        self._passes.set(passes := self._passes.get() + 1)
        with self.when((passes & 2**14 - 1).eq(0), likely=False):
            emit_signal_check(self.context, self.builder)

    def sample(self, emit: Callable[[], Any]) -> Any:
        """What `emit` gives, to look at its kind. The code is thrown away."""
        here, count = self.builder.block, len(self.function.blocks)
        self.builder.position_at_end(self.block())
        with self.aliases.apart():
            result = emit()
        del self.function.blocks[count:]
        self.builder.position_at_end(here)
        return result

    def _failure(self, error: type[Exception], message: str) -> ir.Block:
        if (error, message) not in self._failures:
            self._failures[error, message] = ir.Block(self.function)
        return self._failures[error, message]

    def fail(self, error: type[Exception], message: str) -> None:
        self.builder.branch(self._failure(error, message))

    def refuse(self, condition: Any, error: type[Exception], message: str) -> None:
        """Raise the error if the condition holds for a run of the mask."""
        if self.checks and condition is not False:
            found = self.any(self.number(condition))
            self.builder.cbranch(found.ir, self._failure(error, message), rest := self.block()).set_weights([1, 9999])
            self.builder.position_at_end(rest)

    def finish(self) -> None:
        """Lead every way out, those of errors too, through `at_exit`."""
        for (error, message), block in self._failures.items():
            self.function.blocks.append(block)
            self.builder.position_at_end(block)
            self.context.call_conv.return_user_exc(self.builder, error, (message,))
        exits = [block for block in self.function.blocks if isinstance(block.terminator, ir.Ret)]
        self.builder.position_at_end(last := self.block())
        status = self.builder.phi(self.function.ftype.return_type)
        for block in exits:
            status.add_incoming(block.instructions.pop().return_value, block)
            block.terminator = None
            ir.IRBuilder(block).branch(last)
        for action in self.at_exit:
            action()
        self.builder.ret(status)
        for block in self.function.blocks:
            if not block.is_terminated:
                ir.IRBuilder(block).unreachable()


class Local:
    """A local variable of one kind. Setting it under a narrower mask than its first leaves the other runs' values."""

    def __init__(self, code: Code, first: Any, varying: bool = False) -> None:
        first = code.number(first)
        self.code, self.mask = code, code.mask
        self.kind, self.varying = first.kind, varying or first.varying
        self.slot = code.slot(llvm_type(self.kind, self.varying))
        self.set(first)

    def get(self) -> Number:
        return self.code.lanes.new(self.code.builder.load(self.slot))

    def set(self, value: Any, blend: bool = True) -> None:
        value = self.code.number(value).to(self.kind, self.varying)
        if blend and self.varying and self.code.mask is not self.mask:
            value = self.code.mask.choose(value, self.get())
        self.code.builder.store(value.ir, self.slot)
