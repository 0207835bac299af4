"""The rules of `pso tune`, from variants' names to the verdicts after equal tuning."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from pso_core.digests import digest, source_digest
from pso_core.errors import UserError
from pso_core.pipeline.config import configure
from pso_core.pipeline.console import duration
from pso_core.pipeline.layout import REPORTS, RESULTS, STATE
from pso_core.pipeline.plan import Job, Unit, files_digest, result_key
from pso_core.pipeline.probes import ProbedPlugins
from pso_core.pipeline.tuning_runs import TuningJob, last_tried, read_answer, run_tuning
from pso_core.pipeline.workers import Crashed, Worker
from pso_core.pipeline.workflow import Workflow
from pso_core.plugins.lint.constants import as_standard_pso
from pso_core.plugins.variant import Variant
from pso_core.problems.bbob import SUITE
from pso_core.settings import make_setting
from pso_core.storage.parquet import replacing
from pso_core.tuning.procedure import SIZES, borrowed, halves, planned_runs
from pso_core.tuning.ranges import is_standard, ranges_of, stated_ranges
from pso_core.tuning.search import Values
from pso_core.wording import listing

STANDARD = "ldwpso"
# By scale. The budgets, in evaluations per dimension, and the boundary rule are the arena's.
_BUDGETS, _DIMENSIONS, _BOUNDARY = {"full": 2000, "quick": 100}, [10], "reflect"
# A candidate can make a loop endless. Its runs on one problem may take so many CPU seconds, and so many times as long
# as expected.
_COMPILING_SECONDS, _SLOWER = 120.0, 200
_ANSWER = STATE / "answer of tuning.json"  # the warnings, and the text for the terminal


@cache
def _tuner_digest() -> str:
    return digest(source_digest("tuning", "statistics/a12_over_tunings.py"), version("optuna"))


class _Planned(NamedTuple):
    """Where a worker finds one algorithm's tunings."""

    defaults: dict[str, Any]
    ranges: dict[str, str]
    jobs: list[str]


def _conclude(abouts: list[dict[str, Any]], planned: dict[str, _Planned], standards: dict[str, _Planned]) -> None:
    """Store the tests, and write their pages. `standards` has standard PSO's tunings for each variant."""
    from pso_core.analysis.tuning import Cost, Tuned, compare_tuned, store_tunings
    from pso_core.reports import describe_tuning, write_after_tuning
    from pso_core.tuning.procedure import Outcome

    def read(one: _Planned) -> Tuned:
        answers = [read_answer(job) for job in one.jobs]
        failures = [text for answer in answers for text in answer["failures"]]
        cost = Cost(sum(answer["spent"] for answer in answers), len(failures), next(iter(failures), ""))
        return Tuned(one.defaults, one.ranges, [Outcome(*answer["outcome"]) for answer in answers], cost)

    tuned, tunings = {name: read(one) for name, one in planned.items()}, []
    for about, name in zip(abouts, tuned, strict=True):
        rivals = {other: one for other, one in tuned.items() if other != name}
        tunings.append(compare_tuned(about, tuned[name], read(standards[name]), rivals))
    store_tunings(RESULTS, tunings)
    warnings = write_after_tuning(RESULTS, REPORTS, planned)
    with replacing(_ANSWER) as partial:
        partial.write_text(json.dumps([warnings, [describe_tuning(one, REPORTS) for one in tunings]]), encoding="utf-8")


