using System.Diagnostics.CodeAnalysis;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Parses responses a few at a time, and counts them until their callbacks are done, to bound the memory.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphores hold no handle, and may be released late.")]
internal sealed class ParseQueue(CurrentSettings current)
{
    private const long MaxBytes = 8 << 20;

    // A parsed page is many times the size of its text, so only a few are parsed ahead of their callbacks.
    private readonly SemaphoreSlim _parsers = new(Environment.ProcessorCount + 1);

    // With one request at a time, items keep the order of their pages.
    private readonly SemaphoreSlim _singleParser = new(1);
    private int _count;
    private long _bytes;

    public bool HasRoom =>
        Volatile.Read(ref _count) < Math.Max(32, current.Settings.ConcurrentRequests)
        && Volatile.Read(ref _bytes) < MaxBytes;

    /// <summary>Parses a response, runs its callback, and frees what was parsed.</summary>
    /// <param name="response">The response.</param>
    /// <param name="startCallback">
    /// Its outer task ends when the callback first waits, and its inner one when it is done.
    /// </param>
    public async Task Run(Response response, Func<Task<Task>> startCallback)
    {
        Interlocked.Increment(ref _count);
        Interlocked.Add(ref _bytes, response.Body.Length);
        try
        {
            var isInOrder = current.Settings.ConcurrentRequests == 1;
            var starting = ParseAndStart(response, startCallback, isInOrder ? _singleParser : _parsers);
            var callback = await (isInOrder ? Handover.Before(() => _singleParser.Release(), starting) : starting);
            await callback;
        }
        finally
        {
            response.Unload();
            Interlocked.Decrement(ref _count);
            Interlocked.Add(ref _bytes, -response.Body.Length);
        }
    }

    private async Task<Task> ParseAndStart(Response response, Func<Task<Task>> startCallback, SemaphoreSlim parsers)
    {
        // The thread that has just received a page has it in its cache, but the crawl loop must not be held up.
        var mayParseHere = Thread.CurrentThread.IsThreadPoolThread;
        await parsers
            .WaitAsync()
            .ConfigureAwait(mayParseHere ? ConfigureAwaitOptions.None : ConfigureAwaitOptions.ForceYielding);
        try
        {
            ResponseParser.Parse(response);
            return await startCallback();
        }
        finally
        {
            if (parsers != _singleParser)
                parsers.Release();
        }
    }
}
