#!/bin/bash
# One container of an MPI job over several, which share the volume /keys.
#
#   edgewind-node worker          waits for ranks
#   edgewind-node head ARGUMENTS  runs Edgewind with a rank here and on each of $EDGEWIND_WORKERS
set -euo pipefail

# SSH needs the user to have a name and a shell, whatever its id.
name_user() {
  local folder
  folder=$(mktemp -d)
  {
    echo "mpi:*:$EUID:$(id -g)::$HOME:/bin/sh"
    cat /etc/passwd
  } >"$folder/passwd"
  export LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_PASSWD=$folder/passwd NSS_WRAPPER_GROUP=/etc/group
}

# The first container to start makes them.
make_keys() (
  flock 9
  [[ ! -f /keys/known_hosts ]] || return 0
  rm -f /keys/{host,user}{,.pub}
  ssh-keygen -q -t ed25519 -N '' -f /keys/host
  ssh-keygen -q -t ed25519 -N '' -f /keys/user
  echo "* $(</keys/host.pub)" >/keys/known_hosts
) 9>/keys/lock

run_worker() {
  ((EUID != 0)) || mkdir -p /run/sshd
  # The server would die of the image's stop signal, and the container seem to have failed.
  trap 'exit 0' USR1 TERM INT
  /usr/sbin/sshd -D -e -f /etc/edgewind/sshd_config &
  wait $!
}

run_head() {
  local ssh=(ssh -F /etc/edgewind/ssh_config) hosts=localhost workers host error
  read -ra workers <<<"${EDGEWIND_WORKERS:?must name the other containers}"
  for host in "${workers[@]}"; do
    until error=$("${ssh[@]}" -n "$host" true 2>&1); do
      if ((SECONDS > 30)); then
        echo "error: the worker $host does not answer: $error" >&2
        exit 1
      fi
      sleep 0.5
    done
    hosts+=,$host
  done

  # Each container sees all the cores of the one machine, so each would take them all, and mpirun
  # would bind every rank to the first.
  local threads=$(($(nproc) / (${#workers[@]} + 1)))
  [[ $* == *--threads* ]] || set -- "$@" --threads $((threads > 0 ? threads : 1))
  # With the sessions attached, SSH notices a worker that falls silent.
  exec mpirun --host "$hosts" --bind-to none --leave-session-attached \
    --mca plm_rsh_agent "${ssh[*]}" --mca plm_rsh_no_tree_spawn 1 \
    /usr/local/bin/edgewind "$@"
}

case ${1-} in
  head | worker)
    name_user
    make_keys
    "run_$1" "${@:2}"
    ;;
  *)
    echo "usage: edgewind-node worker | head ARGUMENTS" >&2
    exit 2
    ;;
esac
