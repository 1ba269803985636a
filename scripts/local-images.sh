#!/usr/bin/env bash
# Makes stand-ins for the Dockerfile's two base images, for a Docker engine that can pull none:
# edgewind-local/debian by debootstrap, and edgewind-local/rust from this machine's toolchain.
# Images that exist are kept. It needs root, on Debian.
#
# They hold this machine's package settings and certificates, so do not publish them, nor an image
# that is built on them.
set -euo pipefail
cd "$(dirname "$0")/.."

debian=edgewind-local/debian
rust=edgewind-local/rust
suite=bookworm

exists() { docker image inspect "$1" >/dev/null 2>&1; }

# Copies those of the files or folders that exist to the same place under a root.
copy_settings() {
  local root=$1 path
  shift
  for path; do
    [[ ! -e $path ]] || cp -rL --parents "$path" "$root"
  done
}

make_debian() {
  local root=$scratch/debian mirror
  scripts/setup.sh debootstrap
  # shellcheck disable=SC2016 # The field is apt's.
  mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' "Codename: $suite" 'Origin: Debian' | sed -n 1p)}
  if [[ -z $mirror ]]; then
    echo "apt lists no mirror of Debian $suite. Run apt-get update, or set DEBIAN_MIRROR." >&2
    exit 1
  fi
  if ! timeout 1800 debootstrap --variant=minbase "$suite" "$root" "$mirror" >"$scratch/log" 2>&1; then
    tail "$scratch/log" >&2
    exit 1
  fi

  # As in the slim images: no manuals, translations, package caches or services.
  printf 'path-exclude /usr/share/%s/*\n' doc info locale man >"$root/etc/dpkg/dpkg.cfg.d/slim"
  echo 'path-include /usr/share/doc/*/copyright' >>"$root/etc/dpkg/dpkg.cfg.d/slim"
  echo force-unsafe-io >>"$root/etc/dpkg/dpkg.cfg.d/slim"
  find "$root"/usr/share/{doc,info,locale,man} ! -type d ! -name copyright -delete
  find "$root"/var/{cache/apt,lib/apt/lists,log} -type f -delete
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  cat >"$root/etc/apt/apt.conf.d/slim" <<'END'
Dir::Cache::pkgcache "";
Dir::Cache::srcpkgcache "";
Acquire::Languages "none";
DPkg::Post-Invoke { "rm -f /var/cache/apt/archives/*.deb"; };
END
  apt-config dump | sed -nE '/^Acquire::https?::/Ip' >"$root/etc/apt/apt.conf.d/transport"
  copy_settings "$root" /etc/ssl/certs/ca-certificates.crt
  truncate -s 0 "$root"/etc/{hostname,resolv.conf}

  tar -C "$root" -c . | timeout 600 docker import --change 'CMD ["bash"]' - "$debian"
}

make_rust() {
  local context=$scratch/rust sysroot host
  local prefix=$context/root/usr/local
  sysroot=$(rustc --print sysroot)
  host=$(rustc --print host-tuple)
  mkdir -p "$prefix"/{bin,cargo,lib/rustlib}
  cp "$sysroot"/bin/{cargo,rustc} "$prefix/bin"
  cp -a "$sysroot"/lib/lib{LLVM,rustc_driver}* "$prefix/lib"
  cp -a "$sysroot/lib/rustlib/$host" "$prefix/lib/rustlib"
  for config in "${CARGO_HOME:-$HOME/.cargo}"/config{,.toml}; do
    [[ ! -f $config ]] || cp "$config" "$prefix/cargo"
  done
  # Under its own name, so that installing ca-certificates does not replace it.
  cp "${CARGO_HTTP_CAINFO:-${SSL_CERT_FILE:-/etc/ssl/certs/ca-certificates.crt}}" "$prefix/cargo/ca.crt"
  cat >"$context/Dockerfile" <<END
FROM $debian
COPY root /
ENV CARGO_HOME=/usr/local/cargo CARGO_HTTP_CAINFO=/usr/local/cargo/ca.crt
END
  timeout 900 docker build --quiet --force-rm --tag "$rust" "$context"
}

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
exists "$debian" || make_debian
exists "$rust" || make_rust
echo "Build with --build-arg RUST_IMAGE=$rust --build-arg RUNTIME_IMAGE=$debian"
