# Snakemake fills in {worker} when a job starts. It is no `params` entry, since moving the environment must not
# make finished runs look out of date.
worker = pipeline.worker


rule run:
    """A batch of seeded runs. Its name holds a digest of their settings and code, so it needs no input."""
    output:
        "results/batches/{job}.parquet",
    log:
        "results/logs/{job}.log",
    resources:
        mem_mb=lambda wildcards: pipeline.jobs[wildcards.job].megabytes,
        runtime=lambda wildcards: pipeline.jobs[wildcards.job].minutes,
    message:
        "Running {wildcards.job}"
    shell:
        "{worker} run {wildcards.job:q} 2>&1 | tee {log:q} >&2"


rule collect:
    input:
        pipeline.batches,
    output:
        pipeline.tables("collect"),
        stamp=pipeline.stamp("collect"),
    log:
        "results/logs/collect.log",
    resources:
        mem_mb=4000,
        runtime=15,
    message:
        "Collecting the runs"
    shell:
        "{worker} collect {output.stamp:q} 2>&1 | tee {log:q} >&2"
