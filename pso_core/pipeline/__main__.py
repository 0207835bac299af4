"""The process behind each rule: `python -m pso_core.pipeline STAGE`, with its order as input. Not for users."""

import gc
import json
import os
import sys
import time
from typing import Any

from pso_core.errors import UserError
from pso_core.pipeline.batches import run_job
from pso_core.pipeline.layout import ANSWER, REPORTS, RESULTS
from pso_core.pipeline.plan import Job, make_plan
from pso_core.pipeline.workers import ADVANCE
from pso_core.plugins import names
from pso_core.storage import read_descriptions
from pso_core.storage.parquet import replacing


def _run(order: dict[str, Any]) -> str:
    job = Job.from_dict(order["job"])
    made, found = run_job(job, RESULTS, order["provenance"], order["afresh"], lambda cost: print(f"{ADVANCE}{cost:f}"))
    return f"{job.name}: {made:,} runs" + (f", and {found:,} found already made" if found else "")


def _collect(order: dict[str, Any]) -> None:
    from pso_core.pipeline.collect import collect

    plan = make_plan(order["config"])
    if plan.digest != order["digest"]:
        raise UserError("A study or a plug-in changed while the pipeline ran. Run it again.")
    collect(plan, RESULTS, order["provenance"])


def _report(order: dict[str, Any]) -> None:
    from pso_core.reports import write_site
    from pso_core.reports.site.results import variant_page
    from pso_core.reports.site.verdict import variant_answers

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    front = write_site(RESULTS, REPORTS, min(order["workers"], cores), order["provenance"]["command"])
    answers = [
        "\n".join(["", *sentences, f"See {REPORTS / variant_page(name)}", ""])
        for name, sentences in variant_answers(RESULTS).items()
    ]
    described = [item for items in read_descriptions(RESULTS).values() for item in items.values()]
    warnings = [f"warning: {text}\n" for item in described for text in item.get("warnings", [])]
    with replacing(ANSWER) as partial:
        partial.write_text("".join([*warnings, *answers, f"\nOpen {front}"]), encoding="utf-8")


def _stage(stage: str, order: dict[str, Any]) -> str:
    if stage == "collect":
        _collect(order)
    elif stage == "report":
        _report(order)
    else:
        from pso_core.analysis import stages

        getattr(stages, stage)(RESULTS)
    return f"{stage}: done"


def main(stage: str) -> None:
    began, order = time.perf_counter(), json.load(sys.stdin)
    names.quiet = True  # the process that planned the job has told the user
    done = _run(order) if stage == "run" else _stage(stage, order)
    print(f"{done} in {time.perf_counter() - began:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (UserError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()  # collecting numba's objects on the way out takes a fifth of a second
