#!/usr/bin/env bash
# Builds the tool that the tests start, into artifacts/test-tool. They start it hundreds of times, so the libraries that
# it uses most are compiled ahead, as in the package.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(Microsoft.CodeAnalysis.{Common,CSharp} AngleSharp Microsoft.Data.Sqlite.Core Polly.Core Serilog System.CommandLine)
export PrecompiledPackages=" ${packages[*]} "
dotnet publish src/SpiderHost.Cli -o artifacts/test-tool --artifacts-path artifacts/test-tool-build -v quiet \
  --use-current-runtime --self-contained false -p:RunAnalyzers=false -p:PublishReadyToRun=true \
  -p:PublishReadyToRunCrossgen2ExtraArgs= -p:CustomAfterMicrosoftCommonTargets="$PWD/tests/precompile.targets"