class Tune(Workflow):
    def __init__(self, config: Mapping[str, Any], snakemake: Any) -> None:
        super().__init__(snakemake)
        self.config, _ = configure({key: value for key, value in config.items() if key != "tune"})
        names = [name for name in dict.fromkeys(str(config["tune"]).split(",")) if name != STANDARD]
        self.plugins = ProbedPlugins(self.probes)
        for name in (*names, STANDARD):
            self.plugins.parameters(name)
        if self.plugins.broken:
            raise UserError("\n".join(self.plugins.broken.values()))
        self.plugins.functions |= {function.name: function for function in SUITE}
        self.costs, scale = self.probes.measure([], self.plugins), self.config["scale"]
        self.size = replace(SIZES[scale], runs=self.config["runs"] or SIZES[scale].runs)
        self.dimensions = self.config["dimensions"] or _DIMENSIONS
        self.budget = self.config["budget"] or _BUDGETS[scale]
        self.halves = halves(SUITE, self.size.splits, self.config["seed"])

        self._tunings: dict[str, TuningJob] = {}  # by the name of the job
        self._first: dict[str, str] = {}  # for a job, the one whose search it takes over
        standard = self.plugins.variants[STANDARD]
        alone = self._plan(standard, [])
        self.variants = {name: self.plugins.variants[name] for name in names}
        self.planned = {name: self._plan(one, borrowed(one, standard)) for name, one in self.variants.items()}
        self.standards = {
            name: self._plan(standard, borrowed(standard, one), alone) for name, one in self.variants.items()
        }
        self.jobs = {name: tuning.job for name, tuning in self._tunings.items()}
        if snakemake.is_main_process:
            self._introduce()

    def _units(self, variant: Variant) -> list[Unit]:
        """One for each problem, with no runs yet."""
        units = []
        for function in SUITE:
            for dimensions in self.dimensions:
                given = {"seed": self.config["seed"], "boundary": _BOUNDARY, "evaluations": self.budget * dimensions}
                setting = make_setting(variant, {}, function, dimensions=dimensions, **given)
                seconds = self.costs.seconds_per_run(variant, function, setting)
                key, files = result_key(setting, self.plugins), files_digest(variant, function)
                units.append(Unit(key, setting, 0, 0, files, seconds, 1))
        return units

    def _plan(self, variant: Variant, others: list[Values], searched: _Planned | None = None) -> _Planned:
        """A job for each half of each split. With `searched`, these jobs take over its searches."""
        ranges, units, names = ranges_of(variant), self._units(variant), []
        words = {name: str(one) for name, one in ranges.items()}
        for k, half in enumerate(self.halves):
            # Variants share their streams, so that renaming a file changes no result. Standard PSO has its own luck.
            stream = f"tuning {k} of {'standard PSO' if variant.name == STANDARD else 'a variant'}"
            search = digest([unit.key for unit in units], words, repr(self.size), half, _tuner_digest())
            names.append(name := f"{variant.name}/tuning-{search}/{digest(others)}")
            if name not in self._tunings:
                runs = planned_runs(ranges, self.size, half, len(others), has_searched=bool(searched)) // len(SUITE)
                job = Job(name, [replace(unit, stop=runs) for unit in units], not variant.is_built_in)
                self._tunings[name] = TuningJob(job, ranges, others, self.size, half, stream)
                self._first |= {name: searched.jobs[k]} if searched else {}
        return _Planned(variant.resolve({}), words, names)

    def _introduce(self) -> None:
        self.console.say(f"Tuning {listing([*self.variants, STANDARD])}, {len(self.halves)} times each.")
        for name, variant in self.variants.items():
            if not self.planned[name].ranges:
                self.console.warn(f"{name} has no parameter to tune, so it meets the tuned {STANDARD} as it is.")
            elif not variant.is_compiled and (self.size, self.budget) == (SIZES["full"], _BUDGETS["full"]):
                shorter = "`--config runs=4 budget=500` shortens it"
                self.console.say(f"{name} runs as plain Python, so this takes long; {shorter}.")

    def runs_before(self, wildcards: Any) -> list[str]:
        return self.batches([self._first[wildcards.job]] if wildcards.job in self._first else [])

    def run(self, name: str, log: Any) -> None:
        job = self.jobs[name]
        limit = _COMPILING_SECONDS + _SLOWER * self.size.runs * max(unit.seconds_per_run for unit in job.units)
        given = (self._tunings[name], self.provenance, self.is_forced(job) and name not in self._first)
        with self.monitor.reporting(log) as path, Worker(run_tuning, *given, log=path) as worker:
            try:
                if self.monitor.follow(job, worker, lambda: worker.cpu_silence > limit):
                    return
                fault = f"{job.variant} was stopped after {duration(limit)} on one problem, as if in an endless loop."
            except Crashed as error:
                fault = str(error)
            raise UserError(f"{fault} It ran with {last_tried(path)}. Its file's `TUNING` can rule out such values.")

    def stamp_of_tuning(self) -> str:
        """It lies among the pages, so that they are written again once `reports/` is deleted."""
        plan = [self.config, list(self.variants), list(self.jobs)]
        return self.stamp("tune", plan, "analysis", "statistics", "reports", folder=REPORTS / STATE.name)

    def _about(self, variant: Variant) -> dict[str, Any]:
        return self.provenance | {
            "variant": variant.name,
            "digest": variant.plugin.digest,
            "digests": {name: self.plugins.variants[name].plugin.digest for name in (*self.variants, STANDARD)},
            "standard": STANDARD,
            "is_standard": bool(as_standard_pso(variant)),
            "restated": [name for name in stated_ranges(variant) if is_standard(variant, name)],
            "size": vars(self.size)
            | {
                "functions": len(SUITE),
                "tunings": len(self.halves),
                "dimensions": self.dimensions,
                "evaluations": [self.budget * dimensions for dimensions in self.dimensions],
            },
        }

    def conclude(self, stamp: str, log: Any) -> None:
        abouts = [self._about(variant) for variant in self.variants.values()]
        self.work(stamp, log, _conclude, abouts, self.planned, self.standards)

    def end(self) -> None:
        super().end()
        if self.monitor.works and "tune" in self.monitor.waiting.values():
            warnings, texts = json.loads(_ANSWER.read_bytes())
            self.console.warn(*warnings)
            print(*texts, sep="\n\n", flush=True)
