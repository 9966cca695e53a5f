using System.Text.RegularExpressions;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using SpiderHost.Inference.Repair;
using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost.Cli.Repairing;

/// <summary>Downloads today's version of each page, and notes those that are of no use.</summary>
internal sealed partial class PageSource(PageSession session, Secrets secrets)
{
    private const int MaxStartsRead = 50;
    private const int MaxSubstitutes = 2;

    private readonly HashSet<string> _asked = [];

    /// <summary>Each page that is of no use, and why.</summary>
    public List<(string Url, string Problem)> Problems { get; } = [];

    /// <summary>The first start requests of a Site, less those that stand for a list or a queue.</summary>
    public async Task<List<Request>> Starts()
    {
        List<Request> starts = [];
        if (session.Code.Spider is MasterSpider spider)
            await session.Code.Run(async () => starts = await spider.Start().Take(MaxStartsRead).ToListAsync());
        return
        [
            .. starts
                .Where(start => !start.Url.StartsWith('@') && !QueueUrl.IsOne(start.Url))
                .Select(start => start with { Source = start.Source with { IsStart = true } }),
        ];
    }

    /// <summary>The kept pages under today's addresses, if the spider now starts somewhere else.</summary>
    public async Task<List<Response>> Relocate(IReadOnlyList<Response> kept)
    {
        var (starts, oldStarts) = (await Starts(), kept.Where(page => page.Request.Source.IsStart).ToList());
        if (
            starts is not [{ ParsedUrl: { IsFile: false } to }, ..]
            || oldStarts is not [{ Request.ParsedUrl: { IsFile: false } from }, ..]
            || starts.Exists(start => oldStarts.Exists(old => old.Request.Url == start.Url))
        )
            return [.. kept];
        string Moved(string url) =>
            url.StartsWith($"{from.Origin}/", StringComparison.Ordinal) ? to.Origin + url[from.Origin.Length..] : url;
        return
        [
            .. kept.Select(page =>
            {
                var moved = page.For(
                    starts.ElementAtOrDefault(oldStarts.IndexOf(page))
                        ?? page.Request with
                        {
                            Url = Moved(page.Request.Url),
                        }
                );
                moved.Url = Moved(page.Url);
                return moved;
            }),
        ];
    }

    /// <summary>
    /// A kept page again. A detail page that has moved or gone is taken from the links of today's listing.
    /// </summary>
    public async Task<PagePair?> Again(Response then, List<DetailLink> links)
    {
        var own = links.Find(link => link.OldUrl == then.Request.Url)?.Url ?? then.Request.Url;
        var others = links
            .Where(link => link.OldUrl is null || link.OldUrl != link.Url)
            .Concat(links.AsEnumerable().Reverse())
            .Select(link => link.Url)
            .Where(url => !_asked.Contains(url));
        foreach (
            var url in others
                .Take(MaxSubstitutes)
                .Prepend(own)
                .Where(url => url == own || WebUrl.Parse(url) is not null)
        )
        {
            if (
                await Download(url == then.Request.Url ? then.Request : then.Request with { Url = url }, then) is
                { } now
            )
                return new(then, now);
            if (
                Problems[^1].Problem.StartsWith(UnusablePages.Block, StringComparison.Ordinal)
                || Problems[^1].Problem.StartsWith(UnusablePages.Login, StringComparison.Ordinal)
            )
                break;
        }
        return null;
    }

    public async Task<Response?> Download(Request request, Response? then)
    {
        _asked.Add(request.Url);
        string? problem;
        try
        {
            var now = await session.Download(Restore(request));
            // Queries are about to be tried on it, whose misses are not for the log.
            now.Diagnostics = null;
            if ((problem = UnusablePages.Judge(now, then)) is null)
                return now;
        }
        catch (FetchException error)
        {
            problem = error.Failure.Kind switch
            {
                FailureKind.Blocked => UnusablePages.Block,
                FailureKind.Login => $"{UnusablePages.Login}: {error.Failure.Message}",
                _ => $"could not be downloaded: {error.Failure.Message}",
            };
        }
        catch (Exception error) when (error is DropException or PageTooComplexException)
        {
            problem = $"could not be read: {error.Message}";
        }
        Problems.Add((request.Url, problem));
        return null;
    }

    /// <summary>Puts back the secrets and the headers that were left out when the request was stored.</summary>
    private Request Restore(Request request)
    {
        foreach (
            var (name, value) in session
                .Code.Spider.OptionsFor(request)
                ?.Headers.Where(header => request.Headers[header.Key] is null)
                ?? []
        )
            request = request with { Headers = request.Headers.With(name, value) };
        var url = Placeholder()
            .Replace(request.Url, found =>
                secrets.Find(found.Groups[1].Value) is { } value ? Uri.EscapeDataString(value) : found.Value
            );
        return (url == request.Url ? request : request with { Url = url }) with { DontCache = true };
    }

    [GeneratedRegex("--secret-([A-Za-z0-9_]+)--")]
    private static partial Regex Placeholder();
}
