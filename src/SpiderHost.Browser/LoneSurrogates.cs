using System.Text;
using System.Text.RegularExpressions;

namespace SpiderHost.Browser;

/// <summary>JavaScript that cuts a text short may leave half an emoji in its JSON, which .NET refuses to read.</summary>
internal static partial class LoneSurrogates
{
    public static string Replace(string json) =>
        Escape().Replace(json, match => match.Groups["lone"].Success ? @"\ufffd" : match.Value);

    // Latin-1 keeps each byte as it is, whatever the encoding.
    public static Response Replace(Response reply) =>
        new(
            reply.Request,
            reply.Status,
            reply.Headers,
            Encoding.Latin1.GetBytes(Replace(Encoding.Latin1.GetString(reply.Body.Span)))
        )
        {
            Url = reply.Url,
            IsFromPublic = reply.IsFromPublic,
        };

    [GeneratedRegex(@"\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(?<lone>\\ud[89a-f][0-9a-f]{2})", RegexOptions.IgnoreCase)]
    private static partial Regex Escape();
}
