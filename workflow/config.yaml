# Defaults. Override them with `--config KEY=VALUE` or `--configfile FILE`.
scale: full # or quick: every study and page, on few runs
studies: all # or names with commas between, as in arena,bias
seed: 1 # the master seed
positions: false # true writes each run's best position to results/positions.parquet

# For the arena, the CEC studies and any experiment that counts evaluations per dimension. Null keeps each one's own.
budget: null # evaluations per dimension
dimensions: null # as in 10,40
runs: null
variants: null # only these, as in jso,my_pso
