"""A study and its parts, as typed records. They are the schema of a study file; docs/studies.md explains each key."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown
from pso_core.settings import whole_number
from pso_core.studies.published import SIZES, Number

AS_PRINTED = "as_printed"  # the reading that changes nothing
T = TypeVar("T")


def _known_keys(given: Any, known: Collection[str]) -> Any:
    for key in given if isinstance(given, dict) else ():
        if key not in known:
            raise unknown("key", key, known)
    return given


def _keys(*known: str) -> BeforeValidator:
    return BeforeValidator(lambda given: _known_keys(given, known))


def _distinct(items: list[Any]) -> list[Any]:
    if len({(item, isinstance(item, bool)) for item in items}) < len(items):
        raise UserError("a value appears twice in this list.")
    return items


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _single(value: Any) -> Any:
    if not isinstance(value, int | float | str | None):
        raise UserError(f"give one number or word, not {value!r:.60}.")
    return value


def _whole(value: Any) -> Any:
    """So that a count may be written as 1e5."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _with_whole_sizes(wanted: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return wanted | {key: [whole_number(key, value) for value in wanted[key]] for key in SIZES if key in wanted}


NonEmpty = Annotated[T, Field(min_length=1)]
Distinct = Annotated[NonEmpty[list[T]], AfterValidator(_distinct)]
OneOrMore = Annotated[NonEmpty[list[T]], BeforeValidator(_as_list)]
Text = NonEmpty[str]
Count = Annotated[int, Field(ge=1), BeforeValidator(_whole)]
Value = Annotated[Any, AfterValidator(_single)]
Parameters = dict[str, Value]
Box = NonEmpty[list[Any]]  # [low, high], or such a pair for each coordinate. A setting checks it
Boundary = Literal["free", "clamp", "reflect"]
# Lists to cross, in the order of the file.
Sizes = Annotated[dict[str, OneOrMore[Count]], _keys(*SIZES, "evaluations_per_dimension")]
# The values that a point may have. A filter without keys lets every point through.
Filter = Annotated[
    dict[str, OneOrMore[Value]],
    _keys("experiment", "algorithm", "problem", "placement", *SIZES, "sweep"),
    AfterValidator(_with_whole_sizes),
]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        return _known_keys(given, cls.model_fields)

    def replace(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def stated(self) -> dict[str, Any]:
        """The fields that were given, and not left at their defaults."""
        return {name: value for name, value in self if name in self.model_fields_set and value is not None}

    def as_dict(self) -> dict[str, Any]:
        """What was stated, as plain values for JSON."""
        return self.model_dump(exclude_unset=True)


class Algorithm(Record):
    variant: Text
    parameters: Parameters = {}
    start: dict[str, Box] = {}  # by problem
    tuned: bool = False  # its parameters are from `pso tune`


class Problem(Record):
    function: Text | None = None  # in a loaded study's `problems`, never None
    bounds: Box | None = None
    start: Box | None = None
    dimensions: Count | None = None
    offset: float = 0.0
    parameters: Parameters = {}


Problems = dict[str, Annotated[Problem, BeforeValidator(lambda given: {} if given is None else given)]]


class QuickScale(Record):
    sizes: NonEmpty[list[Sizes]] | None = None
    runs: Count = 8


class Experiment(Record):
    sizes: NonEmpty[list[Sizes]]
    runs: Count
    plain_runs: Count | None = None
    algorithms: Distinct[Text] = []  # none means all
    problems: Distinct[Text] = []
    placements: NonEmpty[list[Literal["original", "diagonal", "shifted", "rotated"]]] = ["original"]
    sweep: Annotated[dict[str, Distinct[Value]], Field(min_length=1, max_length=2)] = {}
    compare: bool = True
    over_time: bool = False
    quick: QuickScale = Field(default_factory=QuickScale)


class Change(Record):
    """What a reading, or a candidate of a search, does differently."""

    algorithms: dict[str, Parameters] = {}
    parameters: Parameters = {}
    problems: Problems = {}
    boundary: Boundary | None = None
    size: Annotated[dict[str, Count], _keys(*SIZES)] = {}


class Reading(Change):
    reason: Text
    reading: Text = AS_PRINTED  # the one that it builds on
    only: Filter = {}
    chosen_on: OneOrMore[Filter] = []


class Candidate(Change):
    variant: Text | None = None


Axis = Annotated[
    Annotated[NonEmpty[dict[str, Candidate]], Tag("labelled changes")] | Annotated[Distinct[Value], Tag("values")],
    Discriminator(lambda axis: "labelled changes" if isinstance(axis, dict) else "values"),
]


class Search(Record):
    question: Text
    where: Filter
    runs: Count
    purpose: Literal["fit", "assumptions", "control"] = "fit"
    reading: Text = AS_PRINTED
    candidates: dict[str, Candidate] = {}
    grid: NonEmpty[dict[str, Axis]] = {}
    at_once: Count | None = None
    quick: Annotated[int, Field(ge=0), BeforeValidator(_whole)] | None = None


class Claim(Record):
    text: Text
    algorithms: Distinct[Text]
    against: Distinct[Text]
    relation: Literal["beats", "matches"] = "beats"
    where: Filter = {}
    paired: bool = False
    most: bool = False
    statistic: Literal["mean", "median", "sd"] = "mean"
    at: OneOrMore[Annotated[float, Field(gt=0, le=1)]] = []
    reach: OneOrMore[Annotated[float, Field(ge=0)]] = []

    @property
    def is_about_speed(self) -> bool:
        return bool(self.at or self.reach)


class Figure(Record):
    title: Text
    x: Literal["iteration", "dimensions", "sweep"]
    where: Filter
    until: Count | None = None
    assumed: Text | None = None


class Paper(Record):
    citation: Text
    published: Text  # the file of its numbers
    claimed: Text | None = None
    proposes: Distinct[Text] = []
    assumed_runs: Count | None = None
    zero_below: Annotated[float, Field(ge=0)] = 0.0
    algorithms_in: Literal["columns", "rows"] = "columns"


class Bias(Record):
    reference: Text


class Outside(Record):
    """Results that were made elsewhere, with the options by which `pso compare` would read them."""

    path: Text
    algorithm_column: Text | list[Text] | None = None
    problem_column: Text | list[Text] | None = None
    run_column: Text | list[Text] | None = None
    value_column: Text | list[Text] | None = None
    names: Text | list[Text] | None = None
    where: Text | list[Text] | None = None
    skip: Text | list[Text] | None = None
    layout: Text | None = None
    study: Text | None = None
    reading: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal["point", "comma"] | None = None
    pair_by: Literal["order", "number"] | None = None


class StudyFile(Record):
    """The keys that a study file may have."""

    format: Count = 1
    title: Text = ""
    summary: Text = ""
    assumed: list[Text] = []
    extends: Text | None = None
    on_request: bool = False
    algorithms: dict[str, Algorithm] = {}
    every_variant: bool = False
    variants: Annotated[Distinct[Text], BeforeValidator(_as_list)] = []
    parameters: Parameters = {}
    problems: Problems = {}
    boundary: Boundary = "free"  # unless it is stated, a problem with constraints or a grid has "reflect"
    penalty: Annotated[float, Field(gt=0)] | None = None  # the weight of a violation; None for Deb's feasibility rules
    experiments: dict[str, Experiment] = {}
    # These three replace those of every experiment. A loaded study's experiments have them already.
    dimensions: OneOrMore[Count] = []
    budget: Count | None = None  # evaluations per dimension
    runs: Count | None = None
    competition: Literal[2017, 2022] | None = None
    outside: list[Annotated[Outside, BeforeValidator(lambda e: {"path": e} if isinstance(e, str) else e)]] = []
    bias: Bias | None = None
    paper: Paper | None = None
    readings: dict[str, Reading] = {}
    searches: dict[str, Search] = {}
    claims: list[Claim] = []
    figures: dict[str, Figure] = {}


class Study(StudyFile):
    """A study as it is run: with what it inherits, its published numbers, and `as_printed` as its first reading."""

    name: str
    file: str = ""  # as messages show it
    published: list[Annotated[Number, BeforeValidator(lambda stored: Number(**stored))]] = []
    warnings: list[str] = []
    # The rest is added when its runs are collected.
    outside_notes: list[str] = []
    departures: list[str] | None = None  # from its competition's rules. None if it has none, or if nobody checked

    @property
    def keeps_rules(self) -> bool:
        """Whether it is known to have been run under its competition's rules."""
        return self.departures == []

    def runs_behind(self, number: Number) -> int:
        """How many runs the paper made for a number, or is assumed to have made. 0 if neither is stated."""
        return number.runs or (self.paper.assumed_runs if self.paper else None) or 0
