using System.Text.RegularExpressions;

namespace SpiderHost.Engine.Connections;

/// <summary>
/// Reads an output as Scrapy's users write it: with file://, %(name)s, %(time)s or a spider's argument.
/// </summary>
internal static partial class ScrapyFeedUri
{
    public static string Translate(string target, IReadOnlyDictionary<string, string>? arguments)
    {
        string ValueOf(Match placeholder) =>
            placeholder.Groups[1].Value switch
            {
                "name" => "{name}",
                "time" or "batch_time" => "{time}",
                var name when arguments?.GetValueOrDefault(name) is { } value => value,
                "batch_id" => throw new UsageException(
                    $"An output cannot use {placeholder}, because it is not split into batches. Leave that part out."
                ),
                var name => throw new UsageException(
                    $"An output uses {placeholder}, which has no value. It may use %(name)s and %(time)s, "
                        + $"and after -o or -O an argument, as in -a {name}=VALUE."
                ),
            };
        var text = target.Contains('%') ? Placeholder().Replace(target, ValueOf) : target;
        return text.StartsWith("file:///", StringComparison.OrdinalIgnoreCase)
            ? Uri.UnescapeDataString(text[(OperatingSystem.IsWindows() ? "file:///" : "file://").Length..])
            : text;
    }

    [GeneratedRegex(@"%\((\w+)\)\d*[sd]")]
    private static partial Regex Placeholder();
}
