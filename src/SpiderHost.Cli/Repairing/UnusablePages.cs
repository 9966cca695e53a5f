using System.Text.RegularExpressions;
using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Inference.Repair;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Cli.Repairing;

/// <summary>Recognises what a site sends in place of a page, so that no query is fitted to it.</summary>
internal static partial class UnusablePages
{
    public const string Block = "is a block page";
    public const string Login = "is a login page";

    private const int MaxWordsOfNotice = 150;

    /// <summary>
    /// Why a page is no use, or null. <paramref name="then"/> is a good page of its kind, if there is one.
    /// </summary>
    public static string? Judge(Response now, Response? then)
    {
        if (now.Status / 100 != 2)
            return now.Status switch
            {
                401 => $"{Login} (HTTP 401)",
                403 or 429 => $"{Block} (HTTP {now.Status})",
                _ => $"gave HTTP {now.Status}",
            };
        if (then is not null && then.IsMarkup != now.IsMarkup)
            return new BlankPage(now, null).SaysItIsBlocked ? Block : "is no longer of the same format";
        if (!now.IsMarkup)
            return null;

        var oldWords = then is null ? null : new PageWords(then);
        var page = new BlankPage(now, oldWords is null ? null : GoodPageSample.Of(oldWords, givesData: true));
        var (heading, words) = (HeadingOf(now), page.Words.Tokens.Length);
        var isSame = then is not null && SameRecord.AreOn(then, now);
        var isKept = then is not null && SameRecord.ShareKept(SameRecord.PartsOf(then.Root), now.Root) >= 0.5;
        bool Announces(string[] phrases) =>
            phrases.Any(phrase => heading.Contains(phrase) && (then is null || !HeadingOf(then).Contains(phrase)));
        if ((page.SaysItIsBlocked && !(isSame && isKept)) || (Announces(TellingPhrases.OfBlock) && !isSame))
            return Block;
        var wasSentAway = now.Redirects.Count > 0 && now.Url != then?.Url && !isSame;
        if (
            HasPassword(now)
            && (then is null || !HasPassword(then) || wasSentAway)
            && (SignIn().IsMatch(heading) || wasSentAway || (!isKept && words < 40))
        )
            return Login;
        if (wasSentAway && SignIn().IsMatch(new Uri(now.Url).AbsolutePath))
            return Login;
        if (wasSentAway && WebUrl.Parse(now.Url)?.PathAndQuery == "/" && now.Request.Depth > 0)
            return "now leads to the home page";
        if (!isSame && Announces([" not found ", " 404 ", " nicht gefunden ", " introuvable "]))
            return "says that it was not found";
        if (PageHeuristics.IsShell(now) && !isKept)
            return "is filled in by JavaScript (try -s Render=auto)";
        return !isSame && words < MaxWordsOfNotice && words * 5 < oldWords?.Tokens.Length
            ? "has hardly any text, so it may be a block page or an error page"
            : null;
    }

    /// <summary>True if two pages that differed are now one and the same.</summary>
    public static bool HaveBecomeOne(PagePair one, PagePair other) =>
        one is { Then: { } first, Now.IsMarkup: true }
        && other.Then is { } second
        && new PageWords(one.Now).StrictKey == new PageWords(other.Now).StrictKey
        && new PageWords(first).StrictKey != new PageWords(second).StrictKey
        && one.Now.Request.ListingState.Paging is null
        && other.Now.Request.ListingState.Paging is null;

    private static bool HasPassword(Response page) => page.Css("input[type=password i]").Count > 0;

    private static string HeadingOf(Response page) =>
        PageWords.Normalize($"{page.Css("title").Text()} {page.Css("h1").Text()}");

    [GeneratedRegex(
        @"\b(?:log[ _-]?[io]n|sign[ _-]?[io]n|anmeld\w+|connexion|iniciar sesión)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SignIn();
}

/// <summary>A page as it is now, and as it was if it was kept.</summary>
internal sealed record PagePair(Response? Then, Response Now)
{
    /// <summary>The item that it gave, where no page was kept.</summary>
    public Item? Item { get; init; }

    public bool IsSameRecord { get; } = Then is not null && SameRecord.AreOn(Then, Now);
}
