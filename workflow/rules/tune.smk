rule tune:
    """Compares the variants after their tunings, and writes their pages."""
    input:
        pipeline.batches(),
    output:
        "results/tuning.parquet",
        stamp=pipeline.stamp_of_tuning(),
    log:
        "results/logs/tune.log",
    resources:
        mem_mb=4000,
        runtime=15,
    run:
        pipeline.conclude(output.stamp, log)
