"""The rules of `pso explain`, from a variant's name to its tables and its page."""

import json
import math
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pso_core.compiler import LANES
from pso_core.errors import UserError
from pso_core.pipeline.ablation_runs import Form, Suite
from pso_core.pipeline.batches import FailedBatch, Runs, batch_path, read_runs, write_failure
from pso_core.pipeline.config import configure
from pso_core.pipeline.layout import REPORTS, RESULTS, STATE, TABLES
from pso_core.pipeline.plan import Job, Plan
from pso_core.pipeline.probes import ProbedPlugins
from pso_core.pipeline.runs import Warned, run_job
from pso_core.pipeline.workers import Crashed, Worker, tell
from pso_core.pipeline.workflow import Workflow
from pso_core.plugins.ablation import UNSCALED, USUAL_STUDY, Change, explanation_key, parts, sweeps, values_of
from pso_core.plugins.loading import PluginError
from pso_core.storage.parquet import replacing
from pso_core.studies.cells import Cell
from pso_core.studies.study import load_study
from pso_core.wording import counted

STANDARD = "ldwpso"
# A change can make a loop endless. Its runs on one problem may take so many CPU seconds, and so many times as long as
# the unchanged variant's on its dearest problem.
COMPILING_SECONDS, _SLOWER = 90.0, 20
_SWEEP_RUNS = {True: LANES, False: 4}  # by whether the variant is compiled. A sweep has many values, so few runs
_SWEEP_PROBLEMS = 24  # on fewer problems, a value gets as many more runs


