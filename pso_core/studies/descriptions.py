"""What a results folder says of its studies, variants and functions, so that the later stages read tables alone."""

import inspect
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

import pyarrow as pa

from pso_core.plugins.lint.analysis import analyse
from pso_core.plugins.lint.constants import as_standard_pso
from pso_core.plugins.variant import Variant
from pso_core.problems.function import Function
from pso_core.storage import read_table
from pso_core.studies.records import Parameters, Record, Study


class VariantDescription(Record):
    summary: str  # the first line of `text`
    text: str  # its file's docstring
    built_in: bool
    compiled: bool
    parameters: Parameters  # its defaults
    digest: str
    warnings: list[str] = []
    as_standard: str = ""  # the sentence that it is only standard PSO with other constants, if it is
    # None where it is not known.
    is_swarm: bool | None = None
    reads: list[str] | None = None  # the parameters that can affect a run
    own_boundary: bool | None = None  # whether it tests points against the box, ahead of the study's rule

    @classmethod
    def of(cls, variant: Variant, warnings: Iterable[str] = ()) -> Self:
        text = inspect.cleandoc(variant.plugin.module.__doc__ or "")
        return cls(
            summary=text.partition("\n")[0],
            text=text,
            built_in=variant.is_built_in,
            compiled=variant.is_compiled,
            parameters=variant.resolve({}),
            digest=variant.plugin.digest,
            warnings=list(warnings),
            as_standard=as_standard_pso(variant),
            is_swarm=variant.is_swarm,
            reads=analyse(variant).parameters_read(),
            own_boundary=analyse(variant).tests_the_box(),
        )


class FunctionDescription(Record):
    title: str  # such as "BBOB 15, Rastrigin"
    caption: str  # as papers name it within its suite: "f15 Rastrigin, rotated"
    kind: str  # its suite
    group: str | None = None  # its class within that
    minimum: float | None
    minima: dict[str, float] = {}  # by the dimensions that were run, where they differ from `minimum`
    trap: float
    is_constrained: bool = False
    grid: list[float] = []
    constraint_names: list[str] = []
    source: str = ""  # of its formulation
    warnings: list[str] = []
    repeatable: bool = True  # whether today's code gives its stored runs again, to the last bit

    @classmethod
    def of(cls, function: Function, dimensions: Iterable[int] = ()) -> Self:
        minima = {} if function.minimum is None else {str(n): function.minimum_in(n) for n in sorted(dimensions)}
        return cls(
            title=function.title,
            caption=function.caption,
            group=function.group,
            warnings=list(function.warnings),
            kind=function.kind,
            minimum=function.minimum,
            minima={n: value for n, value in minima.items() if value != function.minimum},
            trap=function.trap,
            is_constrained=function.is_constrained,
            grid=list(function.grid),
            constraint_names=list(function.constraint_names),
            source=function.source,
        )


class Descriptions(NamedTuple):
    """Each by its name, in the order in which a report lists them."""

    studies: dict[str, Study]
    variants: dict[str, VariantDescription]
    functions: dict[str, FunctionDescription]

    @classmethod
    def read(cls, results: Path) -> Self:
        rows = read_table(results, "descriptions")

        def stored(kind: str) -> list[tuple[str, dict[str, object]]]:
            return [(row.name, json.loads(row.json)) for row in rows[rows["kind"] == kind].itertuples()]

        return cls(
            {name: Study.model_validate(fields) for name, fields in stored("study")},
            {name: VariantDescription.model_validate(fields) for name, fields in stored("variant")},
            {name: FunctionDescription.model_validate(fields) for name, fields in stored("function")},
        )

    def table(self) -> pa.Table:
        """The content of `descriptions.parquet`. The built-in variants come first."""
        variants = sorted(self.variants.items(), key=lambda item: (not item[1].built_in, item[0]))
        kinds = {"study": self.studies.items(), "variant": variants, "function": self.functions.items()}
        return pa.Table.from_pylist(
            [
                {"kind": kind, "name": name, "json": json.dumps(record.as_dict())}
                for kind, records in kinds.items()
                for name, record in records
            ]
        )

    @property
    def warnings(self) -> list[str]:
        return [
            *(warning for study in self.studies.values() for warning in study.warnings),
            *(warning for variant in self.variants.values() for warning in variant.warnings),
            *(warning for function in self.functions.values() for warning in function.warnings),
        ]
