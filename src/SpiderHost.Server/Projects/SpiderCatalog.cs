using System.Text.Json.Serialization;
using SpiderHost.Hosting;

namespace SpiderHost.Server.Projects;

/// <summary>
/// The spiders of a folder, and the problems that belong to none of them. `spiderhost list --json` prints this.
/// </summary>
internal sealed record SpiderCatalog(List<CatalogEntry> Spiders, List<string> Problems)
{
    /// <summary>The folder's spiders, without groups and ready-made spiders.</summary>
    [JsonPropertyName("own")]
    public IEnumerable<CatalogEntry> UserSpiders => Spiders.Where(spider => spider.Kind == CatalogEntryKind.Spider);

    public IEnumerable<string> Errors => Problems.Concat(Spiders.Select(spider => spider.Error).OfType<string>());
}

internal sealed record CatalogEntry(
    string Name,
    CatalogEntryKind Kind,
    IReadOnlyList<SpiderArgument> Arguments,
    string? Error
);

internal enum CatalogEntryKind
{
    Spider,
    Group,
    ReadyMade,
}
