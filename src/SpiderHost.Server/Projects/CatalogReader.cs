using System.Text.Json;
using SpiderHost.Loading;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Projects;

/// <summary>
/// Lists a folder's spiders in a child process, because loading a plugin runs its code and a compiler can crash.
/// </summary>
internal static class CatalogReader
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    public static async Task<SpiderCatalog> Read(ServerOptions options, string folder)
    {
        var cause = $"it took over {Timeout.TotalMinutes} minutes";
        try
        {
            (var answer, cause) = await ToolProcess.Run(
                options,
                ["list", "--json", "--spiders", folder],
                "",
                Timeout,
                CancellationToken.None
            );
            return JsonSerializer.Deserialize<SpiderCatalog>(answer, ServerJson.Options)!;
        }
        catch (Exception error) when (error is TimeoutException or JsonException)
        {
            // Fall back on the files' names, so that one bad file does not keep the other spiders from running.
            var entries = new SpiderFolder(folder, "", options.Log)
                .Files()
                .Select(file => new CatalogEntry(file.Name, CatalogEntryKind.Spider, [], null));
            return new SpiderCatalog([.. entries], [$"The spiders could not be checked: {cause}"]);
        }
    }
}
