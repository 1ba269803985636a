#!/usr/bin/env bash
# Builds the image, and checks it and the Compose file by running them.
#
#   EDGEWIND_IMAGE             an image to check instead of building one
#   RUST_IMAGE, RUNTIME_IMAGE  the base images
#   LOCAL_IMAGES=1             takes the base images of scripts/local-images.sh
set -euo pipefail
cd "$(dirname "$0")/.."

project=edgewind-check-$$
image=${EDGEWIND_IMAGE:-edgewind}
small=(run naca0012 --set mesh.level=7)
# Long enough to lose a container on the way.
long=(run naca0012 --set mesh.level=5 --set output.checkpoint_seconds=0 --threads 1)
endless=("${long[@]}" --set solver.tolerance=1e-30)
# Root can give the folder to an id that the image has no name for.
owner=$(id -u):$(id -g)
((EUID != 0)) || owner=4321:4322
passed=0

compose_command=(docker compose)
docker compose version >/dev/null 2>&1 || compose_command=(docker-compose)
compose() {
  EDGEWIND_IMAGE=$image EDGEWIND_WORK=$work \
    timeout -k 10 600 "${compose_command[@]}" -f compose.yaml -p "$project" "$@" </dev/null
}

# Without a network, and with a label to be cleaned up by.
container() {
  timeout -k 10 600 docker run --label "$project" --network none -e OMPI_MCA_mpi_yield_when_idle=1 "$@"
}

clean_up() {
  docker ps -aq --filter "label=$project" | xargs -r timeout 120 docker rm -f >/dev/null || true
  compose down --volumes --timeout 1 >/dev/null 2>&1 || true
  rm -rf "$scratch"
}

pass() {
  passed=$((passed + 1))
  echo "ok: $*"
}

fail() {
  tail -n 30 "$log" >&2
  compose logs --no-color --tail 30 >&2 || true
  echo "FAILED: $*" >&2
  echo "$passed passed, 1 failed"
  exit 1
}

logged() { "$@" >"$log" 2>&1 || fail "exit code $? from: $*"; }

# expect FOLDER KEY VALUE
expect() {
  grep -qE "^  \"$2\": \"?$3\"?,?$" "$work/$1/summary.json" || fail "$2 is not $3 in $1/summary.json"
}

expect_owner() {
  [[ $(find "$work/$1" -printf '%U:%G\n' | sort -u) == "$owner" ]] || fail "$1 does not belong to $owner"
}

# expect_answer FOLDER REFERENCE RANKS. Sets `difference`.
expect_answer() {
  expect "$1" status converged
  expect "$1" ranks "$3"
  expect_owner "$1"
  difference=$(
    python3 - "$work/$1/summary.json" "$work/$2/summary.json" <<'END'
import json
import sys

one, other = (json.load(open(path)) for path in sys.argv[1:])
difference = max(abs(one[key] - other[key]) for key in ("cl", "cd", "cm"))
print(f"{difference:.1e}")
sys.exit(not difference <= 1e-7)
END
  ) || fail "cl, cd or cm of $1 is $difference from that of $2"
}

# Returns once the run in a folder has saved a checkpoint and taken two steps.
await_steps() {
  local deadline=$((SECONDS + 300))
  until [[ -f $work/$1/checkpoint.h5 ]] && grep -qs '^2,' "$work/$1/history.csv"; do
    ((SECONDS < deadline)) || fail "$1 took no steps"
    sleep 0.05
  done
}

# await_exit CONTAINER SECONDS. Sets `code`.
await_exit() {
  code=$(timeout "$2" docker wait "$1") || fail "the job still runs after $2 seconds"
  docker logs "$1" >"$log" 2>&1
}

expect_interrupted() {
  ((code == 5)) || fail "$1 exited with $code, not 5"
  expect "$1" status interrupted
  [[ -s $work/$1/checkpoint.h5 ]] || fail "$1 has no checkpoint"
}

build() {
  if [[ ${LOCAL_IMAGES-} == 1 ]]; then
    scripts/local-images.sh
    export RUST_IMAGE=edgewind-local/rust RUNTIME_IMAGE=edgewind-local/debian
  fi
  timeout -k 10 5400 docker build --force-rm --tag "$image" \
    ${RUST_IMAGE:+--build-arg RUST_IMAGE} ${RUNTIME_IMAGE:+--build-arg RUNTIME_IMAGE} . || fail "the build"
}

