"""A view's fields, as numbers and arrays."""

from typing import Any

from llvmlite import ir

from pso_core.compiler.views import View, header_slot
from pso_core.compiler.wide import Mistake, Unsupported
from pso_core.compiler.wide.values.arrays import Array, as_ndarray, laid_out
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.indexing import assign
from pso_core.compiler.wide.values.memory import Memory
from pso_core.compiler.wide.values.numbers import Number, is_number
from pso_core.compiler.wide.values.python_types import kinds_of, of_python

_KINDS = {"float64": float, "int64": int, "uint64": int, "bool": bool}


class Fields:
    """As in a plain step, a single float that can change is NumPy's, and other single numbers are Python's."""

    description = "the swarm or its parameters"

    def __init__(self, code: Code, kind: View, view: Any) -> None:
        self.code, self.kind, self.view = code, kind, view
        self._slots: dict[int, Number] = {}
        self._memories: dict[str, Memory] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.kind.fields

    def _slot(self, slot: int) -> Number:
        if slot not in self._slots:
            with self.code.builder.goto_entry_block():
                self._slots[slot] = self.code.lanes.new(header_slot(self.code.builder, self.view, slot))
            if self.kind.wide:
                self.code.sizes.append(self._slots[slot])
        return self._slots[slot]

    def memory(self, name: str) -> Memory:
        field, builder = self.kind.fields[name], self.code.builder
        name = field.same_as or name
        if name not in self._memories:
            address = self._slot(field.slot)
            with builder.goto_entry_block():
                start = builder.inttoptr(address.ir, ir.IntType(8).as_pointer())
            self._memories[name] = Memory(self.code, _KINDS[field.dtype], field.scope == "run", start)
        return self._memories[name]

    def get(self, name: str) -> Any:
        field = self.kind.fields[name]
        if field.dtype == "word":
            return field.word
        if field.scope == "constant":
            word = self._slot(field.slot)
            return word.bits_as(float) if field.dtype == "float64" else word.to(_KINDS[field.dtype])
        if not field.ndim:
            number = self.memory(name).load(0)
            return number if number.kind is float else number.typed(of_python(number.kind))
        extents = [self._slot(field.slot + 1 + axis) for axis in range(field.ndim)]
        lengths = [*field.lengths, *[None] * (field.ndim - len(field.lengths))]
        shape = [self.get(length) if length else extent for length, extent in zip(lengths, extents, strict=True)]
        return laid_out(self.memory(name), shape, extents)

    def set(self, name: str, value: Any) -> None:
        is_length = any(name in field.lengths for field in self.kind.fields.values())
        if name not in self or self.kind.fields[name].scope != "run" or is_length:
            raise Unsupported(f"`{name}` cannot be assigned to")
        value = self.code.number(value) if is_number(value) else as_ndarray(self.code, value)
        if self.memory(name).kind is not float and float in (kinds := kinds_of(value.types)):
            error = Mistake if kinds == [float] else Unsupported
            raise error(f"`{name}` holds whole numbers. In `memory`, give it as 0.0, not 0.")
        if isinstance(target := self.get(name), Array):
            assign(target, value)
        else:
            self.memory(name).store(0, value)

    def note_changes(self) -> None:
        """Code that this package does not see may have written to any field that belongs to a run."""
        self.code.effects += 1
        for memory in self._memories.values():
            if memory.varying:
                self.code.note("written", memory)
