"""Reruns the papers and the arena. `workflow/config.yaml` lists the configuration keys."""

from pso_core.pipeline.workflow import open_pipeline

pipeline = open_pipeline(config, workflow)


rule all:
    input:
        pipeline.everything,
    default_target: True
    localrule: True
    message:
        "Everything is made"


include: "workflow/rules/runs.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/messages.smk"
