namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>A blank page that one or more URLs of a host have given. It may turn out to be a block page.</summary>
internal sealed class RepeatedPage(string host, PageWords words, bool matchesStrictly)
{
    public string Host => host;

    public int Count { get; set; }

    /// <summary>How often it has come with no good page in between.</summary>
    public int InARow { get; set; }

    /// <summary>The count of good pages when it last came.</summary>
    public long GoodPagesBefore { get; set; }

    public bool IsBlock { get; set; }

    /// <summary>
    /// A good page has been asked for again, to see whether the site now gives this one for every URL.
    /// </summary>
    public bool WasProbed { get; set; }

    /// <summary>The ways to fail the pages that were taken as good before this was known to be a block page.</summary>
    public List<Action> Accepted { get; } = [];

    public bool Matches(PageWords page) => matchesStrictly ? words.StrictKey == page.StrictKey : words.IsNear(page);
}
