# Snakemake applies this to every run, on a cluster too, and it wins over `--profile` key by key. Keep it small.
scheduler: greedy # the default solves an integer programme at every step
rerun-incomplete: true # after a crash, redo the jobs that were under way
quiet: [host, reason]
force-use-threads: true # a rule only starts a worker, so it needs no Snakemake process of its own
