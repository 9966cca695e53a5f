using System.IO.Compression;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Tests;

public class PluginTests : ScriptFolder
{
    [Fact]
    public async Task Two_plugins_hold_different_versions_of_one_dependency_and_a_script_uses_both()
    {
        WritePlugin("One", "1.0");
        WritePlugin("Two", "2.0");
        Write("spiders/s.csx", Giving("OneBookSpider.Value() + TwoBookSpider.Value()"));
        Assert.Equal(
            ["one-book", "s", "two-book"],
            Spiders.List().Spiders.Where(spider => !spider.IsReadyMade).Select(spider => spider.Name)
        );
        Assert.Equal(("1.0", "2.0", "1.02.0"), (await ValueOf("one-book"), await ValueOf("two-book"), await ValueOf()));
    }

    [Fact]
    public async Task A_script_that_derives_from_a_plugin_sees_its_new_version_and_no_other_plugins()
    {
        WritePlugin("One", "1.0");
        Write("spiders/s.csx", "class S : OneBookSpider { }");
        var sources = new SourceFiles();
        Spiders.Load(Spiders.Find("s"), sources);

        WritePlugin("Two", "2.0");
        Assert.Equal(sources.Version, sources.VersionNow());
        WritePlugin("One", "1.1");
        Assert.NotEqual(sources.Version, sources.VersionNow());
        Assert.Equal("1.1", await ValueOf());
    }

    [Theory]
    [InlineData("half", "One.dll cannot be loaded: the file is cut short or damaged")]
    [InlineData("empty", "One.dll cannot be loaded: the file is cut short or damaged")]
    [InlineData("missing", "Lib.dll 1.0.0.0, which it needs, is missing")]
    [InlineData("newer", "it was built for SpiderHost 99.0.0")]
    public async Task A_plugin_that_cannot_load_says_why_and_harms_nothing(string fault, string message)
    {
        var path = WritePlugin("One", "1.0");
        WritePlugin("Two", "2.0");
        Write("spiders/s.csx", Giving("\"fine\""));
        var future = Libraries.Build("SpiderHost", "namespace SpiderHost { public class Spider { } }", "99.0.0.0");
        if (fault == "missing")
            File.Delete(this["spiders/One/Lib.dll"]);
        else if (fault == "newer")
            File.WriteAllBytes(
                path,
                Libraries.Build("One", "public class OneBookSpider : SpiderHost.Spider { }", references: future)
            );
        else
            File.WriteAllBytes(path, File.ReadAllBytes(path)[..(fault == "half" ? 2500 : 0)]);

        Assert.Contains(message, Assert.Throws<UsageException>(() => Load("one-book")).Message);
        Assert.Equal(("2.0", "fine"), (await ValueOf("two-book"), await ValueOf()));
        Assert.Contains(message, ErrorOf("class S : OneBookSpider { }"));
    }

    [Fact]
    public void A_plugins_spider_may_name_itself_and_its_arguments_are_listed()
    {
        Write(
            "spiders/P.dll",
            Libraries.Build(
                "P",
                """
                [SpiderHost.SpiderName("mine")] class X : SpiderHost.Spider
                {
                    protected override IEnumerable<string> StartUrls =>
                        [Arg("url") + Arg("who", "me") + Arg("pages", 30)];
                }
                """,
                references: Libraries.Host
            )
        );
        Assert.Equal(
            [new("url", true, null), new("who", false, "me"), new SpiderArgument("pages", false, "30")],
            Load("mine").Arguments
        );
    }

    [Fact]
    public async Task A_NuGet_package_comes_with_its_dependencies_from_the_users_feed()
    {
        var inner = Libraries.Versioned("2.0");
        WritePackage("Lib", "2.0.0", inner, "");
        WritePackage(
            "Outer",
            "1.2.3",
            Libraries.Build(
                "Outer",
                "public class Outer { public static string V => Lib.Value(); }",
                references: inner
            ),
            """<dependency id="Lib" version="2.0.0"/>"""
        );
        Write(
            "NuGet.Config",
            $"""
            <configuration>
              <config><add key="globalPackagesFolder" value="{this["packages"]}"/></config>
              <packageSources><clear/><add key="local" value="{this["feed"]}"/></packageSources>
            </configuration>
            """
        );
        Write("spiders/s.csx", $"#r \"nuget: Outer, 1.2.3\"\n{Giving("Outer.V")}");
        Assert.Equal("2.0", await ValueOf());
        Assert.Matches("Cannot restore \"nuget:Absent\".*NU1101", ErrorOf("#r \"nuget:Absent\""));
    }

    private string WritePlugin(string name, string libraryVersion)
    {
        var library = Libraries.Versioned(libraryVersion);
        Write($"spiders/{name}/Lib.dll", library);
        return Write(
            $"spiders/{name}/{name}.dll",
            Libraries.Build(
                name,
                $$"""
                public class {{name}}BookSpider : SpiderHost.Spider
                {
                    public static string Value() => Lib.Value();
                    protected override IEnumerable<string> StartUrls => [Value()];
                }
                """,
                references: [Libraries.Host, library]
            )
        );
    }

    private void WritePackage(string id, string version, byte[] library, string dependencies)
    {
        Write($"{id}/lib/net10.0/{id}.dll", library);
        Write(
            $"{id}/{id}.nuspec",
            $"""
            <package><metadata><id>{id}</id><version>{version}</version><authors>x</authors><description>x</description>
            <dependencies>{dependencies}</dependencies></metadata></package>
            """
        );
        ZipFile.CreateFromDirectory(
            this[id],
            Path.Combine(Directory.CreateDirectory(this["feed"]).FullName, $"{id}.{version}.nupkg")
        );
    }
}
