using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Logins;

internal enum Renewal
{
    Started,
    Joined,
    Refused,
}

/// <summary>
/// One session's logins. Each is a task, and a reply can cause the next only if it was sent under the latest.
/// </summary>
internal sealed class LoginSession(string name, CrawlServices crawl)
{
    private static readonly TimeSpan MaxWaitForReplies = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly HashSet<string> _loggedOutUrls = [];
    private readonly FleetLogin _fleet = new(name, crawl);
    private Task? _login;
    private TaskCompletionSource? _quiet;
    private int _inFlight;
    private int _loginsWithoutSuccess;
    private bool _hasEverWorked;

    private string RecordKey => $"login {name}";

    public Task WaitForLogin(CancellationToken cancellation) => Current().WaitAsync(cancellation);

    /// <summary>Sends a request once no login is under way, and tells which login it was sent under.</summary>
    public async Task<(Response Response, Task Login)> Send(
        Func<Task<Response>> download,
        CancellationToken cancellation
    )
    {
        Task login;
        do await (login = Current()).WaitAsync(cancellation);
        while (!TryEnter(login));
        try
        {
            return (await download(), login);
        }
        finally
        {
            lock (_lock)
            {
                if (--_inFlight == 0)
                    _quiet?.TrySetResult();
            }
        }
    }

    public void NoteSuccess()
    {
        lock (_lock)
        {
            (_loginsWithoutSuccess, _hasEverWorked) = (0, true);
            _loggedOutUrls.Clear();
        }
    }

    public Renewal Renew(Task sentUnder, string url)
    {
        lock (_lock)
        {
            _loggedOutUrls.Add(url);
            if (sentUnder != _login)
                return Renewal.Joined;
            var isHopeless = _loginsWithoutSuccess >= crawl.Settings.LoginAttempts;

            // Where the login has worked and one page alone says otherwise, that page is at fault.
            if (isHopeless && _hasEverWorked && _loggedOutUrls.Count == 1)
                return Renewal.Refused;
            _login = isHopeless
                ? Task.FromException(
                    GiveUp($"IsLoggedOut is still true of {url}. Check the user name, the password and the form.")
                )
                : Start(isRenewal: true);
            return Renewal.Started;
        }
    }

    public async Task LogOut()
    {
        if (_login is not { IsCompletedSuccessfully: true } || !crawl.Code.Current.Hooks.LogsOut)
            return;
        try
        {
            crawl.Store.Write(RecordKey, new Item { ["isLoggedIn"] = false });
            await RunHook(spider => spider.RunLogOut(name), isRenewal: false);
        }
        catch (Exception error) when (error is FetchException or OperationCanceledException)
        {
            crawl.Log.Warning("LogOut failed: {Cause}", error.Message);
        }
        catch (Exception error)
        {
            FailureRecorder.RecordStrayError(crawl, error, "in LogOut");
        }
    }

    private Task Current()
    {
        lock (_lock)
            return _login ??= NeedsFirstLogin() ? Start(isRenewal: false) : Task.FromResult(new object());
    }

    // A resumed job has its cookies, and with them a login page may show no form. If they have expired, IsLoggedOut
    // says so.
    private bool NeedsFirstLogin() =>
        crawl.Code.Current.Hooks is { LogsIn: true } hooks
        && !(hooks.ChecksLogin && crawl.Store.Read(RecordKey)?["isLoggedIn"] is true && !crawl.Cookies[name].IsEmpty);

    private bool TryEnter(Task login)
    {
        lock (_lock)
            return login == _login && ++_inFlight > 0;
    }

    private Task Start(bool isRenewal)
    {
        // A late logged-out reply may set a cookie of its own, which would undo the login, so those come in first.
        var quiet =
            _inFlight == 0
                ? Task.CompletedTask
                : (_quiet = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        var hold = crawl.Slots.HoldBack(host: null);
        _loginsWithoutSuccess++;
        return Task.Run(async () =>
        {
            using (hold)
            {
                await quiet
                    .WaitAsync(MaxWaitForReplies, crawl.Clock)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (await _fleet.Run(() => LogIn(isRenewal)))
                    return;
                lock (_lock)
                    _loginsWithoutSuccess = Math.Max(0, _loginsWithoutSuccess - 1);
            }
        });
    }

    private async Task LogIn(bool isRenewal)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                crawl.Log.Information(
                    isRenewal ? "Logged out; logging in again{Session}" : "Logging in{Session}",
                    name.Length == 0 ? "" : $" ({name})"
                );
                crawl.Stats.Increment("login/count");
                await RunHook(spider => spider.RunLogIn(name), isRenewal || attempt > 1);
                crawl.Store.Write(RecordKey, new Item { ["isLoggedIn"] = true });
                return;
            }
            catch (MissingArgumentException error)
            {
                throw crawl.Stop.Abort(error);
            }
            catch (Exception error) when (!crawl.Stop.Callbacks.IsCancellationRequested)
            {
                if (attempt >= crawl.Settings.LoginAttempts)
                    throw GiveUp(ScriptError.Describe(error));
                crawl.Log.Warning("The login failed: {Cause}", ScriptError.Headline(error));
                await Task.Delay(
                    TimeSpan.FromSeconds(crawl.Settings.RetryDelay * attempt),
                    crawl.Clock,
                    crawl.Stop.Callbacks
                );
            }
        }
    }

    private async Task RunHook(Func<Spider, Task> hook, bool isRenewal)
    {
        CallScope.Current = new CallScope { LoginSession = name, RefreshesCache = isRenewal };
        var code = crawl.Code.Hold();
        try
        {
            await code.Run(() => hook(code.Spider));
        }
        finally
        {
            code.Release();
        }
    }

    private OperationCanceledException GiveUp(string cause) =>
        crawl.Stop.Abort(
            new UsageException(
                $"The login failed {crawl.Settings.LoginAttempts} times in a row (LoginAttempts): {cause}"
            )
        );
}
