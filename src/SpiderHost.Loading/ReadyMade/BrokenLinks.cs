namespace SpiderHost.Loading.ReadyMade;

/// <summary>
/// Gives each bad link with every page that refers to it. Those are known only at the end, so they are kept in State,
/// and a last request, which the spider answers itself, turns them into items.
/// </summary>
internal sealed class BrokenLinks : Spider, ISignalListener, IDownloadMiddleware
{
    private const string Good = "good ";
    private const string Bad = "bad ";
    private const string Referral = "link ";

    private readonly LinkExtractor _links = new()
    {
        DenyExtensions = [],
        Tags = ["a", "area", "iframe", "img", "script", "link", "source", "video", "audio"],
        Attributes = ["href", "src"],

        // Other kinds of link element, such as preconnect, name no file.
        RestrictCss = ["[href]:not(link), [src], link[rel~=stylesheet i], link[rel~=icon i]"],
    };

    protected override IEnumerable<string> StartUrls => [Arg("root")];

    private bool ChecksOutside =>
        Arg("external", "false").ToLowerInvariant() switch
        {
            "true" or "1" or "yes" => true,
            "false" or "0" or "no" or "" => false,
            var other => throw new MissingArgumentException(
                $"-a external={other} is not understood. Give true or false."
            ),
        };

    public async Task OnSignal(Signal signal)
    {
        if (signal.Kind == SignalKind.SpiderIdle && State.Keys(Bad).Count > 0)
            Crawl.Schedule(new Request("http://report.invalid/", Report));
    }

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (request.Callback == nameof(Report))
            return new Response(request, 200, Headers.Empty, default);

        // Some servers refuse HEAD for pages that are there. Asking again here keeps a bad link to one failure.
        var response = await next(request);
        return request.Method == "HEAD" && response.Status >= 400
            ? await next(request with { Method = "GET" })
            : response;
    }

    internal override void Check() => _ = ChecksOutside;

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        State[Good + response.Request.Url] = true;
        var site = response.Meta.Get<string>("site") ?? SiteOf(response, response.Url);
        if (!response.IsMarkup || SiteOf(response, response.Url) != site)
            yield break;
        foreach (var link in _links.Extract(response).Where(link => State[Good + link.Url] is null))
        {
            var isInside = SiteOf(response, link.Url) == site;
            if (!isInside && !ChecksOutside)
                continue;
            State[$"{Referral}{link.Url} {response.Url}"] = true;

            // What will not be read for links need not be downloaded.
            yield return response.Follow(link.Url).WithMeta("site", site) with
            {
                Method = isInside && !LinkExtractor.IsBinary(link.Url) ? "GET" : "HEAD",
            };
        }
    }

    protected override async IAsyncEnumerable<object> OnFailure(Failure failure)
    {
        if (failure.Kind is not (FailureKind.Robots or FailureKind.TooLarge) && failure.Request.Depth > 0)
            State[Bad + failure.Request.Url] = new
            {
                status = failure.Kind == FailureKind.Status ? failure.Response?.Status : null,
                error = failure.Message,
            };
        yield break;
    }

    private static string SiteOf(Response page, string url) => page.Resolve(url)?.Authority ?? "";

    private async IAsyncEnumerable<object> Report(Response response)
    {
        var referrers = State
            .Keys(Referral)
            .Select(key => key.Split(' '))
            .ToLookup(parts => parts[1], parts => parts[2]);
        foreach (var key in State.Keys(Bad))
        {
            var url = key[Bad.Length..];
            yield return new Item { ["url"] = url }
                .Then((Item)State[key]!)
                .Then(new Item { ["referrers"] = referrers[url] });
        }
    }
}
