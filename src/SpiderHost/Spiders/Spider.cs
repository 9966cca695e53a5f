using System.Diagnostics.CodeAnalysis;
using Serilog;
using SpiderHost.Text;

namespace SpiderHost;

/// <summary>
/// The base of every spider. Its callbacks never run at the same moment (they interleave only at <c>await</c>), so its
/// fields need no locks.
/// </summary>
public abstract partial class Spider
{
    /// <summary>The name that the spider is run by.</summary>
    protected string Name => Context.SpiderName;

    /// <summary>The crawl's log.</summary>
    protected ILogger Log => Context.Log;

    /// <summary>The job's statistics, to which a script can add its own counters.</summary>
    protected Stats Stats => Context.Stats;

    /// <summary>Values that are stored with the job. Unlike fields, they survive a reload and a resume.</summary>
    protected SpiderState State => Context.State;

    /// <summary>
    /// Like <see cref="State"/>, but a job starts with the values that the last trusted job ended with.
    /// </summary>
    protected SpiderState Memory => Context.Memory;

    /// <summary>When the last trusted job with these arguments started. Null if there has been none.</summary>
    protected DateTimeOffset? LastGoodRun => Context.LastGoodRun;

    /// <summary>The settings in force. Change them in <see cref="Configure"/>.</summary>
    protected Settings Settings => Context.Settings;

    /// <summary>The running crawl, to hand to an extension.</summary>
    protected ICrawl Crawl => Context;

    /// <summary>
    /// Middleware, pipelines and listeners, in the order in which they run. A spider may also be one itself.
    /// </summary>
    protected virtual IEnumerable<IExtension> Extensions => [];

    /// <summary>
    /// Where the crawl starts. <c>@urls.txt</c> stands for each URL in that list, CSV file or database.
    /// </summary>
    protected virtual IEnumerable<string> StartUrls => [];

    /// <summary>The domains, with their subdomains, that the crawl stays within. "*" allows any.</summary>
    protected virtual IEnumerable<string> AllowedDomains => [];

    /// <summary>The fields whose URLs are files to download.</summary>
    protected virtual IEnumerable<FileField> Files => [];

    /// <summary>Changes settings for this spider. Environment variables and <c>-s</c> still win over it.</summary>
    protected virtual void Configure(Settings settings) { }

    /// <summary>
    /// The first requests, one for each of <see cref="StartUrls"/> by default. They are read only as needed.
    /// </summary>
    protected virtual IAsyncEnumerable<Request> StartRequests() =>
        StartUrls.Select(url => new Request(url)).ToAsyncEnumerable();

    /// <summary>The callback of a request that names none.</summary>
    protected virtual IAsyncEnumerable<object> Parse(Response response) =>
        throw new UsageException(
            "The spider has no Parse method. "
                + "Add: protected override async IAsyncEnumerable<object> Parse(Response response)"
        );

    /// <summary>
    /// Takes each failed request that has no error callback of its own. It may yield items and requests.
    /// </summary>
    protected virtual IAsyncEnumerable<object> OnFailure(Failure failure) => AsyncEnumerable.Empty<object>();

    /// <summary>
    /// Whether a 2xx response is no good, such as a "try again later" page. If so it is retried, as a 503 would be.
    /// </summary>
    protected virtual bool ShouldRetry(Response response) => false;

    /// <summary>Sees each finished item. Return it, changed or not, or return null to drop it.</summary>
    /// <param name="item">The item, with the fields that its request carried.</param>
    /// <param name="response">The page that gave the item; null if the request failed with no response.</param>
    protected virtual Item? ProcessItem(Item item, Response? response) => item;

    /// <summary>The argument given as <c>-a name=value</c>. Without it the spider does not run.</summary>
    protected string Arg(string name) =>
        Context.Arguments.GetValueOrDefault(name)
        ?? throw new MissingArgumentException(
            $"The spider '{Name}' needs an argument: add -a {name}=VALUE."
                + (Spelling.Nearest(name, Context.Arguments.Keys) is { } given ? $" (You gave '{given}'.)" : "")
        );

    /// <summary>The argument given as <c>-a name=value</c>, or a default.</summary>
    [return: NotNullIfNotNull(nameof(fallback))]
    protected string? Arg(string name, string? fallback) => Context.Arguments.GetValueOrDefault(name) ?? fallback;

    /// <summary>
    /// The argument given as <c>-a name=value</c>, read as the type of its default, such as a number.
    /// </summary>
    protected T Arg<T>(string name, T fallback)
        where T : struct, IParsable<T>
    {
        if (!Context.Arguments.TryGetValue(name, out var text))
            return fallback;
        return T.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new MissingArgumentException($"-a {name}={text} is not understood. Give a value like {fallback}.");
    }

    /// <inheritdoc cref="ICrawl.Secret"/>
    protected string Secret(string name) => Context.Secret(name);

    /// <summary>
    /// Downloads a page at once, past the queue and the duplicate filter but at the crawl's pace.
    /// It throws <see cref="FetchException"/> if the request fails.
    /// </summary>
    protected Task<Response> Fetch(Request request) => Context.Fetch(request);

    /// <summary>
    /// The rows of a CSV, XLSX, JSON Lines or text file, at a path or a URL, or those of a query on a database.
    /// </summary>
    protected IAsyncEnumerable<Item> ReadRows(string source, string? query = null) => Context.ReadRows(source, query);

    /// <summary>Ends the crawl once the pages in flight are done.</summary>
    protected void Close(string reason) => Context.Close(reason);
}
