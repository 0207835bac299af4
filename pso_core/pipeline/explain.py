"""`pso explain`, from a variant's name to its tables and its page."""

from collections.abc import Callable, Mapping
from typing import Any

from pso_core.analysis.ablation import ALPHA, Errors, Explanation, explanation_table, store_explanation
from pso_core.compiler import LANES
from pso_core.errors import UserError
from pso_core.pipeline.arms import Arm, Runner, errors_of
from pso_core.pipeline.config import configure
from pso_core.pipeline.layout import REPORTS, RESULTS, STAGES
from pso_core.pipeline.plan import Plan
from pso_core.pipeline.provenance import provenance
from pso_core.plugins.parts import Change, parts, sweeps
from pso_core.plugins.variant import load_variant
from pso_core.reports import write_site
from pso_core.reports.explanation.pages import write_explanations
from pso_core.studies.study import load_study
from pso_core.wording import counted

STUDY, STANDARD = "arena", "ldwpso"
_SWEEP_RUNS = {True: LANES, False: 4}  # by whether the variant is compiled. A sweep has many values, so few runs


def _configure(overrides: Mapping[str, Any]) -> dict[str, Any]:
    config, studies = configure(overrides)
    if STUDY not in studies:
        raise UserError(f"pso explain runs on the problems of the study {STUDY!r}. Leave out `studies=`.")
    return config | {"variants": None}


def _size(plan: Plan) -> dict[str, Any]:
    return {
        "problems": len(plan.cells),
        "runs": min(cell.runs for cell in plan.cells),
        "dimensions": sorted({cell.setting.dimensions for cell in plan.cells}),
        "evaluations": sorted({cell.setting.budget.evaluations for cell in plan.cells}),
    }


def explain(
    name: str, overrides: Mapping[str, Any], cores: int, command: str, say: Callable[[str], None]
) -> Explanation:
    """Make the runs that are missing, and store the tests."""
    variant, config, study = load_variant(name), _configure(overrides), load_study(STUDY)
    whole, standard = (Arm(one).plan(study, config) for one in (name, STANDARD))
    if (size := _size(whole))["runs"] < 2:
        raise UserError("pso explain needs at least 2 runs on each problem.")
    arms = [Arm(name, change) for change in (*parts(variant), *sweeps(variant))]
    size["sweep_runs"] = min(size["runs"], config["runs"] or _SWEEP_RUNS[variant.is_compiled])
    planned, failures = [], {}
    for arm in arms:
        runs = size["sweep_runs" if arm.change and arm.change.kind == "sweep" else "runs"]
        try:
            planned.append((arm, arm.plan(study, config | {"runs": runs}, whole)))
        except UserError as error:
            failures[arm.label] = str(error)
    slow = (
        ""
        if variant.is_compiled
        else f" {name} runs as plain Python, so this takes long; `--config dimensions=10` shortens it."
    )
    say(f"Trying {name} with {counted(len(arms), 'change')} on {counted(size['problems'], 'problem')}.{slow}")
    made_by = provenance(config, command)
    runner = Runner(RESULTS, made_by, cores, say)
    runner.run([(Arm(name), whole), (Arm(STANDARD), standard)], planned)
    failures |= runner.failures
    found: dict[str, Errors | str] = {**failures}
    found |= {arm.label: errors_of(plan, RESULTS) for arm, plan in planned if arm.label not in failures}
    tried: list[tuple[Change, Errors | str]] = [(arm.change, found[arm.label]) for arm in arms if arm.change]
    about = {
        "variant": name,
        "digest": variant.plugin.digest,
        "defaults": {key: str(parameter.default) for key, parameter in variant.parameters.items()},
        "standard": STANDARD,
        "alpha": ALPHA,
        "size": size,
    }
    tests = explanation_table(errors_of(whole, RESULTS), errors_of(standard, RESULTS), tried)
    store_explanation(RESULTS, name, explanation := Explanation(made_by | about, tests))
    return explanation


def write_pages(cores: int, say: Callable[[str], None]) -> None:
    """The whole site, so that it links to the explanations; or these alone, where the pipeline has not run."""
    if all((RESULTS / f"{table}.parquet").exists() for table in STAGES["replicate"][0]):
        try:
            write_site(RESULTS, REPORTS, cores)
            return
        except UserError as error:
            say(f"The other pages are left as they are: {error}")
    write_explanations(RESULTS, REPORTS, cores)
