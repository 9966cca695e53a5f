using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Logins;

internal enum Renewal
{
    Started,
    Joined,
    Refused,
}

/// <summary>
/// One session's logins. Each is a task. A logged-out reply starts a new login only if its request was sent after the
/// latest one; otherwise it just waits for that.
/// </summary>
internal sealed class LoginSession(
    string name,
    LoginHooks hooks,
    ILoginCoordinator coordinator,
    DownloadSlots slots,
    CurrentSettings current,
    TimeProvider clock
)
{
    private static readonly TimeSpan MaxWaitForReplies = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly HashSet<string> _loggedOutUrls = [];

    private Task? _login;
    private TaskCompletionSource? _noneInFlight;
    private int _inFlight;
    private int _loginsWithoutSuccess;
    private bool _hasEverWorked;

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
                    _noneInFlight?.TrySetResult();
            }
        }
    }

    public void RecordSuccess()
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
            var isOutOfAttempts = _loginsWithoutSuccess >= current.Settings.LoginAttempts;

            // Where the login has worked and one page alone says otherwise, that page is at fault.
            if (isOutOfAttempts && _hasEverWorked && _loggedOutUrls.Count == 1)
                return Renewal.Refused;
            if (isOutOfAttempts)
            {
                var cause = $"IsLoggedOut is still true of {url}. Check the user name, the password and the form.";
                _login = Task.FromException(hooks.GiveUp(cause));
            }
            else
            {
                _login = Start(isRenewal: true);
            }

            return Renewal.Started;
        }
    }

    public Task LogOut() => _login is { IsCompletedSuccessfully: true } ? hooks.LogOut(name) : Task.CompletedTask;

    private Task Current()
    {
        lock (_lock)
            return _login ??= hooks.NeedsFirstLogin(name) ? Start(isRenewal: false) : Task.FromResult(new object());
    }

    private bool TryEnter(Task login)
    {
        lock (_lock)
        {
            if (login != _login)
                return false;
            _inFlight++;
            return true;
        }
    }

    private Task Start(bool isRenewal)
    {
        // A late logged-out reply may set a cookie of its own, which would undo the login, so those come in first.
        _noneInFlight = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var replies = _inFlight == 0 ? Task.CompletedTask : _noneInFlight.Task;
        var pause = slots.PauseScheduling(host: null);
        _loginsWithoutSuccess++;
        return Task.Run(async () =>
        {
            using (pause)
            {
                await replies
                    .WaitAsync(MaxWaitForReplies, clock)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (await coordinator.LogIn(name, () => hooks.LogIn(name, isRenewal)))
                    return;
                lock (_lock)
                    _loginsWithoutSuccess = Math.Max(0, _loginsWithoutSuccess - 1);
            }
        });
    }
}
