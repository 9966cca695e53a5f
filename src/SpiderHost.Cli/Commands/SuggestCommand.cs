using System.CommandLine;
using System.Text;
using System.Text.Unicode;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Hosting;
using SpiderHost.Inference;
using SpiderHost.Inference.Writing;

namespace SpiderHost.Cli.Commands;

internal sealed class SuggestCommand : ProjectCommand
{
    private const int LinesShown = 5;
    private const long MaxFileSize = 64 << 20;

    private readonly InferenceOptions _inference = new();
    private readonly Argument<string> _page = new("PAGE") { Description = "A URL, or a saved page." };

    private readonly Option<string> _base = new("--base")
    {
        Description = "The address of a saved page, against which its links are resolved.",
        HelpName = "URL",
    };

    private readonly Option<bool> _json = new("--json")
    {
        Description = "Prints the site, its lines and its next page as JSON.",
    };

    public SuggestCommand(Terminal terminal)
        : base(
            "suggest",
            "Looks at one page, and shows the spider that it would write for it.",
            "suggest https://books.toscrape.com/",
            terminal
        ) => AddAll([_page, _base, _json, .. _inference.All]);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var (given, wishes) = (parsed.GetRequiredValue(_page), _inference.ReadWishes(parsed));
        try
        {
            if (File.Exists(given))
            {
                var saved = new PageAnalysis(await ReadSaved(given, parsed.GetValue(_base)), wishes);
                return Show(
                    saved,
                    wishes,
                    saved.MayNeedBrowser
                        ? ["The page seems to need JavaScript. Give its URL, or save it from a browser."]
                        : [],
                    parsed
                );
            }
            var options = _inference.ReadPage(parsed, null);
            if (parsed.GetValue(_base) is not null || (!options.UsesDemo && LooksLikeFile(given)))
                throw new UsageException(
                    $"There is no file {given}. Give a saved page, or a URL that starts with https:// and no --base."
                );

            await using var session = await PageSession.Open(project, Terminal, _inference.ReadPage(parsed, given));
            var inference = new SiteInference(new PageReader(session.Download), wishes);
            return Show(
                await inference.Analyse(await inference.ReadFirst(session.Url!)),
                wishes,
                inference.Remarks,
                parsed
            );
        }
        catch (InferenceException error)
        {
            Terminal.WriteError(error.Message);
            return ExitCode.NotToBeTrusted;
        }
    }

    private static bool LooksLikeFile(string page) =>
        !page.Contains("://")
        && (
            page is ['/' or '.', ..]
            || page.Split('/')[0] is var host
                && (
                    !host.AsSpan().ContainsAny('.', ':')
                    || Path.GetExtension(host) is ".html" or ".htm" or ".json" or ".xml" or ".gz"
                )
        );

    private static async Task<Response> ReadSaved(string path, string? address)
    {
        if (new FileInfo(path).Length > MaxFileSize)
            throw new UsageException($"{path} is over {MaxFileSize >> 20} MB. Give a single saved page.");
        var body = await File.ReadAllBytesAsync(path);
        // Tools that save a page often turn it into UTF-8, and leave its <meta charset> as it was.
        var isUtf8 = Utf8.IsValid(body) && !Ascii.IsValid(body);
        var request = new Request(
            address is null ? new Uri(Path.GetFullPath(path)).AbsoluteUri : InferenceOptions.FullUrl(address)
        )
        {
            Encoding = isUtf8 ? "utf-8" : null,
        };
        var headers = new Headers(
            Path.GetExtension(path) is ".html" or ".htm" ? [KeyValuePair.Create("Content-Type", "text/html")] : []
        );
        return new Response(request, 200, headers, body) { DownloadedAt = File.GetLastWriteTimeUtc(path) };
    }

    private ExitCode Show(PageAnalysis analysis, Wishes wishes, IEnumerable<string> remarks, ParseResult parsed)
    {
        var suggestion = Suggestion.For(analysis, wishes);
        var startUrl = SafeText.HoldsSecret(analysis.Page.Url, Terminal.Secrets) ? null : analysis.Page.Url;
        if (parsed.GetValue(_json))
        {
            Terminal.Print(ToJson(suggestion, startUrl).ToString());
        }
        else
        {
            Terminal.Print(ScriptWriter.Write(suggestion.Site, "SuggestedSpider", startUrl, Terminal.Secrets));
            if (suggestion.Lines.Count > 0)
                Terminal.Print(
                    ItemTable.Of([.. suggestion.Lines.Take(LinesShown).Select(line => line.Fields)], []).TrimEnd()
                );
            Terminal.Print(
                $"Lines: {suggestion.Lines.Count}. Next "
                    + $"page: {(suggestion.Next.Count == 0 ? "none" : string.Join(' ', suggestion.Next))}"
            );
        }
        foreach (var remark in remarks.Concat(suggestion.Notes))
            Terminal.WriteLine(remark);
        foreach (var example in suggestion.Missing)
            Terminal.WriteError(
                $"{example.Name}=\"{example.Value}\" is not on this page. If it is on a detail page, 'spiderhost "
                    + $"new' finds it there."
            );
        var foundNothing = suggestion is { Lines.Count: 0, Next.Count: 0 };
        if (foundNothing && suggestion.Missing.Count == 0)
            Terminal.WriteError(
                "Found no list, no record and no next page. If the data is there, name a value with --example "
                    + "NAME=VALUE."
            );
        return foundNothing || suggestion.Missing.Count > 0 ? ExitCode.NotToBeTrusted : ExitCode.Finished;
    }

    private static Item ToJson(Suggestion suggestion, string? startUrl) =>
        new()
        {
            ["site"] = JsonWriter.ToItem(suggestion.Site, startUrl),
            ["lines"] = suggestion.Lines.ConvertAll(line => new Item
            {
                ["url"] = line.Url,
                ["fields"] = line.Fields,
                ["texts"] = line.Texts,
            }),
            ["next"] = suggestion.Next,
        };
}
