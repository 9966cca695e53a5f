using SpiderHost.Selectors;
using static SpiderHost.Loading.ReadyMade.ReadyMadeSpiders;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>Crawls a site and yields an item for each occurrence of a keyword, ignoring case.</summary>
internal sealed class Keywords : CrawlSpider
{
    private const int CharactersAround = 60;

    protected override IEnumerable<string> StartUrls => SplitUrls(Arg("start_urls"));

    protected override IEnumerable<string> AllowedDomains => Split(Arg("domains", ""));

    protected override IEnumerable<Rule> Rules => [new(new LinkExtractor(), ParseStartUrl) { Follow = true }];

    private string[] Words =>
        field ??= Arg("keywords").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            is [_, ..] words
            ? words
            : throw new MissingArgumentException("-a keywords is empty. Give some, as in -a keywords=price,offer.");

    private Query Tags => field ??= Query.Any(Arg("tags", "body") is { Length: > 0 } query ? query : "body");

    internal override void Check()
    {
        base.Check();
        _ = (Words, Tags);
    }

    protected override async IAsyncEnumerable<object> ParseStartUrl(Response response)
    {
        if (!response.IsMarkup)
            yield break;

        var readUpTo = -1;
        foreach (var match in new SelectorList([response.Root]).Select(Tags))
        {
            if (match is NodeSelector { Name: not null } element)
            {
                // An element within an earlier match has been searched already.
                var end = element.Tree.End(element.Node);
                if (end <= readUpTo)
                    continue;
                readUpTo = end;
            }
            var text = match.Text();
            foreach (var keyword in Words)
            {
                foreach (var excerpt in Excerpts(text, keyword))
                    yield return new
                    {
                        url = response.Url,
                        keyword,
                        text = excerpt,
                    };
            }
        }
    }

    private static IEnumerable<string> Excerpts(string text, string keyword)
    {
        var at = text.IndexOf(keyword, StringComparison.OrdinalIgnoreCase);
        while (at >= 0)
        {
            var end = at + keyword.Length;
            yield return text[Math.Max(0, at - CharactersAround)..Math.Min(text.Length, end + CharactersAround)].Trim();
            at = text.IndexOf(keyword, end, StringComparison.OrdinalIgnoreCase);
        }
    }
}
