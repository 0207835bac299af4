# Defaults. Override them with `--config KEY=VALUE` or `--configfile FILE`.
scale: full # or quick: every study and page, on few runs
studies: all # or names with commas between, as in arena,bias
seed: 1 # the master seed
budget: null # evaluations per dimension in the arena, and in any study that counts so; null keeps each study's own
