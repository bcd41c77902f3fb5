#!/usr/bin/env bash
# Runs a command beside two real Slurm clusters of one node each, and stops them when the command ends:
#
#   go test -exec "$PWD/scripts/slurm.sh" -run Slurm ./cmd/metatron
#
# The default cluster has no accounting. The other, "capped", lets a user have three jobs in its queue. A client
# whose SLURM_CONF is $METATRON_TEST_SLURM_CLUSTERS can reach it with --clusters.
#
# They have network and process namespaces of their own. They reach nothing but their loopback, meet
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

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo takes IPv4 for unconfigured

# configure NAME PORT prints the configuration of a cluster. The node claims four processors whatever it has.
# Arrays are small, so that tests outgrow them, and credentials are short-lived, since a requeued job waits
# for its old one to expire.
configure() {
    mkdir -p "$dir/$1"/{state,spool}
    cat <<CONF
ClusterName=$1
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$2
SlurmdPort=$(($2 + 1))
SlurmUser=root
AuthInfo=socket=$dir/munge.socket,cred_expire=5
StateSaveLocation=$dir/$1/state
SlurmdSpoolDir=$dir/$1/spool
SlurmctldPidFile=$dir/$1/slurmctld.pid
SlurmdPidFile=$dir/$1/slurmd.pid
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
}
accounting="AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$dir/munge.socket"

export SLURM_CONF=$dir/plain.conf METATRON_TEST_SLURM_CLUSTERS=$dir/client.conf
configure plain 6817 >"$SLURM_CONF"
printf '%s\n' "$(configure plain 6817)" "$accounting" >"$METATRON_TEST_SLURM_CLUSTERS"
printf '%s\n' "$(configure capped 6827)" "$accounting" AccountingStorageEnforce=limits FirstJobId=5000 >"$dir/capped.conf"
install -m 600 /dev/stdin "$dir/slurmdbd.conf" <<CONF
AuthInfo=socket=$dir/munge.socket
DbdHost=localhost
DbdAddr=127.0.0.1
SlurmUser=root
PidFile=$dir/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StorageUser=root
CONF

# await COMMAND... gives a daemon thirty seconds to make the command succeed.
await() {
    local deadline=$((SECONDS + 30))
    while ((SECONDS < deadline)); do
        "$@" &>/dev/null && return
        sleep 0.1
    done
    echo "slurm: the cluster did not start" >&2
    tail -n 20 "$dir"/*.log >&2
    exit 1
}
node_is_idle() { [[ $(timeout 2 sinfo --noheader --format=%t) == idle ]]; }

start_cluster() {
    slurmctld -D &>"$dir/$1-slurmctld.log" &
    slurmd -D -N localhost &>"$dir/$1-slurmd.log" &
}

database=(--no-defaults --user=root --datadir="$dir/database" --innodb-log-file-size=8M --innodb-flush-log-at-trx-commit=0 --debug-no-sync)
{
    # slurmdbd needs the system tables for its stored procedures. Without them, every limit reads as 0.
    mkdir "$dir/database"
    cat - /usr/share/m*/m*_system_tables.sql <<<$'CREATE DATABASE mysql;\nUSE mysql;' | mariadbd "${database[@]}" --bootstrap
    mariadbd "${database[@]}" --socket="$dir/mariadb.socket" --bind-address=127.0.0.1 --skip-grant-tables
} &>"$dir/mariadb.log" &
mungekey --create --keyfile="$dir/munge.key"
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munged.pid" --seed-file="$dir/munge.seed" &>"$dir/munged.log" &
await test -S "$dir/munge.socket"
start_cluster plain
(
    export SLURM_CONF=$dir/capped.conf
    await grep --quiet 'ready for connections' "$dir/mariadb.log"
    slurmdbd -D &>"$dir/slurmdbd.log" &
    await sacctmgr --immediate add cluster capped
    sacctmgr --immediate modify user root set MaxSubmitJobs=3 >/dev/null
    start_cluster capped
    await node_is_idle
)
await node_is_idle

METATRON_TEST_SLURM=1 "$@"
