# `--profile profiles/slurm` in a checkout, or `pso run --profile slurm`. Each rule states its memory and time.
executor: slurm
jobs: 50
latency-wait: 60 # a shared file system may be slow to show another node's file

# A batch of runs takes seconds, too short for a queue. So eight of them share a job, side by side on eight cores.
groups: [run=swarms]
group-components: [swarms=8]
cores: 8
