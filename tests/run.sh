#!/usr/bin/env bash
# Runs every test, after installing the Debian packages that they use. Further arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tests/install-packages.sh
dotnet test SpiderHost.sln "$@"
