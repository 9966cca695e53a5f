using BitFaster.Caching.Lru;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Robots;

/// <summary>
/// Obeys each origin's robots.txt. A 4xx for that file allows everything, and a 5xx or no answer forbids it.
/// </summary>
internal sealed class RobotsMiddleware(
    DownloadHandler download,
    DownloadSlots slots,
    HostHealth health,
    CurrentSettings current,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
) : IDownloadMiddleware
{
    private const int MaxOrigins = 50_000;
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(1);
    private static readonly TimeSpan LifetimeOfServerError = TimeSpan.FromMinutes(1);

    private readonly ConcurrentLru<string, Lookup> _origins = new(MaxOrigins);
    private readonly Lock _lock = new();

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (
            !current.Settings.RobotsTxtObey
            || request.DownloadState.IsInternal
            || request.Address.Path == "/robots.txt"
        )
            return next(request);

        var (robots, pause) = RobotsTxtFor(request);
        return pause is null && robots.IsCompletedSuccessfully ? Obey(robots.Result, request, next) : ObeyWhenRead();

        // The pause lasts until this page has asked for its slot, so that the next one does not overtake it.
        async Task<Response> ObeyWhenRead() =>
            await Obey(await Handover.Before(() => pause?.Dispose(), robots.WaitAsync(cancellation)), request, next);
    }

    private Task<Response> Obey(RobotsTxt robots, Request request, Downloader next)
    {
        if (robots.Failure is { } failure)
            throw new FetchException(failure with { Request = request });
        if (!robots.Rules.Allows(request.Address))
        {
            stats.Increment("robotstxt/forbidden");
            throw new FetchException(
                new Failure(FailureKind.Robots, "forbidden by robots.txt (RobotsTxtObey)", request)
            );
        }

        if (robots.Rules.CrawlDelay > 0)
            slots.Adjust(request.Address.Authority, (throttle, _) => throttle.CrawlDelay = robots.Rules.CrawlDelay);

        return next(request);
    }

    private static Request RequestFor(Request page) =>
        new((page.Address with { Path = "/robots.txt", Query = null }).WithoutFragment)
        {
            Proxy = page.Proxy,
            Session = page.Session,
            Depth = page.Depth,
            AllowOffsite = true,
            Source = new() { IsFromPublic = page.Source.IsFromPublic },
            DownloadState = new() { IsInternal = true, HasLeftOrigin = page.DownloadState.HasLeftOrigin },
        };

    /// <summary>The request that starts the reading gets a pause of the host's other pages, and must end it.</summary>
    private (Task<RobotsTxt> Robots, IDisposable? Pause) RobotsTxtFor(Request request)
    {
        var origin = request.Address.Origin;
        lock (_lock)
        {
            if (_origins.TryGet(origin, out var known) && known.IsUsableAt(clock.GetUtcNow()))
                return (known.Task, null);

            var pause = slots.PauseScheduling(request.Address.Authority);
            var reading = Task.Run(() => Read(request));
            _origins.AddOrUpdate(origin, new Lookup(reading));
            return (reading, pause);
        }
    }

    private async Task<RobotsTxt> Read(Request page)
    {
        var now = clock.GetUtcNow();
        stats.Increment("robotstxt/request_count");
        try
        {
            var response = await download(RequestFor(page), stop.Callbacks);
            stats.Increment($"robotstxt/response_status_count/{response.Status}");
            return Interpret(response, page, now);
        }
        catch (FetchException error)
            when (error.Failure.Kind
                    is FailureKind.Dns
                        or FailureKind.Connection
                        or FailureKind.Tls
                        or FailureKind.Timeout
            )
        {
            // The page fails with the network's own error, and the next page asks again.
            var failure = error.Failure with { Message = $"{error.Failure.Message} (asking for robots.txt)" };
            return new(RobotsRules.None, failure, now);
        }
        catch (FetchException error) when (error.Failure.Kind != FailureKind.Script)
        {
            return new(RobotsRules.None, null, error.Failure.Kind == FailureKind.Refused ? now : now + Lifetime);
        }
    }

    private RobotsTxt Interpret(Response response, Request page, DateTimeOffset now)
    {
        if (response.Status / 100 == 5)
        {
            var message = $"robots.txt answered {response.Status}, which forbids all (RobotsTxtObey)";

            // A host that has served this job is asked again at once, so that its circuit breaker sees the outage.
            var expires = health.HasServed(page.Address.Authority) ? now : now + LifetimeOfServerError;
            return new(RobotsRules.None, new(FailureKind.Robots, message, page) { Response = response }, expires);
        }

        var token = current.Settings.RobotsTxtUserAgent ?? RobotsRules.TokenOf(current.Settings.UserAgent);
        var rules = response.Status / 100 == 2 ? RobotsRules.Parse(response.Body.Span, token) : RobotsRules.None;
        return new(rules, null, now + Lifetime);
    }

    /// <summary>An origin's rules, or the failure that each of its pages gets until the file is read again.</summary>
    private sealed record RobotsTxt(RobotsRules Rules, Failure? Failure, DateTimeOffset Expires);

    // The cache disposes what it evicts, which a running task does not allow.
    private sealed record Lookup(Task<RobotsTxt> Task)
    {
        public bool IsUsableAt(DateTimeOffset now) =>
            !Task.IsCompleted || (Task.IsCompletedSuccessfully && Task.Result.Expires > now);
    }
}
