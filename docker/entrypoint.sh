#!/bin/bash
# Runs its arguments as a command if they start with a program, and otherwise as Edgewind's. Unless
# a user was chosen for the container, it runs them as the owner of the working folder.
set -euo pipefail

type -P -- "${1-}" >/dev/null || set -- edgewind "$@"
# The kernel keeps from process 1 the signals that it has no handler for.
set -- tini -s -- "$@"
export HOME=/tmp

if ((EUID == 0)); then
  read -r user group < <(stat -c '%u %g' .)
  if ((user != 0)); then
    exec setpriv --reuid "$user" --regid "$group" --clear-groups --no-new-privs "$@"
  fi
  # Nobody else may write to root's folder. Under rootless Docker, root is the calling user.
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
exec "$@"
