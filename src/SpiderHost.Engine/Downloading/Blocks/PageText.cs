using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Trees;

namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>The text that a person would read in a response.</summary>
internal static class PageText
{
    /// <summary>No block page is larger, and no more than this is read of any other.</summary>
    public const int MaxBytes = 512 << 10;

    private const int MaxExcerptLength = 300;

    public static string Of(Response response)
    {
        if (response.Body.Length > MaxBytes)
            response = new Response(response.Request, response.Status, response.Headers, response.Body[..MaxBytes]);
        try
        {
            return response.IsMarkup ? response.Root.Text() : response.Text;
        }
        catch (PageTooComplexException)
        {
            return "";
        }
    }

    /// <summary>
    /// The start of the text on one line, without secrets. Null if there is none, or the body is binary.
    /// </summary>
    public static string? Excerpt(Response? response, Secrets secrets)
    {
        if (response is null || Of(response) is not { Length: > 0 } text || text.Contains('\0'))
            return null;

        // Secrets go first, because one that was cut in half would no longer be found.
        var start = secrets.Hide(text).Take(10 * MaxExcerptLength).Select(each => char.IsControl(each) ? ' ' : each);
        var line = string.Join(' ', string.Concat(start).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return line.Length == 0 ? null : Spelling.Shorten(line, MaxExcerptLength);
    }
}
