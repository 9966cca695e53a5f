using SpiderHost.Selectors;

namespace SpiderHost.Rendering;

/// <summary>
/// Something that a spider will look for on a page. It tells whether a page needs a browser, and when it has finished
/// rendering.
/// </summary>
internal sealed record Expectation(string Name, Weight Weight, Func<Selector, IEnumerable<Selector>> Matches)
{
    public static Expectation Of(string query) => new(query, Weight.Decisive, Query.Any(query).Select);

    public bool IsMetBy(Response page) => ReadOrDefault(() => Matches(page.Root).Any(), false);

    /// <summary>The text and link of each match, by which two states of a page can be compared.</summary>
    public List<string> ValuesIn(Response page) =>
        ReadOrDefault(() => Matches(page.Root).Select(match => $"{match.FieldValue} {match.LinkText}").ToList(), []);

    private static T ReadOrDefault<T>(Func<T> read, T fallback)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is UsageException or QueryException or System.Text.Json.JsonException)
        {
            // A page that is half rendered may make a query throw. If the finished one does too, its callback reports
            // that.
            return fallback;
        }
    }
}

internal enum Weight
{
    /// <summary>Not worth waiting long for, as it is often absent, like the next link on the last page.</summary>
    Extra,

    /// <summary>Worth waiting for.</summary>
    Usual,

    /// <summary>Without it the page gives nothing.</summary>
    Decisive,
}
