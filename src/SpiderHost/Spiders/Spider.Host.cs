using System.Reflection;
using System.Runtime.CompilerServices;
using SpiderHost.Hosting;
using SpiderHost.Spiders;

namespace SpiderHost;

// The side of a spider that the engine sees.
public abstract partial class Spider
{
    private ICrawlContext? _context;
    private CallbackTable? _callbacks;
    private HashSet<string>? _literals;

    internal virtual SpiderHooks Hooks =>
        new()
        {
            HandlesFailures = Callbacks.IsOverridden(nameof(OnFailure)),
            ChecksContent = Callbacks.IsOverridden(nameof(ShouldRetry)),
            ChecksLogin = Callbacks.IsOverridden(nameof(IsLoggedOut)),
            LogsIn = Callbacks.IsOverridden(nameof(LogIn)),
            LogsInAtStart = Callbacks.IsOverridden(nameof(LogIn), parameterCount: 0),
            LogsOut = Callbacks.IsOverridden(nameof(LogOut)),
        };

    /// <summary>The domains that the crawl may reach; none means any, unless <see cref="StaysOnStartHosts"/>.</summary>
    internal virtual string[] Domains => field ??= Urls.Domains.Parse(AllowedDomains, nameof(AllowedDomains));

    internal virtual bool StaysOnStartHosts => false;

    private protected ICrawlContext Context =>
        _context ?? throw new UsageException("A spider is made by the host. Do not create one with new.");

    private protected CallbackTable Callbacks => _callbacks ??= new CallbackTable(this);

    /// <summary>The context is set before the constructor runs, so that a constructor can call Arg.</summary>
    internal static Spider Create(Type type, ICrawlContext context)
    {
        var constructor = type.GetConstructor(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic, [])
            ?? throw new UsageException(
                $"{type.Name} needs a constructor with no parameters. Read its options with Arg(name)."
            );
        var spider = ((Spider)RuntimeHelpers.GetUninitializedObject(type)).Attach(context);
        constructor.Invoke(spider, BindingFlags.DoNotWrapExceptions, null, null, null);
        return spider;
    }

    internal Spider Attach(ICrawlContext context)
    {
        _context = context;
        return this;
    }

    internal void ApplyTo(Settings settings) => Configure(settings);

    /// <summary>Throws for whatever mistake can be found before the first request.</summary>
    internal virtual void Check() => _ = Domains;

    internal IEnumerable<IExtension> ListExtensions() =>
        this is IExtension self ? Extensions.Prepend(self).Distinct() : Extensions;

    internal IAsyncEnumerable<Request> Start() => StartRequests();

    /// <summary>What to run for a page, in order. Each runs even if an earlier one threw.</summary>
    internal virtual IEnumerable<Callback> CallbacksFor(Request request) =>
        [request.Callback is null ? Parse : Callbacks.Find(request.Callback)];

    internal ErrorCallback ErrorCallbackFor(Request request) =>
        request.ErrorCallback is null ? OnFailure : Callbacks.FindForErrors(request.ErrorCallback);

    internal bool RunShouldRetry(Response response) => ShouldRetry(response);

    internal Item? Finish(Item item, Response? response) => ProcessItem(item, response);

    /// <summary>What the request's callback will look for, where that is known without running it.</summary>
    internal virtual IReadOnlyList<Rendering.Expectation> ExpectationsFor(Request request) => [];

    /// <summary>
    /// True for a failure that is not reported, such as the 404 after the last page of a counted listing.
    /// </summary>
    internal virtual bool Expects(Failure failure) => false;

    /// <summary>The queries of the request's callback that are known without running it.</summary>
    internal virtual IEnumerable<Sites.SpiderQuery> QueriesFor(Request request) => [];

    /// <summary>False if the request's callback has no queries but those.</summary>
    internal virtual bool HasQueriesInCode(Request request) => true;

    /// <summary>The options that the request was made with, where those are known.</summary>
    internal virtual RequestOptions? OptionsFor(Request request) => null;

    internal virtual IEnumerable<FileField> ListFiles() => Files;

    /// <summary>False for a request that may be for a listing, which a daily run must always read again.</summary>
    internal virtual bool MayBeDetail(Request request) =>
        request is { Method: "GET", DontFilter: false } && request.Callback is not (null or nameof(Parse));

    /// <summary>The values that a detail page's request carries from its own line.</summary>
    internal virtual IEnumerable<KeyValuePair<string, object?>> LineValuesOf(Request request) => request.Fields;

    /// <summary>The partial item to emit if this request fails, built from the fields it carries.</summary>
    internal virtual Item? PartialItemFor(Request request) => null;

    /// <summary>Which of the spider's nested listings a listing page belongs to.</summary>
    internal virtual int ListingLevelOf(Request request) => 0;

    internal virtual PageRole RoleOf(Request request) => PageRole.Unknown;

    /// <summary>True if the spider's code has a query, or a field of that <see cref="Field.Signature"/>.</summary>
    internal virtual bool Asks(string signature) =>
        (_literals ??= StringLiterals.In(GetType().Module)).Contains(signature.Split('\n')[0]);

    /// <summary>The fields of the spider's items, where they are known without running it.</summary>
    internal virtual IEnumerable<string> KnownFields => [];
}
