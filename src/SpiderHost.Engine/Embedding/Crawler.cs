using System.Runtime.CompilerServices;
using Serilog;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Embedding;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost;

/// <summary>Runs a spider inside your own program.</summary>
public static class Crawler
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// A spider's items, as their pages finish. Each enumeration is a crawl of its own, and any number can run at once.
    /// Leaving the loop stops the crawl.
    /// </summary>
    /// <exception cref="CrawlException">
    /// The crawl could not start; or, after its last item, it is not to be trusted.
    /// </exception>
    public static async IAsyncEnumerable<Item> Run<TSpider>(
        CrawlOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
        where TSpider : Spider
    {
        options ??= new CrawlOptions();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var crawl = await RunInBackground(() => Task.FromResult(Open(typeof(TSpider), options)), cancellation)
            .ConfigureAwait(false);
        var running = RunInBackground(() => crawl.Run(stop.Token), CancellationToken.None);
        try
        {
            await foreach (var item in Follow(crawl.Store, running, cancellation).ConfigureAwait(false))
                yield return item;
            cancellation.ThrowIfCancellationRequested();
            if (await running.ConfigureAwait(false) is { Problems: [_, ..] } report)
                throw new CrawlException(Describe(report));
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (options.JobFolder is null)
                crawl.Store.Discard();
        }
    }

    private static Crawl Open(Type spider, CrawlOptions options)
    {
        var settings = new SettingLayers(
            [],
            [.. options.Settings.Select(each => new SettingValue(each.Key, each.Value, "CrawlOptions"))]
        );
        var plan = (options.JobFolder is { } folder ? new CrawlPlan(folder) : CrawlPlan.Temporary(settings)) with
        {
            Settings = settings,
            Arguments = options.Arguments.ToDictionary(),
            Outputs = null,
        };
        var log = new LoggerConfiguration()
            .MinimumLevel.Debug()
            .WriteTo.Sink(new RedactingSink(options.Log, plan.Secrets))
            .CreateLogger();
        return Crawl.Open(
            plan,
            new SpiderCode(SpiderNameAttribute.NameOf(spider), crawl => Spider.Create(spider, crawl)),
            log
        );
    }

    // The program is one more output that follows the store. A kill repeats at most the batch that it was reading.
    private static async IAsyncEnumerable<Item> Follow(
        JobStore store,
        Task running,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var checkpoint = new OutputCheckpoint(store, "program");
        var position = checkpoint.Position;
        for (var hasEnded = false; !hasEnded || position < store.LastItemId; hasEnded = running.IsCompleted)
        {
            if (position == store.LastItemId)
            {
                await running
                    .WaitAsync(PollInterval, cancellation)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
                continue;
            }
            try
            {
                foreach (var stored in store.ReadItems(position, store.Sync()))
                {
                    cancellation.ThrowIfCancellationRequested();
                    position = stored.Id;
                    if (stored.IsCurrent)
                        yield return stored.ToItem();
                }
            }
            finally
            {
                checkpoint.Position = position;
            }
        }
    }

    private static string Describe(CrawlReport report) =>
        string.Join(
            '\n',
            [
                $"The crawl of {report.Spider} is not to be trusted: {string.Join("; ", report.Problems)}",
                .. report.Failures.Take(5).Select(group => $"{group.Count} x {group.Cause}; first: {group.FirstUrl}"),
            ]
        );

    // On the thread pool, so that no part of a crawl waits for the caller's own thread.
    private static async Task<T> RunInBackground<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            return await Task.Run(work, cancellation).ConfigureAwait(false);
        }
        catch (UsageException error)
        {
            throw new CrawlException(error.Message, error.InnerException);
        }
    }
}
