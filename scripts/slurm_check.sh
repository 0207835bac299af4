#!/usr/bin/env bash
# Runs a quick study through a one-node SLURM on loopback, and compares its run table with a local one.
#
# For a throwaway Debian machine, as root, after
#   apt-get install slurmctld slurmd slurm-client munge && .venv/bin/pip install '.[slurm]'
# It writes /etc/slurm/slurm.conf. On its way out it removes that file, and stops the daemons that it started.
set -euo pipefail

bin=${1:-$(cd "$(dirname "$0")/.." && pwd)/.venv/bin}
conf=/etc/slurm/slurm.conf
[ "$(id -u)" = 0 ] || { echo "Run this as root: it starts SLURM's daemons." >&2; exit 1; }
[ ! -e $conf ] || { echo "$conf exists. This check is for a machine that has no SLURM of its own." >&2; exit 1; }

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
  [ ${#daemons[@]} -lt 3 ] || timeout 20 scancel --user root || true
  for ((k = ${#daemons[@]} - 1; k >= 0; k--)); do
    kill "${daemons[k]}" 2>/dev/null && wait "${daemons[k]}" || true
  done
  rm -rf $conf "$work"
}
trap finish EXIT

mkdir -p "$work"/{state,spool,local,cluster}
cat >$conf <<CONF
ClusterName=check
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=16 RealMemory=32000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

await() {
  for _ in $(seq 60); do "$@" && return; sleep 0.5; done
  tail "$work"/*.log >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; }

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
await test -S "$work/munge.socket"
for daemon in slurmctld slurmd; do
  $daemon -D >"$work/$daemon.log" 2>&1 &
  daemons+=($!)
done
await node_is_idle

config=(--config scale=quick studies=yang2009,bias)
(cd "$work/cluster" && "$bin/pso" run --profile slurm --slurm-no-account --slurm-status-command squeue \
  --slurm-init-seconds-before-status-checks 5 "${config[@]}")
(cd "$work/local" && "$bin/pso" run --quiet all "${config[@]}")

squeue --states all --format "%.4i %.10T %.4C %.8m %.9l"
"$bin/python" - "$work" <<'PYTHON'
import sys

import pandas as pd

cluster, local = (pd.read_parquet(f"{sys.argv[1]}/{name}/results/runs.parquet") for name in ("cluster", "local"))
pd.testing.assert_frame_equal(cluster, local, check_exact=True)
print(f"All {len(local):,} runs are the same through SLURM and locally.")
PYTHON
