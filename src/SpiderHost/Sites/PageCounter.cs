using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>Counts a listing's pages in its URL, until one is empty, missing (404 or 410) or seen already.</summary>
/// <param name="place">
/// A query parameter's name, such as <c>page</c>, or a URL with <c>{n}</c> in it, relative to the listing's first page.
/// It is empty where the number is in the request's body.
/// </param>
public sealed class PageCounter(string place)
{
    private const string Mark = "{n}";

    /// <summary>The first page's number, where its URL does not show one.</summary>
    public int First { get; init; } = 1;

    /// <summary>What each page adds, such as 20 for an offset.</summary>
    public int Step { get; init; } = 1;

    /// <summary>A counter from 1, in steps of 1.</summary>
    public static implicit operator PageCounter(string place) => new(place);

    internal void Check()
    {
        if (!place.Contains(Mark) && place.Any("/?={}& ".Contains))
            throw new UsageException(
                $"PageCounter is \"{place}\". Give a parameter's name, such as \"page\", or a URL with {Mark} in it."
            );
        if (Step == 0)
            throw new UsageException("PageCounter's Step is 0, so it would never leave the first page.");
    }

    internal long NumberOf(string firstUrl)
    {
        // A URL made with an unlikely number shows where in the first URL the number is.
        const long Probe = 918_273_645_546_372_819;
        var shown = place.Contains(Mark)
            ? Regex
                .Match(firstUrl, $"^{Regex.Escape(UrlOf(Probe, firstUrl)).Replace($"{Probe}", "([0-9]+)")}$")
                .Groups[1]
                .Value
            : QueryString.Get(firstUrl, place);
        return long.TryParse(shown, CultureInfo.InvariantCulture, out var number) ? number : First;
    }

    internal string UrlOf(long number, string firstUrl)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        if (place.Length == 0)
            return firstUrl;
        if (!place.Contains(Mark))
            return QueryString.Set(firstUrl, place, text);
        return WebUrl.Parse(place.Replace(Mark, text), new LazyUrl(firstUrl).Parsed)?.ToString() ?? place;
    }
}
