using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SpiderHost.Inference.Json;

/// <summary>Walks JSON, and writes the JSONPath of each value.</summary>
internal static partial class JsonPaths
{
    private const int MaxKeys = 500;

    /// <summary>The members of an object with their paths, less those whose key no query should hold.</summary>
    public static IEnumerable<(string Key, string Path, JsonNode Value)> Members(JsonNode? node, string path) =>
        (node as JsonObject ?? [])
            .Take(MaxKeys)
            .Where(member => member.Value is not null && Usable().IsMatch(member.Key))
            .Select(member =>
                (
                    member.Key,
                    Plain().IsMatch(member.Key) ? $"{path}.{member.Key}" : $"{path}['{member.Key}']",
                    member.Value!
                )
            );

    /// <summary>The values in an object, and in the objects within it, that are not objects themselves.</summary>
    public static IEnumerable<(string[] Keys, string Path, JsonNode Value)> Leaves(
        JsonNode? node,
        int depth,
        string path = "$"
    ) =>
        Members(node, path)
            .SelectMany(member =>
                member.Value is not JsonObject ? [([member.Key], member.Path, member.Value)]
                : depth > 1
                    ? Leaves(member.Value, depth - 1, member.Path)
                        .Select(leaf => leaf with { Keys = [member.Key, .. leaf.Keys] })
                : []
            );

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"^[^'\\{}\p{C}\p{Zl}\p{Zp}]{1,80}\z")]
    private static partial Regex Usable();
}
