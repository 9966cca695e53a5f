using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Links;

/// <summary>
/// Finds the image that an element will show, where its src is only a placeholder until a script has run.
/// </summary>
internal static partial class ImageSources
{
    private static readonly string[] LazySources =
    [
        "data-src",
        "data-lazy-src",
        "data-original",
        "data-lazy",
        "data-echo",
        "data-url",
    ];
    private static readonly string[] SourceSets = ["data-srcset", "data-lazy-srcset", "srcset"];

    public static bool IsEmbedded(string? name) => name is "img" or "source" or "iframe" or "video";

    public static string? Of(PageTree tree, int element)
    {
        var source = tree.Attribute(element, "src")?.Trim();
        var lazy = LazySources.Select(name => tree.Attribute(element, name)?.Trim()).FirstOrDefault(IsReal)
            ?? SourceSets.Select(name => LargestOf(tree.Attribute(element, name) ?? "")).FirstOrDefault(IsReal);
        return lazy is not null && IsPlaceholder(source, lazy, tree.Attribute(element, "class")) ? lazy : source;
    }

    /// <summary>True for a text such as "a.jpg 480w, b.jpg 800w".</summary>
    public static bool IsSourceSet(string text) => text.AsSpan().ContainsAny(" \n\t") && Descriptor().IsMatch(text);

    public static string? LargestOf(string sourceSet) =>
        Candidate().Matches(sourceSet).MaxBy(SizeOf)?.Groups["url"].Value;

    private static double SizeOf(Match candidate) =>
        double.TryParse(candidate.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size) ? size : 1;

    private static bool IsReal(string? link) =>
        link is { Length: > 0 } and not ("#" or "about:blank")
        && !link.StartsWith("data:", StringComparison.OrdinalIgnoreCase);

    private static bool IsPlaceholder(string? source, string lazy, string? classes)
    {
        if (source is null || !IsReal(source) || classes?.Contains("lazy", StringComparison.OrdinalIgnoreCase) == true)
            return true;
        return PlaceholderName().IsMatch(source) || (Drawing().IsMatch(source) && !Drawing().IsMatch(lazy));
    }

    // A URL may hold commas, but no spaces, and does not end in a comma.
    [GeneratedRegex(@"(?<url>[^\s,](?:\S*[^\s,])?)(?:,|\s+(?:(?<size>[0-9.]+)[wx])?[^,]*|$)")]
    private static partial Regex Candidate();

    [GeneratedRegex(@"^\S+(?:,\s+\S+)?\s+[0-9]+(?:\.[0-9]+)?[wx]\s*(?:,|$)")]
    private static partial Regex Descriptor();

    [GeneratedRegex(
        @"placeholder|lazy|(?:^|/)(?:ajax-|img[_-])?(?:blank|spacer|pixel|1x1|transparent|load(?:ing|er)|spinner|empty"
            + @"|dummy|gr[ae]y)[\w-]{0,8}\.\w+(?:\?|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PlaceholderName();

    [GeneratedRegex(@"\.(?:gif|svg)(?:\?|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Drawing();
}
