#!/usr/bin/env bash
# Runs a sweep as a job array on a real Slurm of two nodes, cancels it half-way, submits it again,
# and compares its tables with those of the same sweep run directly.
#
# It needs root and Debian's slurm-wlm and munge. The cluster lives in network and host-name namespaces
# of its own and in a temporary folder, and uses nothing of an installed one.
set -euo pipefail
source=$(realpath "$(dirname "$0")/../../..")
cellweave=$(realpath "${CELLWEAVE_BUILD:-$source/build}/cellweave")
PATH=$PATH:/usr/sbin

if [[ ${1:-} != --inside ]]; then
    for tool in munged slurmctld slurmd sbatch ip; do
        command -v "$tool" >/dev/null || { echo "skipped: there is no $tool" && exit 77; }
    done
    ((EUID == 0)) || { echo "skipped: slurmd needs root" && exit 77; }
    exec unshare --net --uts "$0" --inside
fi

work=$(mktemp -d)
daemons=()
finish() {
    local status=$?
    ((status == 0)) || tail -n 15 "$work"/*.log "$work"/*/slurm-*.log >&2 || true
    if ((${#daemons[@]})); then
        timeout 20 scancel --user root || true
        kill "${daemons[@]}" || true
        wait
    fi
    rm -rf "$work"
}
trap finish EXIT

# await SECONDS COMMAND...
await() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < deadline)) || { echo "gave up waiting for: ${*:2}" >&2 && return 1; }
        sleep 0.2
    done
}
are_nodes_idle() { [[ $(sinfo --noheader --format '%D %T' 2>/dev/null) == "2 idle" ]]; }
is_queue_empty() { [[ -z $(squeue --noheader) ]]; }
stored() { find "$out" -name '[0-9]*.json' | wc -l; }
has_begun() { (($(stored) >= 10)); }

start_cluster() {
    hostname localhost
    ip link set lo up
    # Slurm resolves names only on a host that has some address besides 127.0.0.1.
    ip address add 192.0.2.1/32 dev lo
    chmod 755 "$work"
    mkdir "$work"/{state,n1,n2}
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=cellweave
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=17001 CPUs=1
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=17002 CPUs=1
PartitionName=all Nodes=n1,n2 Default=YES
END
    mungekey --create --keyfile "$work/munge.key"
    munged --foreground --socket "$work/munge.socket" --key-file "$work/munge.key" \
        --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" 2>"$work/munged.log" &
    daemons+=($!)
    await 20 test -S "$work/munge.socket"
    slurmctld -D >"$work/slurmctld.log" 2>&1 &
    daemons+=($!)
    for node in n1 n2; do
        slurmd -D -N "$node" >"$work/$node.log" 2>&1 &
        daemons+=($!)
    done
    await 60 are_nodes_idle
}

start_cluster
cd "$work"
scenario="it's a \$town.yaml" out="array; \$(touch ran) %j"
cp "$source/examples/dense.yaml" "$scenario"
sweep=("$cellweave" sweep "$scenario" --seeds 1..20 --set nodes.count=16
    --vary "network.loss=0,0.1,0.3" --vary "agent.cell_algorithm=cooperative,greedy")

"${sweep[@]}" --out "$out" --slurm 6 --submit
await 120 has_begun
scancel --user root
await 120 is_queue_empty
echo "cancelled with $(stored) of 120 runs stored"
"${sweep[@]}" --out "$out" --slurm 4 --submit
await 300 is_queue_empty
grep -h '^runs ' "$out"/slurm-*.log

"${sweep[@]}" --out direct >/dev/null
for file in runs.csv summary.csv summary.json report.html; do
    cmp "$out/$file" "direct/$file"
done
[[ ! -e ran ]]
echo "$(sbatch --version): the array's four files are those of the direct sweep"
