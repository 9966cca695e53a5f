using SpiderHost.Selectors;
using static SpiderHost.Loading.ReadyMade.ReadyMadeSpiders;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>Goes through a site, and gives each place where a keyword stands, in any case.</summary>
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
        // An element within another that matched has been read with it.
        var readUpTo = -1;
        foreach (
            var match in response.IsMarkup
                ? new SelectorList([response.Root]).Select(Tags)
                : Enumerable.Empty<Selector>()
        )
        {
            if (
                match is NodeSelector { Name: not null } element
                && readUpTo == (readUpTo = Math.Max(readUpTo, element.Tree.End(element.Node)))
            )
                continue;
            var text = match.Text();
            foreach (var keyword in Words)
            {
                for (
                    var at = 0;
                    (at = text.IndexOf(keyword, at, StringComparison.OrdinalIgnoreCase)) >= 0;
                    at += keyword.Length
                )
                    yield return new
                    {
                        url = response.Url,
                        keyword,
                        text = text[
                            Math.Max(0, at - CharactersAround)..Math.Min(
                                text.Length,
                                at + keyword.Length + CharactersAround
                            )
                        ]
                            .Trim(),
                    };
            }
        }
    }
}
