using System.Text.Encodings.Web;
using System.Text.Json;
using Serilog;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// A spider's unit test: recorded pages, and the items that they must give. Its folder is meant for version control.
/// </summary>
internal sealed record RecordedCheck(
    Recording Recording,
    IReadOnlyDictionary<string, string> Arguments,
    IReadOnlyList<string> IgnoredFields
)
{
    private const int FormatVersion = 1;
    private const string IndexName = "check.json";
    private const string ItemsName = "items.jsonl";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public IReadOnlyList<Item> Items { get; init; } = [];

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, IndexName));

    public static RecordedCheck Read(string folder)
    {
        try
        {
            var json = JsonElement.Parse(
                TextFile.Read(Path.Combine(folder, IndexName)),
                new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
            );
            if (json.GetProperty("version").GetInt32() > FormatVersion)
                throw new UsageException(
                    $"The check in {ShownPath.Of(folder)} was recorded by a newer SpiderHost. Upgrade to run it."
                );
            var index = json.Deserialize<Index>(Json)!;
            var pages = index.Pages.Select(page => new RecordedPage(
                page.Method,
                page.Url,
                page.RequestBody,
                page.Status,
                new Headers(
                    page.Headers.Select(line => line.Split(": ", 2))
                        .Select(pair => KeyValuePair.Create(pair[0], pair[^1]))
                ),
                File.ReadAllBytes(Path.Combine(folder, Path.GetFileName(page.File))),
                page.DownloadedAt
            ));
            var lines = TextFile
                .Read(Path.Combine(folder, ItemsName))
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            return new(new Recording([.. pages]), index.Arguments, index.IgnoredFields)
            {
                Items = [.. lines.Select(line => (Item)PlainJson.Parse(line)!)],
            };
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or IOException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or InvalidCastException
            )
        {
            throw new UsageException(
                $"The check in {ShownPath.Of(folder)} is damaged: {error.Message} Record it again with --record."
            );
        }
    }

    /// <summary>
    /// Runs the spider on the recording alone. Each secret reads as its placeholder, so none needs to be set.
    /// </summary>
    public async Task<SampleCrawl> Replay(
        SpiderCode code,
        SettingLayers settings,
        ILogger log,
        string? historyFile = null
    )
    {
        var offline = settings.With(
            "DownloadDelay=0",
            "AutoThrottleEnabled=false",
            "RobotsTxtObey=false",
            "CookiesFile=",
            "ProxiesFile=",
            "RetryEnabled=false",
            "HttpCacheEnabled=false",
            "HttpCacheOffline=false"
        );
        var plan = CrawlPlan.Temporary(offline) with
        {
            Arguments = Arguments,
            Secrets = new Secrets(Secrets.Placeholder),
            Sample = Recording.Has,
            Interceptor = Recording,
            IsReplay = true,
            HistoryFile = historyFile,
        };
        var crawl = await SampleCrawl.Run(plan, code, log, CancellationToken.None);
        foreach (var item in crawl.Items)
        {
            foreach (var name in IgnoredFields)
                item.Remove(name);
        }
        return crawl;
    }

    public void Write(string folder)
    {
        var entries = Recording
            .Pages.Select(
                (page, index) =>
                    new Entry(
                        page.Method,
                        page.Url,
                        page.RequestBody,
                        page.Status,
                        [.. page.Headers.Select(line => $"{line.Key}: {line.Value}")],
                        $"page-{index + 1}.txt",
                        page.DownloadedAt
                    )
            )
            .ToList();
        foreach (var old in Directory.CreateDirectory(folder).GetFiles("page-*.txt"))
            old.Delete();
        foreach (var (entry, page) in entries.Zip(Recording.Pages))
            File.WriteAllBytes(Path.Combine(folder, entry.File), page.Body);
        File.WriteAllText(Path.Combine(folder, ItemsName), string.Concat(Items.Select(item => $"{item}\n")));
        File.WriteAllText(
            Path.Combine(folder, IndexName),
            JsonSerializer.Serialize(new Index(FormatVersion, Arguments, IgnoredFields, entries), Json) + "\n"
        );

        // Git must not change a page's line ends.
        File.WriteAllText(Path.Combine(folder, ".gitattributes"), "page-*.txt -text\n");
    }

    private sealed record Index(
        int Version,
        IReadOnlyDictionary<string, string> Arguments,
        IReadOnlyList<string> IgnoredFields,
        List<Entry> Pages
    );

    private sealed record Entry(
        string Method,
        string Url,
        string? RequestBody,
        int Status,
        List<string> Headers,
        string File,
        DateTimeOffset? DownloadedAt = null
    );
}
