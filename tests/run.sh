#!/usr/bin/env bash
# Runs every test, after installing the Debian packages that they use. Further arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tests/install-packages.sh

# The tests start hundreds of short processes, whose time goes to compiling. These settings make that cheaper.
export DOTNET_EnableWriteXorExecute=0 DOTNET_TieredPGO=0
dotnet test SpiderHost.sln "$@"
