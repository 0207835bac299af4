"""The process behind each rule: `python -m pso_core.pipeline STAGE TARGET [WORKERS]`. Not for users."""

import gc
import json
import os
import sys
import time
from pathlib import Path
from typing import Any

from pso_core.errors import UserError
from pso_core.pipeline.batches import run_job
from pso_core.pipeline.plan import Job, make_plan
from pso_core.pipeline.workflow import REPORTS, RESULTS, STATE


def _order(name: str) -> Any:
    return json.loads((STATE / f"{name}.json").read_text(encoding="utf-8"))


def _collect() -> None:
    from pso_core.pipeline.collect import collect

    order = _order("plan")
    plan = make_plan(order["config"])
    if plan.digest != order["digest"]:
        raise UserError("A study or a plug-in changed while the pipeline ran. Run it again.")
    collect(plan, RESULTS, order["provenance"])


def _stage(stage: str, workers: int) -> None:
    if stage == "collect":
        _collect()
    elif stage == "report":
        from pso_core.reports import write_site

        write_site(RESULTS, REPORTS, workers)
    else:
        from pso_core.analysis import stages

        getattr(stages, stage)(RESULTS)


def main(stage: str, target: str, workers: str = "1") -> None:
    """`target` is a job's name for the stage `run`, and the stamp to leave for the others."""
    began = time.perf_counter()
    if stage == "run":
        made, found = run_job(Job.from_dict(_order(f"jobs/{target}")), RESULTS, _order("plan")["provenance"])
        done = f"{target}: {made:,} runs" + (f", and {found:,} found already made" if found else "")
    else:
        for old in STATE.glob(f"{stage}-*"):
            old.unlink()
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        _stage(stage, min(int(workers), cores))
        Path(target).touch()
        done = f"{stage}: done"
    print(f"{done} in {time.perf_counter() - began:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (UserError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()  # collecting numba's objects on the way out takes a fifth of a second
