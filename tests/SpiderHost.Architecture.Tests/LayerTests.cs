using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Assembly = System.Reflection.Assembly;

namespace SpiderHost.Architecture.Tests;

/// <summary>Holds the layers that docs/architecture.md describes. A folder is known by its namespace.</summary>
public class LayerTests
{
    [Theory]
    [InlineData(
        "SpiderHost.Engine",
        "Embedding Checks > Crawling > Coordination > Scraping > Scheduling > Downloading Outputs > Spiders > "
            + "Connections Runtime History > Storage"
    )]
    [InlineData("SpiderHost.Server", "(root) > Web > Execution Schedules > Projects Storage > Configuration > Jobs")]
    [InlineData(
        "SpiderHost.Inference",
        "(root) > Details Writing Repair > Listings Paging > Json > Fields > Queries Drafts > Markup"
    )]
    [InlineData("SpiderHost.Browser", "(root) > Steps > Pages > Tabs > Network > Utilities")]
    public void Each_folder_uses_only_the_layers_below_it(string project, string layersFromTop)
    {
        var depths = layersFromTop
            .Split(" > ")
            .SelectMany((layer, depth) => layer.Split(' ').Select(folder => (folder, depth)))
            .ToDictionary();
        var uses = UsesIn(project)
            .Select(use => use with { From = TopFolder(use.From), To = TopFolder(use.To) })
            .ToList();

        Assert.Equal(depths.Keys.Order(), uses.SelectMany(use => new[] { use.From, use.To }).Distinct().Order());
        Assert.DoesNotContain(uses, use => use.From != use.To && depths[use.To] <= depths[use.From]);
    }

    [Theory]
    [InlineData("SpiderHost.Engine")]
    [InlineData("SpiderHost.Server")]
    [InlineData("SpiderHost.Browser")]
    [InlineData("SpiderHost.Loading")]
    [InlineData("SpiderHost.Cli")]
    public void No_folders_form_a_cycle(string project)
    {
        var uses = UsesIn(project).Where(use => use.From != use.To).DistinctBy(use => (use.From, use.To)).ToList();
        Assert.NotEmpty(uses);

        // A use is part of no cycle if nothing leads to its start, or on from its end.
        bool IsLooseEnd(Use use) =>
            !uses.Exists(other => other.To == use.From) || !uses.Exists(other => other.From == use.To);
        while (uses.Find(IsLooseEnd) is { } loose)
            uses.Remove(loose);
        Assert.Empty(uses);
    }

    [Theory]
    [InlineData("SpiderHost")]
    [InlineData("SpiderHost.Engine", "SpiderHost")]
    [InlineData("SpiderHost.Inference", "SpiderHost")]
    [InlineData("SpiderHost.Loading", "SpiderHost", "SpiderHost.Inference")]
    [InlineData("SpiderHost.Browser", "SpiderHost")]
    [InlineData("SpiderHost.Server", "SpiderHost", "SpiderHost.Loading")]
    [InlineData("SpiderHost.Connectors", "SpiderHost", "SpiderHost.Engine")]
    public void A_project_references_only_these(string project, params string[] expected)
    {
        var referenced = Assembly.Load(project).GetReferencedAssemblies().Select(assembly => assembly.Name);
        Assert.Equal(expected, referenced.Where(name => name.Split('.')[0] == "SpiderHost").Order());
    }

    private static string TopFolder(string folder) => folder.Split('.')[0];

    private static IEnumerable<Use> UsesIn(string project)
    {
        // The engine's public types are in the library's namespace, and their files in Embedding.
        string FolderOf(IType type) =>
            type.Namespace.FullName == "SpiderHost"
                ? "Embedding"
                : $"{type.Namespace.FullName}.(root)"[(project.Length + 1)..].Replace(".(root)", "");
        bool IsOwn(IType type) =>
            type.Assembly?.Name.Split(',')[0] == project
            && type.Namespace.FullName.Split('.') is ["SpiderHost"] or ["SpiderHost", not "Shared", ..];

        return new ArchLoader()
            .LoadAssembly(Assembly.Load(project))
            .Build()
            .Types.Where(IsOwn)
            .SelectMany(
                type => type.Dependencies.Select(dependency => dependency.Target).Where(IsOwn),
                (type, target) => new Use(FolderOf(type), FolderOf(target), $"{type.Name} uses {target.Name}")
            );
    }

    private sealed record Use(string From, string To, string Example);
}
