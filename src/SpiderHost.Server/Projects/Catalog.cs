using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Loading;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Projects;

/// <summary>What `spiderhost list --json` prints: the spiders of a folder, and what is wrong besides.</summary>
internal sealed record Catalog(List<CatalogEntry> Spiders, List<string> Problems)
{
    private static readonly TimeSpan MaxListingLength = TimeSpan.FromMinutes(2);

    public IEnumerable<CatalogEntry> Own => Spiders.Where(spider => spider.Kind == EntryKind.Spider);

    public IEnumerable<string> Errors => Problems.Concat(Spiders.Select(spider => spider.Error).OfType<string>());

    /// <summary>
    /// In a process of its own, because loading a plugin runs its code, and a compiler can be made to crash.
    /// </summary>
    public static async Task<Catalog> Read(ServerSetup setup, string folder)
    {
        using var process = setup.StartTool("list", "--json", "--spiders", folder);
        process.StandardInput.Close();
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            await Task.WhenAll(output, errors, process.WaitForExitAsync()).WaitAsync(MaxListingLength);
            return JsonSerializer.Deserialize<Catalog>((await output).TrimEnd().Split('\n')[^1], ServerJob.Json)!;
        }
        catch (Exception error) when (error is TimeoutException or JsonException)
        {
            // One file that stops the listing must not keep the others from running.
            process.Kill(entireProcessTree: true);
            var cause =
                error is TimeoutException
                    ? $"it took over {MaxListingLength.TotalMinutes} minutes"
                    : Text.Spelling.Shorten((await errors).Trim(), 500);
            return new(
                [
                    .. new SpiderFolder(folder, "", setup.Log)
                        .Files()
                        .Select(file => new CatalogEntry(file.Name, EntryKind.Spider, [], null)),
                ],
                [$"The spiders could not be checked: {cause}"]
            );
        }
    }
}

internal sealed record CatalogEntry(
    string Name,
    EntryKind Kind,
    IReadOnlyList<SpiderArgument> Arguments,
    string? Error
);

internal enum EntryKind
{
    Spider,
    Group,
    ReadyMade,
}
