using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// A page's words, by which the same page is known under another URL. A block page often shows that URL, a time or a
/// reference number, so those are left out.
/// </summary>
internal sealed class PageWords
{
    // A longer run of letters and digits is taken for a reference, and a shorter one for data.
    private const int MaxNumberLength = 5;
    private const int MinWordsForNearMatch = 3;

    public PageWords(Response response)
    {
        var text = PageText.Of(response);
        var address = response.Request.ParsedUrl;
        foreach (var echo in (string?[])[response.Request.Url, response.Url, address?.PathAndQuery, address?.Path])
        {
            if (echo is { Length: > 1 })
                text = text.Replace(echo, " ");
        }

        Line = Normalize(text);
        Tokens = Line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Words = [.. Tokens.Where(token => !HasDigit(token))];
    }

    /// <summary>The tokens in lower case, each with a space before and after it.</summary>
    public string Line { get; }

    public string[] Tokens { get; }

    /// <summary>The tokens that have no digit.</summary>
    public HashSet<string> Words { get; }

    /// <summary>The same for pages that differ only in their numbers.</summary>
    public ulong LooseKey => Hash.Of(string.Join(' ', Tokens.Where(token => !HasDigit(token))));

    /// <summary>The same for pages that differ only in their long numbers.</summary>
    public ulong StrictKey =>
        Hash.Of(string.Join(' ', Tokens.Where(token => token.Length <= MaxNumberLength || !HasDigit(token))));

    /// <summary>Any text in the form of <see cref="Line"/>.</summary>
    public static string Normalize(string text)
    {
        var line = new StringBuilder(" ", text.Length + 2);
        foreach (var each in text)
        {
            if (char.IsLetterOrDigit(each))
                line.Append(char.ToLowerInvariant(each));
            else if (line[^1] != ' ')
                line.Append(' ');
        }

        return line[^1] == ' ' ? line.ToString() : line.Append(' ').ToString();
    }

    /// <summary>Allows for one word, since a random reference may happen to have no digit.</summary>
    public bool IsNear(PageWords other)
    {
        if (Words.Count < MinWordsForNearMatch)
            return StrictKey == other.StrictKey;
        var shared = Words.Count(other.Words.Contains);
        return Words.Count - shared <= 1 && other.Words.Count - shared <= 1;
    }

    private static bool HasDigit(string token) => token.AsSpan().ContainsAnyInRange('0', '9');
}