check_image() {
  local size user
  size=$(docker image inspect --format '{{.Size}}' "$image")
  user=$(container --rm "$image" id -u)
  ((user != 0)) || fail "the image runs as root"
  logged container --rm "$image" "${small[@]}"
  pass "$image has $((size / 1000000)) MB, and solves as user $user with nothing mounted"

  # Layer by layer, as a deleted file stays in the layer that made it.
  mkdir "$scratch/image"
  timeout 600 docker save "$image" | tar -C "$scratch/image" -x
  logged python3 - "$scratch/image" <<'END'
import json
import re
import sys
import tarfile
from pathlib import Path

name = re.compile(r"(^|/)(ssh_host_\w+|id_(rsa|dsa|ecdsa|ed25519)|authorized_keys|keys/(host|user))(\.pub)?$")
private = re.compile(rb"-----BEGIN [A-Z ]*PRIVATE KEY-----\s+[A-Za-z0-9+/]{40}")
image = Path(sys.argv[1])
for path in json.loads((image / "manifest.json").read_text())[0]["Layers"]:
    with tarfile.open(image / path) as layer:
        for member in filter(tarfile.TarInfo.isfile, layer):
            data = layer.extractfile(member).read()
            # GnuTLS, for one, has keys in it for its self-tests.
            if name.search(member.name) or (not data.startswith(b"\x7fELF") and private.search(data)):
                sys.exit(f"a key is in the image: {member.name}")
END
  rm -r "$scratch/image"
  pass "no layer holds a key"
}

check_runs() {
  local mount=(--rm -v "$work:/work") mpirun=(mpirun --oversubscribe -n 2 edgewind)
  logged container "${mount[@]}" "$image" "${small[@]}"
  expect results/naca0012 status converged
  expect_owner results
  pass "a plain run converges, and its files belong to the folder's owner, $owner"

  logged container "${mount[@]}" --user "$owner" "$image" "${small[@]}" --out user
  expect_answer user results/naca0012 1
  pass "so does a run with --user $owner"

  logged container "${mount[@]}" "$image" "${mpirun[@]}" "${small[@]}" --out mpi
  expect_answer mpi results/naca0012 2
  logged container "${mount[@]}" --user "$owner" "$image" "${mpirun[@]}" "${small[@]}" --out mpi-user
  expect_answer mpi-user results/naca0012 2
  pass "mpirun -n 2 gives the one-rank answer to $difference, with and without --user"
}

# check_stop FOLDER COMMAND...
check_stop() {
  local folder=$1 id
  shift
  id=$(container --detach -v "$work:/work" "$image" "$@" "${endless[@]}" --out "$folder")
  await_steps "$folder"
  logged timeout 120 docker stop -t 60 "$id"
  await_exit "$id" 10
  expect_interrupted "$folder"
  pass "docker stop ends '$*' with a checkpoint and code 5"
}

# Faster than asking Compose, which matters while a job runs.
service() {
  docker ps -aq --filter "label=com.docker.compose.project=$project" --filter "label=com.docker.compose.service=$1"
}

# Starts Edgewind with these arguments in the background, and sets `head`.
start_job() {
  EDGEWIND_ARGS=$* logged compose up --detach
  head=$(service head)
}

host_key() { timeout 60 docker exec "$(service worker1)" cat /keys/host.pub; }

check_compose() {
  local first_key key worker started
  logged container --rm -v "$work:/work" "$image" "${long[@]}" --out one
  EDGEWIND_ARGS="${long[*]} --out three" logged compose up --exit-code-from head
  expect_answer three one 3
  pass "three containers give the one-rank answer to $difference"
  [[ $(docker network inspect --format '{{.Internal}}' "${project}_mpi") == true ]] || fail "the network is open"
  pass "their network is internal"

  start_job "${endless[@]}" --out stopped
  await_steps stopped
  first_key=$(host_key)
  logged compose stop
  await_exit "$head" 10
  expect_interrupted stopped
  pass "stopping them ends the job with a checkpoint and code 5"

  start_job "${long[@]}" --out killed
  worker=$(service worker2)
  await_steps killed
  logged timeout 60 docker kill "$worker"
  started=$SECONDS
  await_exit "$head" 60
  ((code != 0)) || fail "the job exited with 0 after losing a container"
  pass "with a container killed, the job ends by itself in $((SECONDS - started)) s, with code $code"

  key=$(host_key)
  [[ $key != "$first_key" ]] || fail "two starts had the same key"
  pass "each start makes new keys"

  EDGEWIND_WORKERS=worker1 EDGEWIND_ARGS="${long[*]} --out killed --resume" \
    logged compose up --no-deps --exit-code-from head head worker1
  grep -q 'resuming after step [1-9]' "$log" || fail "the job started afresh"
  expect_answer killed one 2
  pass "--resume on the other two gives the one-rank answer to $difference"
}

scratch=$(mktemp -d)
work=$scratch/work
log=$scratch/log
trap clean_up EXIT
trap 'exit 1' INT TERM
touch "$log"
mkdir "$work"
chown "$owner" "$work"

[[ -n ${EDGEWIND_IMAGE-} ]] || build
check_image
check_runs
check_stop stop edgewind
check_stop stop-mpi mpirun --oversubscribe -n 2 edgewind
check_compose
echo "$passed passed, 0 failed"