def configure_explain(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Its `studies` names one."""
    config, studies = configure(overrides)
    if USUAL_STUDY not in studies and len(studies) > 1:
        raise UserError(f"pso explain takes one study at a time, not {config['studies']}.")
    if config["runs"] == 1:
        raise UserError("pso explain needs at least 2 runs on each problem.")
    return config | {"variants": None, "studies": USUAL_STUDY if USUAL_STUDY in studies else studies[0]}


class _Stored(NamedTuple):
    """Where a worker finds the runs of one form of the variant."""

    jobs: list[Job]
    cells: list[Cell]
    keys: list[str]

    @classmethod
    def of(cls, plan: Plan) -> "_Stored":
        return cls(list(plan.jobs.values()), plan.cells, plan.keys)


_Tried = list[tuple[Change, _Stored | str]]  # each change, with its runs or with why it cannot be planned


def _runs_or_failure(form: _Stored | str) -> list[tuple[Cell, Runs]] | str:
    if isinstance(form, str):
        return form
    try:
        runs = read_runs(form.jobs, RESULTS)
    except FailedBatch as failure:
        return str(failure)
    return [(cell, runs[key]) for cell, key in zip(form.cells, form.keys, strict=True)]


def _errors(forms: list[_Stored | str]) -> list[Any]:
    """For each form, why it failed; or by problem its runs' errors, in the order in which a study would put them."""
    from pso_core.pipeline.collect.unknown_minima import with_errors
    from pso_core.statistics.ties import with_violations

    found = [_runs_or_failure(form) for form in forms]
    cells, runs = zip(*(pair for pairs in found if not isinstance(pairs, str) for pair in pairs), strict=True)
    errors = (with_violations(made["error"], made["violation"]) for made in with_errors(cells, runs))
    return [pairs if isinstance(pairs, str) else {cell.problem: next(errors) for cell, _ in pairs} for pairs in found]


def _run_changed(form: Form, job: Job, provenance: Mapping[str, Any], afresh: bool) -> None:
    run_job(job, RESULTS, provenance, afresh, form.plugins())


def _explain(answer: Path, about: dict[str, Any], whole: _Stored, standard: _Stored, tried: _Tried) -> None:
    """Store the tests and write their page. Where the pipeline has made a site, that is written too, to link to it."""
    from pso_core.analysis.ablation import ALPHA, Explanation, explanation_table, store_explanation
    from pso_core.analysis.search import searches, some_problems
    from pso_core.reports import write_front
    from pso_core.reports.explanation.console import describe
    from pso_core.reports.explanation.pages import explanation_page, write_explanations

    own, usual, *changed = _errors([whole, standard, *(found for _, found in tried)])
    tests = explanation_table(own, usual, [(change, found) for (change, _), found in zip(tried, changed, strict=True)])
    settings = {a.problem: (a.setting, b.setting) for a, b in zip(whole.cells, standard.cells, strict=True)}
    shown = some_problems({problem: pair[0] for problem, pair in settings.items()})
    followed = searches({problem: settings[problem] for problem in shown}, about["size"]["runs"])
    store_explanation(RESULTS, explanation := Explanation(about | {"alpha": ALPHA}, tests, followed))
    with replacing(answer) as partial:
        page = REPORTS / explanation_page(explanation.key)
        partial.write_text(json.dumps([describe(explanation), str(page)]), encoding="utf-8")
    if all((RESULTS / f"{table}.parquet").exists() for table in TABLES["replicate"]):
        try:
            write_front(RESULTS, REPORTS)
            return
        except UserError as error:
            tell(Warned(f"The other pages are left as they are: {error}"))
    write_explanations(RESULTS, REPORTS)


class Explain(Workflow):
    def __init__(self, config: Mapping[str, Any], snakemake: Any) -> None:
        super().__init__(snakemake)
        self.name = name = str(config["explain"])
        self.config = configure_explain({key: value for key, value in config.items() if key != "explain"})
        self.key = explanation_key(name, self.config["studies"])
        self._answer = STATE / f"explanation of {self.key}.json"  # its text for the terminal, and its page
        plugins = ProbedPlugins(self.probes)
        self.suite = suite = Suite(load_study(self.config["studies"]), name, self.config, plugins)
        self.variant, costs = plugins.variants[name], self.probes.measure(suite.cells, plugins)
        entry = suite.algorithm.parameters
        self.values = values_of(self.variant, suite.shared | entry)
        self.whole = suite.plan(Form(name, entry), suite.runs, costs)
        self.standard = suite.plan(Form(STANDARD, {}), suite.runs, costs)
        few_runs = _SWEEP_RUNS[self.variant.is_compiled] * math.ceil(_SWEEP_PROBLEMS / len(suite.cells))
        self.sweep_runs = min(suite.runs, self.config["runs"] or few_runs)
        self.jobs = self.whole.jobs | self.standard.jobs
        self._tried: _Tried = []
        self._changed: dict[str, Form] = {}  # by the name of a job
        self._failures: dict[str, str] = {}  # by the label of a form
        for change in (*parts(self.variant, entry, suite.shared), *sweeps(self.variant, self.values, suite.sizes)):
            form = Form(name, entry, change)
            try:
                plan = suite.plan(form, self.sweep_runs if change.kind == "sweep" else suite.runs, costs)
            except UserError as error:
                self._tried.append((change, str(error)))
            else:
                self._tried.append((change, _Stored.of(plan)))
                self.jobs |= plan.jobs
                self._changed |= dict.fromkeys(plan.jobs, form)
        if snakemake.is_main_process:
            self._introduce()

    def _introduce(self) -> None:
        sizes = f"{counted(len(self._tried), 'change')} on {counted(len(self.whole.cells), 'problem')}"
        sizes += f" of the study {self.suite.study.name}"
        slow = f" {self.name} runs as plain Python, so this takes long; --config runs= or dimensions= can shorten it."
        self.console.say(f"Trying {self.name} with {sizes}.{'' if self.variant.is_compiled else slow}")

    def runs_before(self, wildcards: Any) -> list[str]:
        """The unchanged variant comes first, and shows how long runs should take."""
        return self.batches(self.whole.jobs) if wildcards.job in self._changed else []

    @cached_property
    def _cpu_limit(self) -> float:
        usual = max(runs["seconds"].sum() for runs in read_runs(self.whole.jobs.values(), RESULTS).values())
        return float(COMPILING_SECONDS + _SLOWER * usual)

    def run(self, name: str, log: Any) -> None:
        """That a changed variant fails is a finding: the batch then holds the reason."""
        if name not in self._changed:
            return super().run(name, log)
        form, job = self._changed[name], self.jobs[name]
        with self.monitor.reporting(log) as path:
            if failure := self._failures.get(form.label) or self._failure_of(form, job, path):
                self._failures[form.label] = failure
                write_failure(batch_path(RESULTS, name), failure, self.provenance)

    def _failure_of(self, form: Form, job: Job, log: Path) -> str | None:
        """Make the job's runs. Returns why that failed, if it did."""
        try:
            with Worker(_run_changed, form, job, self.provenance, self.is_forced(job), log=log) as worker:
                if self.monitor.follow(job, worker, lambda: worker.cpu_silence > self._cpu_limit):
                    return None
        except PluginError as error:
            return str(error).partition("\n")[0]
        except Crashed as error:
            return str(error)
        return f"it took over {_SLOWER} times as long, and was stopped."

    def stamp_of_explanation(self) -> str:
        return self.stamp(f"explain_{self.key}", [self.config, list(self.jobs)], "analysis", "statistics", "reports")

    def explain(self, stamp: str, log: Any) -> None:
        suite, settings = self.suite, [cell.setting for cell in self.whole.cells]
        functions = {cell.problem: suite.plugins.functions[cell.setting.function] for cell in suite.cells}
        scaled = {change.part: UNSCALED for change, _ in self._tried if change.factor}
        about = self.provenance | {
            "variant": self.name,
            "digest": self.variant.plugin.digest,
            "study": suite.study.name,
            "entry": suite.entry,
            "parameters": suite.algorithm.parameters,
            "functions": {problem: [function.name, function.caption] for problem, function in functions.items()},
            "defaults": {key: str(value) for key, value in self.values.items()} | scaled,
            "standard": STANDARD,
            "size": {
                "problems": len(settings),
                "runs": suite.runs,
                "particles": suite.sizes,
                "dimensions": sorted({setting.dimensions for setting in settings}),
                "evaluations": sorted({setting.budget.evaluations for setting in settings}),
                "sweep_runs": self.sweep_runs,
            },
        }
        runs = (_Stored.of(self.whole), _Stored.of(self.standard), self._tried)
        self.work(stamp, log, _explain, self._answer, about, *runs)

    def end(self) -> None:
        super().end()
        if self.monitor.works and "explain" in self.monitor.waiting.values():
            text, page = json.loads(self._answer.read_bytes())
            print(text, flush=True)
            self.console.say(f"Open {page}")
