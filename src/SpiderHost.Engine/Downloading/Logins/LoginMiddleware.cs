using System.Collections.Concurrent;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>
/// Keeps each session logged in. A logged-out reply sends its request again, after one login for all that noticed.
/// </summary>
internal sealed class LoginMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    // A page that always looks logged out, while others do not, must not cause logins without end.
    private const int MaxLoginsPerRequest = 5;

    private readonly ConcurrentDictionary<string, LoginSession> _sessions = new();

    private bool IsOffline => crawl.Plan.IsReplay || crawl.Settings.HttpCacheOffline;

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var hooks = crawl.Code.Current.Hooks;
        if (request.DownloadState.IsInternal || IsOffline || hooks is { LogsIn: false, ChecksLogin: false })
            return await next(request);

        var session = SessionOf(request.Session);
        for (
            var caused = 0;
            ;
            request = request with { DownloadState = request.DownloadState with { RefreshesCache = true } }
        )
        {
            var (response, login) = await session.Send(() => next(request), cancellation);
            if (
                !hooks.ChecksLogin
                || !await crawl.Code.Ask(ResponseParser.Prepare(response.For(request)), (spider, page) =>
                    spider.LooksLoggedOut(page)
                )
            )
            {
                session.NoteSuccess();
                return response;
            }

            crawl.Stats.Increment("login/logged_out_count");
            var renewal =
                hooks.LogsIn && caused < MaxLoginsPerRequest ? session.Renew(login, request.Url) : Renewal.Refused;
            if (renewal == Renewal.Refused)
                throw new FetchException(
                    new Failure(
                        FailureKind.Login,
                        "IsLoggedOut is true of this page, and logging in does not help",
                        request
                    )
                    {
                        Response = response,
                    }
                );
            caused += renewal == Renewal.Started ? 1 : 0;
        }
    }

    /// <summary>
    /// Logs the usual session in before the first request. A named one logs in when it is first used.
    /// </summary>
    public Task LogInFirst() =>
        crawl.Code.Current.Hooks.LogsInAtStart && !IsOffline
            ? SessionOf("").WaitForLogin(crawl.Stop.Callbacks)
            : Task.CompletedTask;

    public async Task LogOut()
    {
        foreach (var session in _sessions.Values)
            await session.LogOut();
    }

    private LoginSession SessionOf(string name) => _sessions.GetOrAdd(name, _ => new LoginSession(name, crawl));
}
