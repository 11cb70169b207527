#!/usr/bin/env bash
# Runs the workflow on a one-node Slurm on loopback, and compares the results with a local run's.
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge. Use a disposable machine.
# Usage: run.sh [snakemake arguments; the default is the target main]
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=$root/.venv/bin/python
conf=/etc/slurm/slurm.conf # The plugin drops SLURM_CONF from jobs, so it must be here.

refuse() { echo "Error: $1" >&2; exit 1; }
[ ! -e $conf ] || refuse "$conf exists, and this test will not overwrite it."
[ "$(id -u)" = 0 ] || refuse "this test starts Slurm's daemons, which needs root."
for program in slurmctld slurmd sbatch munged mungekey; do
    command -v $program >/dev/null ||
        refuse "$program is missing: apt-get install slurmctld slurmd slurm-client munge"
done

work=$(mktemp -d)
daemons=()
stop() {
    status=$?
    kill "${daemons[@]}" 2>/dev/null || true
    wait || true
    rm -f $conf
    if [ $status = 0 ]; then rm -rf "$work"; else echo "The logs are in $work." >&2; fi
}
trap stop EXIT

mkdir -p "$work"/{state,spool} "$(dirname $conf)"
cat >$conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=7200
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>"$work/munged.log" &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --format=%t)" = idle ] || refuse "Slurm did not start."

[ $# -gt 0 ] || set -- main
mkdir "$work"/{local,cluster}
build() { (cd "$work/$1" && "$python" -m snakemake "${@:2}" --snakefile "$root/Snakefile"); }
build cluster "$@" --profile "$root/profiles/slurm" --slurm-status-command squeue \
    --slurm-no-account --slurm-init-seconds-before-status-checks 3
build local "$@" --cores 2 --quiet all

cd "$work"
# A manifest lists the checksum of every result, and each has been held against its folder.
for side in local cluster; do
    (cd $side && "$python" -c 'import sys; from mfdiffusion.cli.main import main; sys.exit(main())' \
        verify results/*/)
done
diff {local,cluster}/results/*/manifest.json
echo "Every result is identical, after" \
    "$(squeue --noheader --states=all | wc -l) Slurm jobs" \
    "for $(find cluster/results/*/logs -name '*.log' | wc -l) workflow jobs."
