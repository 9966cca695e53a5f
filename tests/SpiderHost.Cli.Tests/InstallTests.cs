namespace SpiderHost.Cli.Tests;

/// <summary>Packs from a fresh copy of the repository, which is gone by the time that the packages are used.</summary>
public class InstallTests : UserFolder
{
    private static readonly TimeSpan TimeToPack = TimeSpan.FromMinutes(10);

    [Fact]
    public async Task The_packages_and_the_self_contained_folder_work_without_the_clone()
    {
        // A version of its own, so that no package of an earlier run is taken from NuGet's cache.
        var version = $"0.0.0-t{Guid.NewGuid():N}";
        await Build(version);
        Site.On("/", "<h1>Hello</h1><article><a href=/>Hi</a></article>");
        await CheckTool();
        await CheckPluginTemplate();
        await CheckSelfContainedFolder();
        await CheckEmbedding(version);
    }

    private async Task Build(string version)
    {
        Needs.Program("git", "git");

        await Shell(
            $"""
            set -e; mkdir clone
            (cd '{Needs.Repository}' && git ls-files -z --cached --others --exclude-standard |
              tar --null --ignore-failed-read -T - -c) | tar -x -C clone
            options="-p:Version={version} -p:RunAnalyzers=false -nodeReuse:false -p:PublishReadyToRunCrossgen2ExtraArgs=
              -p:CustomAfterMicrosoftCommonTargets=$PWD/clone/tests/precompile.targets"
            for project in SpiderHost.Cli SpiderHost.Engine SpiderHost; do
              dotnet pack clone/src/$project -o packages $options
            done
            dotnet tool install SpiderHost.Cli --tool-path tool --source packages --version {version}
            dotnet publish clone/src/SpiderHost.Cli --self-contained -o folder $options -p:PublishReadyToRun=false
            rm -r clone
            """,
            TimeToPack
        );
        Assert.All(Directory.GetFiles(this["packages"]), package =>
            Assert.InRange(new FileInfo(package).Length >> 20, 0, 60)
        );
    }

    private async Task CheckTool()
    {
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
    }

    private async Task CheckPluginTemplate()
    {
        var run = await Shell(
            $"""
            set -e; cd empty; ../tool/spiderhost new my-news {Site.Url()} --template plugin
            dotnet build plugins/my-news/my-news.csproj -warnaserror --disable-build-servers
            ../tool/spiderhost run my-news
            """,
            TimeToPack
        );
        Assert.Equal(["Hello"], Values(run.Lines[^1..], "heading"));
    }

    private async Task CheckSelfContainedFolder()
    {
        // A script sees the framework, and not the libraries that lie beside it in the folder.
        Write("spiders/leak.csx", "class Leak : Spider { CsvHelper.CsvReader reader; }");
        var run = await Shell(
            $$"""
            alone() { env -i HOME="$PWD" DOTNET_ROOT=/nowhere PATH=/nowhere folder/spiderhost "$@"; }
            alone new news {{Site.Url()}} --template master && alone run news -o news.sqlite -o - && ! alone run leak
            """
        );
        Assert.Equal(["Hello"], Values(run.Lines[^1..], "heading"));
        Assert.Contains("CS0246", run.Errors);

        var unit = File.ReadAllText($"{Needs.Repository}/deploy/spiderhost.service")
            .Replace("/opt/spiderhost", this["folder"]);
        var check = await Shell(
            $"{Needs.Program("systemd-analyze", "systemd")} verify '{Write("spiderhost.service", unit)}'"
        );
        Assert.DoesNotContain("spiderhost.service", check.Errors);
    }

    private async Task CheckEmbedding(string version)
    {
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
