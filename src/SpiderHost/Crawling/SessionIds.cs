using System.Text.RegularExpressions;

namespace SpiderHost.Crawling;

/// <summary>Finds the session ids that sites put into their links.</summary>
internal static partial class SessionIds
{
    /// <summary>The first session id in a URL, with the groups <c>name</c> and <c>value</c>.</summary>
    public static Match In(string url) => Parameter().Match(url);

    /// <summary>A URL, or a text with URLs in it, with the values of its session ids left out.</summary>
    public static string Remove(string text) =>
        text.AsSpan().ContainsAny('=', '(') ? Parameter().Replace(text, "${name}") : text;

    // Short names such as "s" and "token" have other uses, so their values must look random. ASP.NET uses the path.
    [GeneratedRegex(
        @"[?&;](?<name>[\w.]*sess(?:ion)?[_-]?(?:id|key|token)?|aspsessionid\w*|(?:osc|force_)?sid|zenid"
            + @"|cfid|cftoken)=(?<value>[^&#;?/\s""]+)"
            + @"|[?&;](?<name>s|token|_token|csrf\w*|nonce|_wpnonce)=(?<value>(?=[a-z-]*[0-9])[\w-]{16,})"
            + @"|/\((?<name>S)\((?<value>\w+)\)\)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Parameter();
}
