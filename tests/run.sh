#!/usr/bin/env bash
# Runs every test, after installing the Debian packages that they use. Further arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tests/install-packages.sh

# The tests start hundreds of short processes, whose time goes to compiling. These settings make that cheaper.
export DOTNET_EnableWriteXorExecute=0 DOTNET_TieredPGO=0

# For the same reason they get a tool whose most used libraries are compiled ahead, as in the package.
packages=(Microsoft.CodeAnalysis.{Common,CSharp} AngleSharp Microsoft.Data.Sqlite.Core Polly.Core Serilog System.CommandLine)
PrecompiledPackages=" ${packages[*]} " \
  dotnet publish src/SpiderHost.Cli -c Debug -o artifacts/test-tool --use-current-runtime --self-contained false \
  -p:PublishReadyToRun=true -p:CustomAfterMicrosoftCommonTargets="$PWD/tests/precompile.targets" -v quiet
export TEST_TOOL=$PWD/artifacts/test-tool/SpiderHost.Cli

dotnet test SpiderHost.sln "$@"
