using System.Globalization;
using SpiderHost.Trees;

namespace SpiderHost.Sites;

internal static class Cultures
{
    // Looked up here, because .NET keeps every name that it is asked for, and a page may make one up.
    private static readonly Lazy<Dictionary<string, CultureInfo>> Known = new(() =>
        CultureInfo
            .GetCultures(CultureTypes.AllCultures)
            .DistinctBy(culture => culture.Name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(culture => culture.Name, StringComparer.OrdinalIgnoreCase)
    );

    public static IEnumerable<CultureInfo> All => Known.Value.Values;

    /// <summary>The language that a page declares, if this machine knows it.</summary>
    public static CultureInfo? Of(Response page)
    {
        var declared = page.IsMarkup
            ? page.Tree.ChildElements(0).Select(root => LanguageOf(page.Tree, root)).FirstOrDefault()
            : null;
        var name = (declared ?? page.Headers["Content-Language"])?.Trim().Replace('_', '-');
        if (name is not { Length: > 1 and < 20 })
            return null;
        return Known.Value.GetValueOrDefault(name) ?? Known.Value.GetValueOrDefault(name.Split('-')[0]);
    }

    public static CultureInfo? Find(string? name)
    {
        try
        {
            return name is null ? null : CultureInfo.GetCultureInfo(name, predefinedOnly: true);
        }
        catch (CultureNotFoundException)
        {
            throw new UsageException(
                $"'{name}' is not a culture that this machine knows. Give one like en-GB or de-DE."
            );
        }
    }

    private static string? LanguageOf(PageTree tree, int element) =>
        tree.Attribute(element, "lang") ?? tree.Attribute(element, "xml:lang");
}
