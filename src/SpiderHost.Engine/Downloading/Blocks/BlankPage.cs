namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// A page on which the spider's queries found next to nothing, beside a good page of its kind if there was one.
/// </summary>
internal sealed class BlankPage(Response response, GoodPageSample? good)
{
    // A long page that mentions a captcha is more likely about one than behind one.
    private const int MaxTokensOfBlockPage = 300;
    private const int MinValueLength = 3;

    public PageWords Words { get; } = new(response);

    /// <summary>
    /// It shows a value of its line, or its own name or number in the URL, so it is the page that was asked for.
    /// </summary>
    public bool NamesItself => OwnValues().Select(PageWords.Normalize).Any(value => value != " " && Says(value));

    public bool SaysItIsBlocked => Words.Tokens.Length <= MaxTokensOfBlockPage && TellingPhrases.OfBlock.Any(Says);

    public bool SaysItIsEmpty => TellingPhrases.OfNoContent.Any(Says);

    /// <summary>It has a message of its own, where a page that merely lacks a field has only the usual words.</summary>
    public bool IsUnlikeGoodPages => good is not null && (NewWords >= 2 || IsOutsideTemplate);

    /// <summary>Most of its words are not on the site's own pages.</summary>
    public bool IsOutsideTemplate => good is not null && (Words.Tokens.Length == 0 || 2 * NewWords > Words.Words.Count);

    private int NewWords => Words.Words.Count(word => good?.Has(word) == false);

    private bool Says(string phrase) =>
        Words.Line.Contains(phrase, StringComparison.Ordinal) && good?.HasAll(phrase) != true;

    private IEnumerable<string> OwnValues()
    {
        var values = response
            .Fields.Select(field => field.Value)
            .OfType<string>()
            .Where(value => value.Length >= MinValueLength);
        if (response.Request.ParsedUrl is not { } url)
            return values;
        var name = Path.GetFileNameWithoutExtension(url.Path.TrimEnd('/'));
        var numbers = PageWords
            .Normalize($"{name} {url.Query}")
            .Split(' ')
            .Where(token => token.All(char.IsAsciiDigit));
        return values.Append(Uri.UnescapeDataString(name)).Concat(numbers);
    }
}
