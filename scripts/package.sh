#!/usr/bin/env bash
# Builds a release archive under target/dist, and prints its path.
set -euo pipefail
cd "$(dirname "$0")/.."

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
cargo build --release --locked
program=$target/release/edgewind
version=$("$program" --version)
name=edgewind-${version##* }-$(uname -m)-linux

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/$name
mkdir -p "$root"/{bin,completions} "$target/dist"
cp "$program" "$root/bin"
"$program" completions bash >"$root/completions/edgewind.bash"
"$program" completions zsh >"$root/completions/_edgewind"
"$program" completions fish >"$root/completions/edgewind.fish"
# Tracked files only, as running the examples leaves meshes and results beside them.
git ls-files -z 'LICENSE-*' README.md cases docs examples ':!*.gitignore' |
  xargs -0 cp --parents -t "$root"

archive=$target/dist/$name.tar.gz
tar -C "$scratch" --sort=name --owner=0 --group=0 --numeric-owner --mode=u+w,go-w,a+rX \
  --mtime="@$(git log -1 --format=%ct)" -czf "$archive" "$name"
echo "$archive"
