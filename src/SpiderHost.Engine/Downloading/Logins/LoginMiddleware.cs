using System.Collections.Concurrent;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>
/// Keeps each session logged in. The request of a logged-out reply is sent again after a login, which all such requests
/// share.
/// </summary>
internal sealed class LoginMiddleware(
    Func<string, LoginSession> createSession,
    Generations generations,
    CurrentSettings current,
    Stats stats
) : IDownloadMiddleware
{
    // A page that always looks logged out, while others do not, must not cause logins without end.
    private const int MaxLoginsPerRequest = 5;

    private readonly ConcurrentDictionary<string, LoginSession> _sessions = new();

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var hooks = generations.Current.Hooks;
        var needsNoLogin =
            request.DownloadState.IsInternal
            || current.Settings.IsOffline
            || hooks is { LogsIn: false, ChecksLogin: false };
        return needsNoLogin ? next(request) : DownloadLoggedIn(request, next, hooks, cancellation);
    }

    private async Task<Response> DownloadLoggedIn(
        Request request,
        Downloader next,
        SpiderHooks hooks,
        CancellationToken cancellation
    )
    {
        var session = _sessions.GetOrAdd(request.Session, createSession);
        var loginsCaused = 0;
        while (true)
        {
            var (response, login) = await session.Send(() => next(request), cancellation);
            if (
                !hooks.ChecksLogin
                || !await generations.Check(response.For(request), (spider, page) => spider.LooksLoggedOut(page))
            )
            {
                session.RecordSuccess();
                return response;
            }

            stats.Increment("login/logged_out_count");
            var mayLogIn = hooks.LogsIn && loginsCaused < MaxLoginsPerRequest;
            var renewal = mayLogIn ? session.Renew(login, request.Url) : Renewal.Refused;
            if (renewal == Renewal.Refused)
            {
                const string Message = "IsLoggedOut is true of this page, and logging in does not help";
                throw new FetchException(new Failure(FailureKind.Login, Message, request) { Response = response });
            }

            if (renewal == Renewal.Started)
                loginsCaused++;
            request = request with { DownloadState = request.DownloadState with { RefreshesCache = true } };
        }
    }

    /// <summary>
    /// Logs the default session in before the first request. A named one logs in when it is first used.
    /// </summary>
    public Task LogInAtStart(CancellationToken cancellation)
    {
        if (!generations.Current.Hooks.LogsInAtStart || current.Settings.IsOffline)
            return Task.CompletedTask;
        return _sessions.GetOrAdd("", createSession).WaitForLogin(cancellation);
    }

    public async Task LogOut()
    {
        foreach (var session in _sessions.Values)
            await session.LogOut();
    }
}
