using System.Text;
using Polly;
using SpiderHost.Server.Web;

namespace SpiderHost.Server.Jobs;

/// <summary>Posts each job's outcome, at least once: what was not delivered is tried again after a restart.</summary>
internal sealed class Webhook(ServerSetup setup, CurrentSettings settings, JobQueue queue, CancellationToken shutdown)
    : IDisposable
{
    private const int Retries = 20;

    private readonly HttpClient _http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, MaxConnectionsPerServer = 4 }
    )
    {
        Timeout = TimeSpan.FromSeconds(30),
    };

    private readonly ResiliencePipeline _retry = new ResiliencePipelineBuilder { TimeProvider = setup.Clock }
        .AddRetry(
            new()
            {
                MaxRetryAttempts = Retries,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                Delay = TimeSpan.FromSeconds(1),
                MaxDelay = TimeSpan.FromMinutes(10),
                ShouldHandle = attempt =>
                    new(attempt.Outcome.Exception is not null && !shutdown.IsCancellationRequested),
            }
        )
        .Build();

    private readonly System.Collections.Concurrent.ConcurrentDictionary<(long, DateTimeOffset?), bool> _onTheirWay =
        new();

    public void SendUnsent()
    {
        foreach (var job in queue.In(JobState.Finished))
            Send(job);
    }

    public void Send(ServerJob job)
    {
        if (job.OwesWebhook && _onTheirWay.TryAdd((job.Number, job.Ended), true))
            _ = Task.Run(() => Deliver(job));
    }

    public void Dispose() => _http.Dispose();

    private async Task Deliver(ServerJob job)
    {
        try
        {
            await _retry.ExecuteAsync(async token => await Post(job, token), shutdown);
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            setup.Log.Error(
                "The webhook did not take the outcome of job {Job} in {Count} tries: {Problem}",
                job.Id,
                Retries + 1,
                error.Message
            );
        }
        SpiderServer.KeepingOn(setup, () =>
            queue.Update(job.Number, now => now.Ended == job.Ended ? now with { OwesWebhook = false } : now)
        );
        _onTheirWay.TryRemove((job.Number, job.Ended), out _);
    }

    private async Task Post(ServerJob job, CancellationToken cancellation)
    {
        if (settings.Value.Webhook is not { } url)
            return;
        var report = JobShapes.Of(job);
        report["node_name"] = Environment.MachineName;
        report["text"] =
            $"{job.Spider} {report["outcome"]}: {job.Totals.Items} items, {job.Totals.Pages} pages, "
            + $"{job.Totals.Errors} failed";
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(report.ToJsonString(), Encoding.UTF8, "application/json"),
        };
        if (
            url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList()
            is [{ Length: > 0 } user, .. var password]
        )
            request.Headers.Authorization = new("Basic", Credential.BasicValue(user, password.FirstOrDefault("")));
        using var reply = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        reply.EnsureSuccessStatusCode();
    }
}
