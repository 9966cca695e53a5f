#!/usr/bin/env bash
# Installs the programs that the tests use and this machine lacks.
set -euo pipefail

packages=(bsdutils chromium git kcat mariadb-client-core mariadb-server-core microsocks nginx-light openssl postgresql-15
  postgresql-doc-15 python3 python3-doc python3-httpbin python3-openpyxl redis-server systemd tinyproxy-bin tzdata wget)

missing=()
for package in "${packages[@]}"; do
  if command -v dpkg-query >/dev/null && [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
    missing+=("$package")
  fi
done

if [ ${#missing[@]} -gt 0 ]; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || echo "The package lists could not be refreshed." >&2
  # Slim images leave out /usr/share/doc, where the manuals that the tests crawl are kept.
  for package in "${missing[@]}"; do
    "${as_root[@]}" apt-get install -qq --no-install-recommends -o 'Dpkg::Options::=--path-include=/usr/share/doc/*' "$package" >/dev/null \
      || echo "$package could not be installed, so the tests that need it cannot run." >&2
  done
fi

# Debian has no S3 server. Without micromamba the tests that need one are skipped.
seaweedfs=$HOME/.cache/spiderhost-tests/seaweedfs
if [ ! -x "$seaweedfs/bin/weed" ] && command -v micromamba >/dev/null; then
  echo "Installing seaweedfs"
  micromamba create -q -y -p "$seaweedfs" -c conda-forge seaweedfs >/dev/null \
    || echo "seaweedfs could not be installed, so the tests that need it cannot run." >&2
fi
