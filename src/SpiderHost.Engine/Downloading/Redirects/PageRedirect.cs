using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Redirects;

/// <summary>
/// Finds where a page sends its reader: by a Refresh header, a meta refresh, or a script that only sets the location.
/// </summary>
internal static partial class PageRedirect
{
    private static readonly Query Refreshes = Query.Css(
        "meta[http-equiv=refresh i][content]:not(noscript *)::attr(content)"
    );
    private static readonly Query Scripts = Query.Css("script:not([src])::text");

    /// <summary>
    /// Headers are read as Latin-1, so each character above ASCII stands for one byte that the server sent.
    /// </summary>
    public static string FromHeaderBytes(string value) =>
        string.Concat(
            value.Select(each =>
                each < 0x80 ? each.ToString() : string.Create(CultureInfo.InvariantCulture, $"%{(int)each:X2}")
            )
        );

    /// <summary>An absolute URL, or null. A page that only reloads itself goes nowhere.</summary>
    public static string? Find(Response response, Settings settings)
    {
        WebUrl? target = null;
        if (settings.MetaRefreshEnabled && LinkIn(response.Headers["Refresh"], settings) is { } inHeader)
            target = WebUrl.Parse(FromHeaderBytes(inHeader), WebUrl.Parse(response.Url));
        else if ((InMetaElement(response, settings) ?? InScript(response, settings)) is { } inPage)
            target = response.Resolve(inPage);
        return target?.WithoutFragment is { } url && url != response.Url ? url : null;
    }

    private static string? InMetaElement(Response response, Settings settings)
    {
        if (!settings.MetaRefreshEnabled || !MayRefresh(response.Body.Span) || !response.IsMarkup)
            return null;
        return Refreshes
            .Select(response.Root)
            .Select(content => LinkIn(content.Get(), settings))
            .FirstOrDefault(link => link is not null);
    }

    // Few pages have the word just after http-equiv, so most are not parsed here.
    private static bool MayRefresh(ReadOnlySpan<byte> body) =>
        FollowsEquiv(body, "efresh"u8) || FollowsEquiv(body, "EFRESH"u8);

    private static bool FollowsEquiv(ReadOnlySpan<byte> body, ReadOnlySpan<byte> word)
    {
        for (; body.IndexOf(word) is >= 0 and var at; body = body[(at + word.Length)..])
        {
            if (body[..at].TrimEnd("rR"u8).TrimEnd(" \t\r\n\f\"'="u8) is [.., (byte)'v' or (byte)'V'])
                return true;
        }

        return false;
    }

    private static string? InScript(Response response, Settings settings)
    {
        if (!settings.ScriptRedirectEnabled || !response.IsMarkup)
            return null;
        var matches = Scripts.Select(response.Root).Select(script => LocationScript().Match(script.Get()));
        return matches.FirstOrDefault(match => match.Success)?.Groups["link"].Value.Replace(@"\/", "/");
    }

    private static string? LinkIn(string? refresh, Settings settings)
    {
        if (refresh is null || Refresh().Match(refresh) is not { Success: true } match)
            return null;
        var link = match.Groups["link"].Value.Trim();
        var delay = double.Parse($"0{match.Groups["delay"]}", CultureInfo.InvariantCulture);
        return link.Length > 0 && delay <= settings.MetaRefreshMaxDelay ? link : null;
    }

    [GeneratedRegex(
        """^\s*(?=[0-9.])(?<delay>[0-9]*)[0-9.]*(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?"""
            + """(?:'(?<link>[^']*)|"(?<link>[^"]*)|(?<link>.*))""",
        RegexOptions.IgnoreCase | RegexOptions.Singleline,
        matchTimeoutMilliseconds: 1000
    )]
    private static partial Regex Refresh();

    // Only a statement with no condition or function before it, whose value is one plain string.
    [GeneratedRegex(
        """
            \A (?> \s+ | <!--.* | //.* | (?:var|let|const)\s[^;{}()]*; )*
            (?: (?:window|document|top|self)\. )* location (?: (?:\.href)?\s*=\s* | \.(?:replace|assign)\(\s* )
            (?: "(?<link>[^"\n]*)" | '(?<link>[^'\n]*)' ) \s* (?: [;)] | \z | // )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex LocationScript();
}
