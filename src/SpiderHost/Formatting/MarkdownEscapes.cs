using System.Text.RegularExpressions;

namespace SpiderHost.Formatting;

/// <summary>Keeps a page's text from being read as Markdown, with as few backslashes as is safe.</summary>
internal static partial class MarkdownEscapes
{
    private const string Entity = "&(?=#?[A-Za-z0-9]{1,32};)";

    /// <summary>Escapes what has a meaning anywhere in a line.</summary>
    public static string Text(string text) => InlineSign().Replace(text, @"\$0");

    /// <summary>Keeps a URL that is written out in escaped text from becoming a link, as it would on GitHub.</summary>
    public static string BareUrls(string text) => BareUrlSign().Replace(text, @"\$0");

    /// <summary>Escapes what would start a heading, a list or a rule, in text that is otherwise escaped.</summary>
    public static string LineStart(string text) => BlockSign().Replace(text, @"${number}\${sign}");

    /// <summary>A link's destination, which must end neither the link nor a table's cell.</summary>
    public static string Url(string url) =>
        UrlSign()
            .Replace(url, sign => sign.Value is "(" or ")" or "&" ? $@"\{sign}" : Uri.EscapeDataString(sign.Value));

    /// <summary>Number signs may close a heading, so one at the end of its text is escaped.</summary>
    public static string Heading(string markdown, int level) =>
        markdown switch
        {
            "" => "",
            [.., ' ' or '#', '#'] => $@"{new string('#', level)} {markdown[..^1]}\#",
            _ => $"{new string('#', level)} {markdown}",
        };

    public static string CodeSpan(string code)
    {
        var (fence, padding) = (Fence(code, minLength: 1), code.Contains('`') ? " " : "");
        return $"{fence}{padding}{code}{padding}{fence}";
    }

    /// <summary>A run of backticks that is longer than any in the code.</summary>
    public static string Fence(string code, int minLength)
    {
        var (length, run) = (minLength, 0);
        foreach (var character in code)
        {
            run = character == '`' ? run + 1 : 0;
            length = Math.Max(length, run + 1);
        }

        return new string('`', length);
    }

    // An underscore within a word is safe, and a dollar sign before a digit cannot close a formula. Some renderers
    // read braces as HTML attributes.
    [GeneratedRegex(@"[\\`*\[\]<>~|{]|(?<![\p{L}\p{Nd}])_|_(?![\p{L}\p{Nd}])|\$(?![0-9])|" + Entity)]
    private static partial Regex InlineSign();

    [GeneratedRegex(@":(?=//)|(?<=mailto|tel|xmpp):(?! )|(?<=www)\.", RegexOptions.IgnoreCase)]
    private static partial Regex BareUrlSign();

    [GeneratedRegex(@"^(?:(?<sign>[#+=:-])|(?<number>[0-9]{1,9})(?<sign>[.)])(?= |$))")]
    private static partial Regex BlockSign();

    [GeneratedRegex(@"[\s\p{Cc}()<>\\|`""]|" + Entity)]
    private static partial Regex UrlSign();
}
