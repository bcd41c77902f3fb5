#!/usr/bin/env bash
# Runs a command beside a real Slurm cluster of one node, and stops the cluster when the command ends:
#
#   go test -exec "$PWD/scripts/slurm.sh" -run Slurm ./cmd/metatron
#
# The cluster has network and process namespaces of its own. It reaches nothing but its loopback, meets
# no other Slurm, and cannot outlive this script. That takes root, so others go through sudo.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

if (($# == 0)); then
    echo "usage: $0 COMMAND..." >&2
    exit 2
elif ((EUID != 0)); then
    exec sudo --preserve-env env PATH="$PATH" "$0" "$@"
elif [[ ${METATRON_SLURM_SANDBOX:-} != 1 ]]; then
    METATRON_SLURM_SANDBOX=1 exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi

dir=$(mktemp -d /tmp/slurm.XXXXXX) # a socket's path must be short
trap 'rm -rf "$dir"' EXIT # the daemons end with this shell, the namespace's first process
trap 'exit 130' INT TERM
chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo takes IPv4 for unconfigured

# The node claims four processors whatever it has. Arrays are small, so that tests outgrow them, and
# credentials are short-lived, since a requeued job waits for its old one to expire.
export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=metatron
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$dir/munge.socket,cred_expire=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=test Nodes=localhost Default=YES
CONF

# await COMMAND... gives a daemon thirty seconds to make the command succeed.
await() {
    local deadline=$((SECONDS + 30))
    while ((SECONDS < deadline)); do
        "$@" 2>/dev/null && return
        sleep 0.1
    done
    echo "slurm: the cluster did not start" >&2
    tail -n 20 "$dir"/*.log >&2
    exit 1
}
node_is_idle() { [[ $(timeout 2 sinfo --noheader --format=%t) == idle ]]; }

mungekey --create --keyfile="$dir/munge.key"
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munged.pid" --seed-file="$dir/munge.seed" &>"$dir/munged.log" &
await test -S "$dir/munge.socket"
slurmctld -D &>"$dir/slurmctld.log" &
slurmd -D -N localhost &>"$dir/slurmd.log" &
await node_is_idle

METATRON_TEST_SLURM=1 "$@"
