using System.Text.RegularExpressions;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Markup;

/// <summary>Tells where a link leads: to a file or a page, and on this site or another.</summary>
internal static partial class LinkKinds
{
    public static bool IsFile(string? link) => link is not null && Extension().IsMatch(link);

    public static bool IsImage(string? link) => link is not null && Extension().Match(link).Groups["image"].Success;

    public static bool IsSameSite(WebUrl one, WebUrl other) =>
        one.IsWithin(other.Host.Replace("www.", "")) || other.IsWithin(one.Host.Replace("www.", ""));

    [GeneratedRegex(
        @"\.(?:(?<image>jpe?g|png|gif|webp|avif|svg)|pdf|docx?|xlsx?|pptx?|od[tsp]|rtf|wpd|csv|epub|zip|gz|tgz|xz"
            + @"|bz2|7z|rar|exe|dmg|deb|rpm|iso|mp[34]|wma|wav|ogg)(?:$|[?#&])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Extension();
}
