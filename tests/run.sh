#!/usr/bin/env bash
# Runs every test, after installing the programs that they use. Further arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

# The tests start hundreds of short processes, whose time goes to compiling. These settings make that cheaper.
export DOTNET_EnableWriteXorExecute=0 DOTNET_TieredPGO=0

bash tests/install-packages.sh
bash tests/build-tool.sh
export TEST_TOOL=$PWD/artifacts/test-tool/SpiderHost.Cli
dotnet build SpiderHost.sln -v quiet

# Two projects run at a time, and the longest start first.
printf '%s\n' tests/SpiderHost.{Cli,Connectors,Browser}.Tests tests/*.Tests | awk '!seen[$0]++' \
  | xargs -P 2 -I PROJECT dotnet test PROJECT --no-build "$@"
