rule explain:
    """Tests a variant against each of its changed forms, and writes the page."""
    input:
        pipeline.batches(),
    output:
        f"results/explanations/{pipeline.key}.parquet",
        stamp=pipeline.stamp_of_explanation(),
    log:
        f"results/logs/explain_{pipeline.key}.log",
    resources:
        mem_mb=4000,
        runtime=15,
    run:
        pipeline.explain(output.stamp, log)
