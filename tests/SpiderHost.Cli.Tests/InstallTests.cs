namespace SpiderHost.Cli.Tests;

/// <summary>Packs from a fresh copy of the repository, which is gone by the time that the packages are used.</summary>
public class InstallTests : UserFolder
{
    private static readonly TimeSpan TimeToPack = TimeSpan.FromMinutes(10);

    [Fact]
    public async Task The_installed_tool_runs_the_demo_and_a_program_builds_against_the_packages()
    {
        Needs.Program("git", "git");

        // A version of its own, so that no package of an earlier run is taken from NuGet's cache.
        var version = $"0.0.0-t{Guid.NewGuid():N}";

        // Compiling the libraries ahead takes minutes, so only SpiderHost's own assemblies are.
        Write(
            "quick.targets",
            """
            <Project>
              <Target Name="PrecompileOwnCodeOnly" BeforeTargets="_PrepareForReadyToRunCompilation">
                <ItemGroup>
                  <PublishReadyToRunExclude Include="@(ResolvedFileToPublish->'%(Filename)%(Extension)')"
                    Condition="'%(ResolvedFileToPublish.NuGetPackageId)' != ''" />
                </ItemGroup>
              </Target>
            </Project>
            """
        );
        await Shell(
            $"""
            set -e; mkdir clone
            (cd '{Needs.Repository}' && git ls-files -z --cached --others --exclude-standard |
              tar --null --ignore-failed-read -T - -c) | tar -x -C clone
            for project in SpiderHost.Cli SpiderHost.Engine SpiderHost; do
              dotnet pack clone/src/$project -o packages -p:Version={version} \
                -p:RunAnalyzers=false -nodeReuse:false -p:CustomAfterMicrosoftCommonTargets="$PWD/quick.targets"
            done
            dotnet tool install SpiderHost.Cli --tool-path tool --source packages --version {version}
            rm -r clone
            """,
            TimeToPack
        );
        Assert.All(Directory.GetFiles(this["packages"]), package =>
            Assert.InRange(new FileInfo(package).Length >> 20, 0, 60)
        );

        await Shell(
            "mkdir empty && cd empty && ../tool/spiderhost init && ../tool/spiderhost run shop --demo -O "
                + "shop.sqlite -O shop.jsonl"
        );
        Assert.Equal(Practice.ShopPages.Products.Count, Lines("empty/shop.jsonl").Length);

        using var cluster = new Confluent.Kafka.AdminClientBuilder([new("test.mock.num.brokers", "1")])
            .SetLogHandler((_, _) => { })
            .Build();
        var broker = cluster.GetMetadata(Wait.Deadline).Brokers[0];
        await Shell($"cd empty && ../tool/spiderhost export -o kafka://{broker.Host}:{broker.Port}/items");

        Site.On("/", "<h1>Hello</h1>");
        Write("program/Program.cs", ManualSample("embedding.md"));
        Write(
            "program/program.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RestoreAdditionalProjectSources>{this["packages"]}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="SpiderHost.Engine" Version="{version}" /></ItemGroup>
            </Project>
            """
        );
        var run = await Shell(
            $$"""
            trap 'rm -rf "$(dotnet nuget locals global-packages --list | cut -d" " -f2-)"/spiderhost*/{{version}}' EXIT
            dotnet run --project program --disable-build-servers -- {{Site.Url()}}
            """,
            TimeToPack
        );
        Assert.Equal("Hello", run.Lines[^1]);
    }

    private static string ManualSample(string page) =>
        File.ReadAllText($"{Needs.Repository}/docs/{page}").Split("```cs\n")[1].Split("```")[0];
}
