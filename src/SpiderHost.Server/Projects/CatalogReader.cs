using System.Text.Json;
using SpiderHost.Loading;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Text;

namespace SpiderHost.Server.Projects;

/// <summary>
/// Lists a folder's spiders in a child process, because loading a plugin runs its code and a compiler can crash.
/// </summary>
internal static class CatalogReader
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    public static async Task<SpiderCatalog> Read(ServerOptions options, string folder)
    {
        using var process = options.StartTool("list", "--json", "--spiders", folder);
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        try
        {
            await Task.WhenAll(output, errors, process.WaitForExitAsync()).WaitAsync(Timeout, options.Clock);
            var lastLine = (await output).TrimEnd().Split('\n')[^1];
            return JsonSerializer.Deserialize<SpiderCatalog>(lastLine, ServerJson.Options)!;
        }
        catch (Exception error) when (error is TimeoutException or JsonException)
        {
            process.Kill(entireProcessTree: true);
            var cause =
                error is TimeoutException
                    ? $"it took over {Timeout.TotalMinutes} minutes"
                    : Spelling.Shorten((await errors).Trim(), 500);

            // Fall back on the files' names, so that one bad file does not keep the other spiders from running.
            var entries = new SpiderFolder(folder, "", options.Log)
                .Files()
                .Select(file => new CatalogEntry(file.Name, CatalogEntryKind.Spider, [], null));
            return new SpiderCatalog([.. entries], [$"The spiders could not be checked: {cause}"]);
        }
    }
}
