#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs the workflow through it, and stops it again.
#   sudo scripts/local_slurm.sh [snakemake options]
# Needs Debian's slurmctld, slurmd, slurm-client and munge, and the environment of `make test`.
set -euo pipefail
bin="$(cd "$(dirname "$0")/.." && pwd)/.venv/bin"
state=$(mktemp -d)
chmod 755 "$state"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$state"' EXIT
export SLURM_CONF="$state/slurm.conf" PATH="$bin:$PATH:/usr/sbin"

# Snakemake's plugin clears the SLURM_ variables, so each command is told again where the config is.
mkdir "$state/bin"
for command in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun; do
    printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v $command)" >"$state/bin/$command"
    chmod +x "$state/bin/$command"
done
PATH="$state/bin:$PATH"

cat >"$SLURM_CONF" <<CONF
ClusterName=netfolio
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(awk '/MemTotal/ {print int($2 / 1100)}' /proc/meminfo)
PartitionName=local Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
echo "CgroupPlugin=cgroup/v1" >"$state/cgroup.conf"
mkdir "$state/controller" "$state/node"

mungekey --create --keyfile "$state/munge.key"
munged --foreground --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" 2>"$state/munge.log" &
sleep 1
slurmctld -D >"$state/controller.log" 2>&1 &
slurmd -D -N localhost >"$state/node.log" 2>&1 &
for attempt in $(seq 31); do
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && break
    if [ "$attempt" -eq 31 ]; then
        echo "Slurm did not start. Its logs end:" >&2
        tail -n 5 "$state"/*.log >&2
        exit 1
    fi
    sleep 1
done

# This cluster keeps no accounts, so jobs are watched with squeue.
netfolio run --profile profiles/slurm --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 "$@"
