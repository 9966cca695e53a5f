using System.Text.RegularExpressions;

namespace SpiderHost.Text;

/// <summary>
/// JavaScript that cuts a text short may leave half an emoji in its JSON, which .NET refuses to read.
/// </summary>
internal static partial class LoneSurrogates
{
    public static string Replace(string json) =>
        json.Contains(@"\ud", StringComparison.OrdinalIgnoreCase)
            ? Escape().Replace(json, match => match.Groups["lone"].Success ? @"\ufffd" : match.Value)
            : json;

    [GeneratedRegex(
        @"\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(?<lone>\\ud[89a-f][0-9a-f]{2})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Escape();
}
