#!/usr/bin/env bash
# Checks that each way of installing Edgewind gives a program that solves the main case as the
# checkout's release build does, and compares their times. Arguments go to `edgewind run`.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/mpi-env.sh
source scripts/mpi-env.sh

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
ways=(checkout path git archive)
repeats=3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo_install() {
  local way=$1
  shift
  echo "Installing from the $way" >&2
  timeout 3600 cargo install --locked --root "$scratch/$way" "$@"
}

timeout 3600 cargo build --release --locked --target-dir "$target"
install -D "$target/release/edgewind" "$scratch/checkout/bin/edgewind"

cargo_install path --path . --target-dir "$target"

# Cargo gives a clone's crates the same file names as the checkout's, and would take either build
# for the other. So the clone gets a copy of the target folder, with only the dependencies.
git diff --quiet HEAD || echo "warning: the install from git lacks the uncommitted changes" >&2
mkdir "$scratch/target"
tar -C "$target" --format=posix --exclude='*edgewind*' -c release/{.fingerprint,build,deps} |
  tar -C "$scratch/target" -x
cargo_install git --git "file://$PWD" --rev "$(git rev-parse HEAD)" --target-dir "$scratch/target" edgewind

echo "Installing from the archive" >&2
archive=$(timeout 3600 scripts/package.sh)
mkdir "$scratch/archive"
tar -C "$scratch/archive" --strip-components=1 -xf "$archive"
for file in LICENSE-{APACHE,MIT} README.md docs/install.md cases/naca0012.toml examples/slurm.sh \
  completions/{edgewind.bash,_edgewind,edgewind.fish}; do
  if [[ ! -s $scratch/archive/$file ]]; then
    echo "FAILED: the archive lacks $file" >&2
    exit 1
  fi
done

# In turns, so that a change in the machine's load falls on all alike.
cd "$scratch"
for ((turn = 1; turn <= repeats; turn++)); do
  echo "Solving with each, $turn of $repeats" >&2
  for way in "${ways[@]}"; do
    if ! PATH=$scratch/$way/bin:$PATH timeout -k 10 600 \
      mpirun -n 2 edgewind run naca0012 --out "$way/run-$turn" "$@" </dev/null >log 2>&1; then
      tail log >&2
      echo "FAILED: the program from the $way did not converge" >&2
      exit 1
    fi
  done
done

python3 - "${ways[@]}" <<'END'
import json
import sys
from pathlib import Path

runs = {way: [json.loads(p.read_text()) for p in Path(way).glob("run-*/summary.json")] for way in sys.argv[1:]}
best = {way: min(run["seconds"]["total"] for run in runs[way]) for way in runs}
wanted = runs["checkout"][0]
failed = 0
print("from      simd    linear  drag            best seconds  ratio")
for way, own in runs.items():
    keys = ("simd", "linear_iterations", "cd")
    is_same = all(run["ranks"] == 2 and all(run[key] == wanted[key] for key in keys) for run in own)
    failed += not is_same
    simd, linear, drag = (own[0][key] for key in keys)
    ratio = best[way] / best["checkout"]
    print(f"{way:9} {simd:7} {linear:6}  {drag:.12f}  {best[way]:12.2f}  {ratio:5.2f}  {'ok' if is_same else 'DIFFERS'}")
print(f"{len(runs) - failed} passed, {failed} failed")
sys.exit(failed > 0)
END
