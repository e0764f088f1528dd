#!/usr/bin/env bash
# Runs a study on a private one-node Slurm on loopback. Usage, as root: test-slurm.sh PARETOLAB
set -euo pipefail
program=$1
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
daemons=()
trap 'kill "${daemons[@]}" || true; wait; rm -rf "$work"' EXIT

export SLURM_CONF=$work/slurm.conf
mkdir state spool
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
MaxArraySize=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2>munge.log &
daemons+=($!)
sleep 1
slurmctld -D 2>slurmctld.log &
daemons+=($!)
slurmd -D -N localhost 2>slurmd.log &
daemons+=($!)

wait_for_jobs() {
  for _ in $(seq 120); do
    [ -z "$(squeue --noheader)" ] && return
    sleep 1
  done
  tail ./*.log
  exit 1
}

printf '%s\n' 'version = 1' 'instances = ["taillard:1-2"]' 'algorithms = ["pils1", "nsga2", "movns"]' \
  'objectives = ["makespan"]' 'runs = 2' 'budget = { evaluations = 5000 }' >study.toml
"$program" study study.toml --out local >/dev/null
folder="it's a \"study\" \$HOME"
submitted=$("$program" study study.toml --out "$folder" --slurm 3 -- --hold)
read -r _ _ _ array _ _ _ report <<<"$submitted"
scancel "${array}_2"
scontrol release "${array}_1,${array}_3,${report%.}"
wait_for_jobs
grep -q '4 of 12 runs are missing' "$folder/report.md"
"$program" study study.toml --out "$folder" --slurm 3
wait_for_jobs
cmp local/fronts.csv "$folder/fronts.csv"

# Slurm expands these in the names of logs.
folder='gap-5%jobs\x'
submitted=$("$program" study study.toml --out "$folder" --slurm 2 -- --hold --quiet --array=1-2%1)
read -r _ _ _ array _ _ _ report <<<"$submitted"
[ "$(squeue --noheader --array --name=paretolab-report | wc -l)" = 1 ]
scontrol show job "$array" | grep -q 'ArrayTaskThrottle=1'
scontrol release "$array,${report%.}"
"$program" study study.toml --out by-script --slurm 2 --dry-run >submit.sh
(cd / && sh "$work/submit.sh")
wait_for_jobs
cmp local/fronts.csv "$folder/fronts.csv"
test -s "$folder/logs/shard-$array-1.log"
cmp local/fronts.csv by-script/fronts.csv

# A program runs on the nodes too, in its study file's folder.
echo 'seq -s " " 20' >"in order.sh"
sed 's/^algorithms.*/algorithms = [{ label = "mine", command = ["sh", "in order.sh"] }]/' study.toml >program.toml
"$program" study program.toml --out program --slurm 2 --allow-commands -- --time=5
wait_for_jobs
[ "$(grep -c '^ta001,mine,.,1448,' program/fronts.csv)" = 2 ]

# The logs stay in the study folder wherever the jobs work.
mkdir elsewhere
for folder in moved 'moved-5%'; do
  "$program" study study.toml --out "$folder" --slurm 1 -- --chdir "$work/elsewhere" --wait
  cmp local/fronts.csv "$folder/fronts.csv"
  test -s "$folder"/logs/shard-*-1.log
  test -s "$folder"/logs/report-*.log
done

# A folder in the place of the report makes the report job fail, which is no refusal.
rm moved/report.md
mkdir -p moved/report.md/obstacle
if "$program" study study.toml --out moved --slurm 1 -- --wait 2>failure.txt; then exit 1; fi
grep -q 'were submitted, but the report job failed' failure.txt

if "$program" study study.toml --out wide --slurm 10 2>refusal.txt; then exit 1; fi
grep -q MaxArraySize refusal.txt
echo "Slurm gave the local result."
