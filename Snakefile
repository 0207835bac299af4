"""Reruns the papers and the arena. `workflow/config.yaml` lists the configuration keys."""

from pso_core.pipeline.explain import Explain
from pso_core.pipeline.stages import Studies
from pso_core.pipeline.tune import Tune
from pso_core.pipeline.workflow import ending_on_mistakes

# `pso explain NAME` sets explain=NAME, and `pso tune NAME` sets tune=NAME.
planners = {"explain": Explain, "tune": Tune}
task = next((key for key in planners if key in config), "studies")
with ending_on_mistakes():
    pipeline = planners.get(task, Studies)(config, workflow)


rule all:
    input:
        pipeline.everything,
    default_target: True
    localrule: True
    message:
        "Everything is made"


include: "workflow/rules/runs.smk"
include: f"workflow/rules/{task}.smk"
include: "workflow/rules/messages.smk"
