using System.Text.RegularExpressions;
using SpiderHost.Hosting;

namespace SpiderHost.Loading.Json;

/// <summary>Fills in {name}, {name=default} and {secret:NAME}. {{name}} stands for {name} itself.</summary>
internal sealed partial class Placeholders(Func<SpiderArgument, string> argument, Func<string, string> secret)
{
    /// <summary>Default values by name, for placeholders that have none of their own.</summary>
    public Dictionary<string, string> Defaults { get; } = [];

    /// <param name="text">The text as written.</param>
    /// <param name="escape">Given the text before a placeholder and its value, gives what to put in.</param>
    public string Fill(string text, Func<string, string, string>? escape = null)
    {
        return Pattern().Replace(text, Replacement);

        string Replacement(Match match)
        {
            if (match.Groups["literal"].Success)
                return match.Value[1..^1];

            // {n} and {next} are filled in later, for each page of a listing.
            var name = match.Groups["name"].Value;
            if (name is "n" or "next")
                return match.Value;

            var fallback = match.Groups["default"].Success
                ? match.Groups["default"].Value
                : Defaults.GetValueOrDefault(name);
            var value = match.Groups["secret"].Success
                ? secret(name)
                : argument(new SpiderArgument(name, fallback is null, fallback));
            return escape is null ? value : escape(text[..match.Index], value);
        }
    }

    /// <summary>Within a URL's query, a value is escaped.</summary>
    public string FillUrl(string url) =>
        Fill(url, (before, value) => Pattern().Replace(before, "").Contains('?') ? Uri.EscapeDataString(value) : value);

    [GeneratedRegex(
        @"(?<literal>{{[A-Za-z_][\w-]*}})|{(?<secret>secret:)?(?<name>[A-Za-z_][\w-]*)(?:=(?<default>[^{}]*))?}"
    )]
    private static partial Regex Pattern();
}
