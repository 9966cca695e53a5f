using System.Text.RegularExpressions;

namespace SpiderHost.Inference.Queries;

/// <summary>Puts a page's text into a query, where it stays text.</summary>
internal static partial class CssText
{
    /// <summary>True for a name that needs no escaping. Others are not worth a place in a query.</summary>
    public static bool IsPlainName(string name) => name.Length <= 80 && PlainName().IsMatch(name);

    /// <summary>An attribute's value, with quotes if it needs them.</summary>
    public static string Value(string text) => IsPlainName(text) ? text : Quoted(text);

    public static string Quoted(string text) => $"'{Special().Replace(text, Escape)}'";

    private static string Escape(Match special) =>
        special.Value is "'" or "\\" ? $"\\{special.Value}" : $"\\{(int)special.Value[0]:x} ";

    [GeneratedRegex(@"^[\p{L}_][\p{L}0-9_-]*\z")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"['\\{}\p{Cc}\p{Zl}\p{Zp}]")]
    private static partial Regex Special();
}
