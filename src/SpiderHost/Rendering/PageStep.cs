using SpiderHost.Selectors;
using SpiderHost.Text;

namespace SpiderHost;

/// <summary>
/// Something to do on a rendered page before its callback. A step with a query waits for it to match; the browser runs
/// that query, so it is plain CSS or XPath.
/// </summary>
public sealed record PageStep
{
    internal const int DefaultMaxTimes = 500;

    internal const string QueryAdvice =
        "the browser does not know this query; write plain CSS or XPath, such as //button[contains(., 'More')]";

    internal PageStep(StepKind kind, string? query = null, string? text = null, double amount = 0)
    {
        if (query is not null)
            Selectors.Query.Any(query);
        (Kind, Query, Text, Amount) = (kind, query, text, amount);
    }

    internal StepKind Kind { get; }

    internal string? Query { get; }

    internal string? Text { get; }

    internal double Amount { get; }

    /// <summary>Clicks the first visible match.</summary>
    public static PageStep Click(string query) => new(StepKind.Click, ForBrowser(query));

    /// <summary>Types into a field, in place of what it holds.</summary>
    public static PageStep Type(string query, string text) => new(StepKind.Type, ForBrowser(query), text);

    /// <summary>Chooses an option of a <c>select</c>, by its value or its text.</summary>
    public static PageStep Select(string query, string option) => new(StepKind.Select, ForBrowser(query), option);

    /// <summary>Presses a key, such as <c>Enter</c>.</summary>
    public static PageStep Press(string key) => new(StepKind.Press, text: key);

    /// <summary>Scrolls down until the page grows no more.</summary>
    public static PageStep ScrollToEnd(int maxTimes = DefaultMaxTimes) => new(StepKind.ScrollToEnd, amount: maxTimes);

    /// <summary>Clicks a "more" button until it is gone, hidden or disabled, or adds nothing.</summary>
    public static PageStep ClickUntilGone(string query, int maxTimes = DefaultMaxTimes) =>
        new(StepKind.ClickUntilGone, ForBrowser(query), amount: maxTimes);

    /// <summary>
    /// Runs JavaScript: statements, a function, or a body with <c>return</c>. Its value, awaited if it is a promise,
    /// joins <see cref="Response.ScriptResults"/>.
    /// </summary>
    public static PageStep Run(string javaScript) => new(StepKind.Run, text: javaScript);

    /// <summary>Adds a PNG of the whole page to <see cref="Response.Screenshots"/>.</summary>
    /// <param name="file">A path to save it at as well, in which <c>{hash}</c> stands for the page's URL.</param>
    public static PageStep Screenshot(string? file = null) => new(StepKind.Screenshot, text: file);

    /// <summary>Waits for a query to match.</summary>
    public static PageStep WaitFor(string query) => new(StepKind.WaitFor, query);

    /// <summary>Waits until the page has made no request and no change for half a second.</summary>
    public static PageStep WaitForQuiet() => new(StepKind.WaitForQuiet);

    /// <summary>Waits for a fixed time.</summary>
    public static PageStep Wait(double seconds) => new(StepKind.Wait, amount: seconds);

    /// <summary>The kind of step and its query. What it types is left out, as that may be a password.</summary>
    public override string ToString() => Query is null ? $"{Kind}" : $"{Kind}(\"{Query}\")";

    internal List<object?> ToList() => [$"{Kind}", Query, Text, (decimal)Amount];

    internal static PageStep FromList(List<object?> list) =>
        new(Enum.Parse<StepKind>((string)list[0]!), (string?)list[1], (string?)list[2], (double)(decimal)list[3]!);

    // Quoted text is left out of the search, as an attribute's value may hold anything.
    private static string ForBrowser(string query) =>
        Selectors.Query.Any(query) is not XPathQuery
        && Patterns.Get("""^\s*\$|^([^'"]|'[^']*'|"[^"]*")*(:contains\(|::text|::attr\()""").IsMatch(query)
            ? throw new QueryException($"Bad query \"{query}\" for a step: {QueryAdvice}.")
            : query;
}

/// <summary>These names are stored with queued requests.</summary>
internal enum StepKind
{
    Click,
    Type,
    Select,
    Press,
    ScrollToEnd,
    ClickUntilGone,
    Run,
    Screenshot,
    WaitFor,
    WaitForQuiet,
    Wait,
}
