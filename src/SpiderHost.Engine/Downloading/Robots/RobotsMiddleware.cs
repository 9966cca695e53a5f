using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading.Robots;

/// <summary>
/// Obeys each origin's robots.txt. A 4xx for that file allows everything, and a 5xx or no answer forbids it.
/// </summary>
internal sealed class RobotsMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private const int MaxOrigins = 50_000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(1);
    private static readonly TimeSpan LifetimeOfServerError = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Task<Verdict>> _origins = [];

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (!crawl.Settings.RobotsTxtObey || request.DownloadState.IsInternal || request.Address.Path == "/robots.txt")
            return await next(request);

        var verdict = await VerdictFor(request).WaitAsync(cancellation);
        if (verdict.Failure is { } failure)
            throw new FetchException(failure with { Request = request });
        if (!verdict.Rules.Allows(request.Address))
        {
            crawl.Stats.Increment("robotstxt/forbidden");
            throw new FetchException(
                new Failure(FailureKind.Robots, "forbidden by robots.txt (RobotsTxtObey)", request)
            );
        }
        if (verdict.Rules.CrawlDelay > 0)
            crawl.Slots.Adjust(request.Address.Authority, (pace, _) => pace.CrawlDelay = verdict.Rules.CrawlDelay);
        return await next(request);
    }

    private Task<Verdict> VerdictFor(Request request)
    {
        var origin = request.Address.Origin;
        lock (_origins)
        {
            if (
                _origins.TryGetValue(origin, out var known)
                && (
                    !known.IsCompleted
                    || (known.IsCompletedSuccessfully && known.Result.Until > crawl.Clock.GetUtcNow())
                )
            )
                return known;
            if (_origins.Count >= MaxOrigins)
                _origins.Clear();
            var hold = crawl.Slots.HoldBack(request.Address.Authority);
            return _origins[origin] = Task.Run(async () =>
            {
                using (hold)
                    return await Read(request);
            });
        }
    }

    private async Task<Verdict> Read(Request page)
    {
        var (settings, now) = (crawl.Settings, crawl.Clock.GetUtcNow());
        var request = new Request((page.Address with { Path = "/robots.txt", Query = null }).WithoutFragment)
        {
            Proxy = page.Proxy,
            Session = page.Session,
            Depth = page.Depth,
            Source = new() { IsFromPublic = page.Source.IsFromPublic },
            DownloadState = new() { HasLeftOrigin = page.DownloadState.HasLeftOrigin },
        };
        crawl.Stats.Increment("robotstxt/request_count");
        try
        {
            var response = await crawl.Downloads.DownloadInternal(request, crawl.Stop.Callbacks);
            crawl.Stats.Increment($"robotstxt/response_status_count/{response.Status}");
            return (response.Status / 100) switch
            {
                2 => new(
                    RobotsRules.Parse(
                        response.Body.Span,
                        settings.RobotsTxtUserAgent ?? RobotsRules.TokenOf(settings.UserAgent)
                    ),
                    null,
                    now + Lifetime
                ),
                5 => new(
                    RobotsRules.None,
                    new(
                        FailureKind.Robots,
                        $"robots.txt answered {response.Status}, which forbids all (RobotsTxtObey)",
                        page
                    ),
                    now + LifetimeOfServerError
                ),
                _ => new(RobotsRules.None, null, now + Lifetime),
            };
        }
        catch (FetchException error)
            when (error.Failure.Kind
                    is FailureKind.Dns
                        or FailureKind.Connection
                        or FailureKind.Tls
                        or FailureKind.Timeout
            )
        {
            // The page fails for the true cause, and the next one asks again.
            return new(
                RobotsRules.None,
                error.Failure with
                {
                    Message = $"{error.Failure.Message} (asking for robots.txt)",
                },
                now
            );
        }
        catch (FetchException error) when (error.Failure.Kind != FailureKind.Script)
        {
            return new(RobotsRules.None, null, error.Failure.Kind == FailureKind.Refused ? now : now + Lifetime);
        }
    }

    private sealed record Verdict(RobotsRules Rules, Failure? Failure, DateTimeOffset Until);
}
