using System.Globalization;

namespace SpiderHost.Engine.Scraping;

/// <summary>Reads the step from one page of a listing to the next out of their URLs.</summary>
internal static class PageNumbers
{
    private static readonly string[] PagingWords = ["page", "offset=", "start=", "skip=", "?p=", "&p="];
    private static readonly string[] CursorWords = ["cursor=", "after=", "token=", "next="];

    /// <summary>True if the URL looks like that of the page after another.</summary>
    public static bool IsNextPage(string? previous, string url)
    {
        if (previous is null)
            return false;
        bool Has(string[] words) => words.Any(word => url.Contains(word, StringComparison.OrdinalIgnoreCase));
        if (Step(previous, url) is var (_, step))
            return step == 1 || Has(PagingWords);
        return url.Contains('?') && url.Split('?')[0] == previous.Split('?')[0] && Has(CursorWords);
    }

    /// <summary>The URL that would come after both; null if they are not numbered.</summary>
    public static string? Following(string? previous, string url)
    {
        if (previous is null || Step(previous, url) is not var (digits, step))
            return null;
        var next = (long.Parse(url[digits], CultureInfo.InvariantCulture) + step).ToString(
            CultureInfo.InvariantCulture
        );
        return url[..digits.Start] + next.PadLeft(url[digits].Length, '0') + url[digits.End..];
    }

    /// <summary>Where the URL has its number, and by how much that has grown.</summary>
    private static (Range Digits, long Step)? Step(string previous, string url)
    {
        var start = url.AsSpan().CommonPrefixLength(previous);
        while (start > 0 && char.IsAsciiDigit(url[start - 1]))
            start--;
        var (before, now) = (DigitsAt(previous, start), DigitsAt(url, start));
        if (long.TryParse(previous.AsSpan(before), out var old) && long.TryParse(url.AsSpan(now), out var number))
            return number > old && previous.AsSpan(before.End).SequenceEqual(url.AsSpan(now.End))
                ? (now, number - old)
                : null;

        // A first page often has no number.
        var two = url.IndexOf('2', start);
        var isSecond =
            two > 0
            && !char.IsAsciiDigit(url[two - 1])
            && DigitsAt(url, two).End.Value == two + 1
            && PagingWords.Any(word =>
                url.AsSpan(Math.Max(0, two - 6)..two).Contains(word, StringComparison.OrdinalIgnoreCase)
            );
        return isSecond ? (two..(two + 1), 1) : null;
    }

    private static Range DigitsAt(string text, int start)
    {
        var length = text.AsSpan(start).IndexOfAnyExceptInRange('0', '9');
        return start..(length < 0 ? text.Length : start + length);
    }
}
