using System.Collections.Concurrent;
using System.Net.Http.Headers;
using System.Text;
using Polly;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Execution;

/// <summary>Posts each job's outcome, at least once: what was not delivered is tried again after a restart.</summary>
internal sealed class WebhookSender(
    ServerOptions options,
    SettingsMonitor settings,
    JobQueue queue,
    CancellationToken shutdown
) : IDisposable
{
    private const int MaxRetryAttempts = 20;

    private readonly HttpClient _http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, MaxConnectionsPerServer = 4 }
    )
    {
        Timeout = TimeSpan.FromSeconds(30),
    };

    private readonly ResiliencePipeline _retry = new ResiliencePipelineBuilder { TimeProvider = options.Clock }
        .AddRetry(
            new()
            {
                MaxRetryAttempts = MaxRetryAttempts,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                Delay = TimeSpan.FromSeconds(1),
                MaxDelay = TimeSpan.FromMinutes(10),
                ShouldHandle = attempt =>
                    new(attempt.Outcome.Exception is not null && !shutdown.IsCancellationRequested),
            }
        )
        .Build();

    private readonly ConcurrentDictionary<(long Number, DateTimeOffset? Ended), bool> _inFlight = new();

    public void SendUnsent()
    {
        foreach (var job in queue.InState(JobState.Finished))
            Send(job);
    }

    public void Send(ServerJob job)
    {
        if (job.OwesWebhook && _inFlight.TryAdd((job.Number, job.Ended), true))
            _ = Task.Run(() => Deliver(job));
    }

    public void Dispose() => _http.Dispose();

    // RFC 7617 lets the user or the password be empty.
    private static AuthenticationHeaderValue? BasicAuthorization(Uri url)
    {
        if (url.UserInfo.Length == 0)
            return null;
        var parts = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        return new("Basic", Credential.BasicValue(parts[0], parts.ElementAtOrDefault(1) ?? ""));
    }

    private async Task Deliver(ServerJob job)
    {
        try
        {
            await _retry.ExecuteAsync(async token => await Post(job, token), shutdown);
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            options.Log.Error(
                "The webhook did not take the outcome of job {Job} in {Count} tries: {Problem}",
                job.Id,
                MaxRetryAttempts + 1,
                error.Message
            );
        }

        // A job that was resumed in the meantime has a new outcome to deliver.
        StorageErrors.CatchAndLog(options, () =>
            queue.Update(job.Number, latest => latest.Ended == job.Ended ? latest with { OwesWebhook = false } : latest)
        );
        _inFlight.TryRemove((job.Number, job.Ended), out _);
    }

    private async Task Post(ServerJob job, CancellationToken cancellation)
    {
        if (settings.Current.Webhook is not { } url)
            return;
        var report = JobJson.From(job);
        report["node_name"] = Environment.MachineName;
        report["text"] =
            $"{job.Spider} {report["outcome"]}: {job.Totals.Items} items, {job.Totals.Pages} pages, "
            + $"{job.Totals.Errors} failed"
            + (
                job.Totals.Changes is var (added, changed, removed)
                    ? $"; {added} new, {changed} changed, {removed} removed"
                    : ""
            );
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(report.ToJsonString(), Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = BasicAuthorization(url);
        using var reply = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        reply.EnsureSuccessStatusCode();
    }
}
