using Polly;
using Polly.Retry;
using Serilog;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>Runs the spider's LogIn and LogOut, and records in the job which sessions are logged in.</summary>
internal sealed class LoginHooks(
    Generations generations,
    IRecordStore records,
    CookieJars cookies,
    ScriptErrorReporter errors,
    CurrentSettings current,
    CrawlStop stop,
    Stats stats,
    ILogger log,
    TimeProvider clock
)
{
    // A resumed job has its cookies, and with them a login page may show no form. If they have expired, IsLoggedOut
    // says so.
    public bool NeedsFirstLogin(string session)
    {
        var hooks = generations.Current.Hooks;
        if (!hooks.LogsIn)
            return false;
        return !hooks.ChecksLogin
            || records.Read(KeyOf(session))?["isLoggedIn"] is not true
            || cookies[session].IsEmpty;
    }

    /// <summary>Tries up to LoginAttempts times, and then fails the crawl.</summary>
    public async Task LogIn(string session, bool isRenewal)
    {
        var attempts = 0;
        try
        {
            await RetryPipeline()
                .ExecuteAsync(
                    async _ =>
                    {
                        log.Information(
                            isRenewal ? "Logged out; logging in again{Session}" : "Logging in{Session}",
                            session.Length == 0 ? "" : $" ({session})"
                        );
                        stats.Increment("login/count");
                        attempts++;
                        await Run(
                            session,
                            spider => spider.RunLogIn(session),
                            refreshesCache: isRenewal || attempts > 1
                        );
                        records.Write(KeyOf(session), new Item { ["isLoggedIn"] = true });
                    },
                    stop.Callbacks
                );
        }
        catch (MissingArgumentException error)
        {
            throw stop.Abort(error);
        }
        catch (Exception error) when (!stop.Callbacks.IsCancellationRequested)
        {
            throw GiveUp(ScriptError.Describe(error));
        }
    }

    public async Task LogOut(string session)
    {
        if (!generations.Current.Hooks.LogsOut)
            return;
        try
        {
            records.Write(KeyOf(session), new Item { ["isLoggedIn"] = false });
            await Run(session, spider => spider.RunLogOut(session), refreshesCache: false);
        }
        catch (Exception error) when (error is FetchException or OperationCanceledException)
        {
            log.Warning("LogOut failed: {Cause}", error.Message);
        }
        catch (Exception error)
        {
            errors.ReportOutsidePage(error, "in LogOut");
        }
    }

    /// <inheritdoc cref="CrawlStop.Abort"/>
    public OperationCanceledException GiveUp(string cause) =>
        stop.Abort(
            new UsageException(
                $"The login failed {current.Settings.LoginAttempts} times in a row (LoginAttempts): {cause}"
            )
        );

    private static string KeyOf(string session) => $"login {session}";

    private ResiliencePipeline RetryPipeline()
    {
        var options = new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Linear,
            Delay = TimeSpan.FromSeconds(current.Settings.RetryDelay),
            ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception, attempt.AttemptNumber + 1)),
            OnRetry = retry =>
            {
                log.Warning("The login failed: {Cause}", ScriptError.Headline(retry.Outcome.Exception!));
                return default;
            },
        };
        return new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(options)
            .Build();
    }

    private bool ShouldRetry(Exception? error, int attempts) =>
        error is not (null or MissingArgumentException)
        && !stop.Callbacks.IsCancellationRequested
        && attempts < current.Settings.LoginAttempts;

    private async Task Run(string session, Func<Spider, Task> hook, bool refreshesCache)
    {
        CallScope.Current = new CallScope { LoginSession = session, RefreshesCache = refreshesCache };
        var code = generations.Hold();
        try
        {
            await code.Run(() => hook(code.Spider));
        }
        finally
        {
            code.Release();
        }
    }
}
