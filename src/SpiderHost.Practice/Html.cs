using System.Net;

namespace SpiderHost.Practice;

internal static class Html
{
    public static string Page(string title, string body) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head><meta charset="utf-8"><title>{Text(title)}</title></head>
            <body>
            <h1>{Text(title)}</h1>
            {body}
            </body>
            </html>
            """;

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Each<T>(IEnumerable<T> values, Func<T, string> show) => string.Join('\n', values.Select(show));
}
