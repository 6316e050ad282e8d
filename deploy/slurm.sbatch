#!/bin/bash
# A Ray cluster that lasts for one sweep. From a checkout whose .venv every node can see:
#   sbatch --mem-per-cpu=2G deploy/slurm.sbatch paper --out results
# If the job runs out of time, submit it again: it carries on.
# Memory is not set below, because SLURM refuses --mem beside a --mem-per-cpu from here.
#SBATCH --job-name=predofl
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=01:00:00
#SBATCH --no-kill
set -euo pipefail

bin=${PREDOFL_BIN:-$PWD/.venv/bin}
port=$((20000 + SLURM_JOB_ID % 10000))

RAY_AUTH_TOKEN=$("$bin/python" -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_USAGE_STATS_ENABLED=0
# Ray's sockets need a short path, which SLURM's TMPDIR often is not.
export RAY_TMPDIR=/tmp/ray-$SLURM_JOB_ID
# Left to itself, Ray would count the whole node's CPUs and memory.
cpus=${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}
share=(--num-cpus="$cpus")
# SLURM sets the first for --mem and the second for --mem-per-cpu. 0 is all that the node has.
bytes=$((${SLURM_MEM_PER_NODE:-$((cpus * ${SLURM_MEM_PER_CPU:-0}))} * 2 ** 20))
if ((bytes > 0)); then
  share+=(--memory=$((bytes * 3 / 4)) --object-store-memory=$((bytes / 8)))
fi

# Print the address at which the job's other nodes reach this one. Its own name will not do,
# since Debian and Ubuntu map that to 127.0.1.1.
own_address() {
  local other
  other=$(scontrol show hostnames "$SLURM_JOB_NODELIST" | grep -vxF "$SLURMD_NODENAME" | tail -n 1)
  other=$(scontrol show node "$other" | grep -oP 'NodeAddr=\K\S+')
  "$bin/python" - "$other" <<'END'
import socket, sys
family, kind, _, _, address = socket.getaddrinfo(sys.argv[1], 9, type=socket.SOCK_DGRAM)[0]
with socket.socket(family, kind) as route:
    route.connect(address)  # This picks an interface, and sends nothing.
    print(route.getsockname()[0])
END
}

# Run a `ray start` command until standard input closes or SLURM ends the job. Then remove all
# its processes and files. Its output is shown only if it ends by itself.
run_node() {
  local ray is_stopped=''
  trap 'is_stopped=yes' TERM
  mkdir -p -m 700 "$RAY_TMPDIR"
  # In a session of its own, Ray's processes can be told from those of other jobs.
  setsid "$@" --block >"$RAY_TMPDIR/output" 2>&1 </dev/null &
  ray=$!
  disown
  while [ -z "$is_stopped" ]; do
    if ! kill -0 "$ray" 2>/dev/null; then
      echo "Ray has ended on $SLURMD_NODENAME. Its last words were:" >&2
      tail -n 20 "$RAY_TMPDIR/output" >&2
      break
    fi
    # The status is 1 at the end of the input, and higher after the time-out.
    read -r -t 1 || (($? > 1)) || break
  done
  for _ in {1..20}; do
    kill -KILL $(ps -o pid= -s "$ray") 2>/dev/null || break
    sleep 0.1
  done
  rm -rf "$RAY_TMPDIR"
}

# Close the input of every run_node, and wait for them. A lost node gets 20 s.
stop_nodes() {
  exec 3>&- 4>&-
  for _ in {1..100}; do
    kill -0 "${nodes[@]}" 2>/dev/null || return 0
    sleep 0.2
  done
}

if [ -n "${PREDOFL_HEAD:-}" ]; then
  head=$PREDOFL_HEAD
elif ((SLURM_JOB_NUM_NODES > 1)); then
  head=$(own_address)
else
  head=$(hostname)
fi

# This script runs on the job's first node, which is Ray's head.
nodes=()
trap stop_nodes EXIT
trap 'exit 143' TERM # Bash holds this back while the sweep, which gets the signal too, saves.
exec 3> >(run_node "$bin/ray" start --head --node-ip-address="$head" --port="$port" \
  --include-dashboard=false "${share[@]}")
nodes+=($!)
until [ -e "$RAY_TMPDIR/ray/ray_current_cluster" ]; do
  kill -0 "${nodes[0]}" 2>/dev/null || exit 1
  sleep 0.2
done

if ((SLURM_JOB_NUM_NODES > 1)); then
  others=$((SLURM_JOB_NUM_NODES - 1))
  exec 4> >(exec srun --nodes="$others" --ntasks="$others" --cpus-per-task="$cpus" \
    --exclude="$SLURMD_NODENAME" --no-kill --kill-on-bad-exit=0 --wait=0 --quiet \
    bash -c "$(declare -f run_node); run_node \"\$@\"" ray-node \
    "$bin/ray" start --address="$head:$port" "${share[@]}" 3>&-)
  nodes+=($!)
fi

# Nodes get work as they join, so there is no need to wait for them.
"$bin/predofl" sweep "$@" --address "$head:$port" 3>&- 4>&-
