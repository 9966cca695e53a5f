using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using SpiderHost.Formatting;
using SpiderHost.Items;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Outputs.Markdown;

/// <summary>
/// Makes an item into a Markdown file's content: one field is the body, and the others are front matter.
/// </summary>
internal static class ItemDocument
{
    public static readonly string[] BodyFields = ["markdown", "body", "content", "text", "description"];

    /// <summary>The item's field for the first of the names that it has, in any case.</summary>
    public static string? BodyFieldOf(Item item, string[] names) =>
        names
            .SelectMany(name => item.Keys.Where(key => key.Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(key => item[key] is string or null);

    public static string Of(Item item, string? bodyField)
    {
        var body = bodyField is null ? "" : PlainValue.ToText(item[bodyField]);
        var isMarkdown = "markdown".Equals(bodyField, StringComparison.OrdinalIgnoreCase);
        var others = item.Where(field => field.Key != bodyField && !(isMarkdown && IsPlainCopy(field, body)));
        body = isMarkdown || MayBeConverted(body) ? body : MarkdownConverter.FromText(body);
        return FrontMatter.Of(others) + (body.Length == 0 ? "" : $"\n{body}\n");
    }

    /// <summary>
    /// An article has its text twice. The plain one is left out if the Markdown has all of its words.
    /// </summary>
    private static bool IsPlainCopy(KeyValuePair<string, object?> field, string markdown)
    {
        if (!field.Key.Equals("text", StringComparison.OrdinalIgnoreCase) || field.Value is not string text)
            return false;
        var at = 0;
        return text.Where(char.IsLetterOrDigit).All(letter => (at = markdown.IndexOf(letter, at) + 1) > 0);
    }

    /// <summary>
    /// An item does not say whether a field is Markdown or plain text. It is plain text if it has something that the
    /// converter never writes, which includes all that could run a script.
    /// </summary>
    private static bool MayBeConverted(string text)
    {
        try
        {
            return !Markdig.Markdown.Parse(text, Pipeline).Descendants().Any(IsNeverConverted);
        }
        catch (ArgumentException)
        {
            // It nests deeper than Markdig reads.
            return false;
        }
    }

    private static Markdig.MarkdownPipeline Pipeline =>
        field ??= Markdig.MarkdownExtensions.UsePipeTables(new()).Build();

    private static bool IsNeverConverted(MarkdownObject part) =>
        part switch
        {
            HtmlBlock or HtmlInline or AutolinkInline or LinkReferenceDefinition => true,
            LineBreakInline { IsHard: false } or EmphasisInline { DelimiterChar: '_' } => true,
            LinkInline link => UrlParser.SchemeOf(link.Url ?? "")
                is not ("http" or "https" or "mailto" or "tel" or "ftp" or "file"),
            _ => false,
        };
}
