rule replicate:
    input:
        pipeline.tables("collect"),
    output:
        pipeline.tables("replicate"),
        stamp=pipeline.stamp("replicate"),
    log:
        "results/logs/replicate.log",
    resources:
        mem_mb=3000,
        runtime=15,
    message:
        "Judging published numbers, claims and bias"
    run:
        pipeline.stage("replicate", log)


rule compare:
    input:
        pipeline.tables("collect"),
    output:
        pipeline.tables("compare"),
        stamp=pipeline.stamp("compare"),
    log:
        "results/logs/compare.log",
    resources:
        mem_mb=3000,
        runtime=15,
    message:
        "Testing which algorithms differ"
    run:
        pipeline.stage("compare", log)


rule report:
    input:
        pipeline.tables("collect", "replicate", "compare"),
    output:
        "reports/index.html",
        stamp=pipeline.stamp("report"),
    log:
        "results/logs/report.log",
    threads: 4
    resources:
        mem_mb=4000,
        runtime=15,
    message:
        "Writing the report"
    run:
        pipeline.stage("report", log, threads)
