using System.Security.Cryptography;
using System.Text.Json;

namespace SpiderHost.Testing;

/// <summary>A page of the public set of articles, with its labels.</summary>
public sealed record LabelledArticle(
    string Site,
    string Source,
    string Url,
    string Page,
    string Encoding,
    string? Title,
    string? Date,
    string Body
)
{
    /// <summary>About a third of the sites, which are not to be looked at while the rules are changed.</summary>
    public bool IsHeldOut => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(Site))[0] % 3 == 0;

    public static List<LabelledArticle> ReadAll() =>
        [
            .. File.ReadLines(Needs.Shared("data/articles/labels.jsonl"))
                .Select(line => JsonSerializer.Deserialize<LabelledArticle>(line, JsonSerializerOptions.Web)),
        ];

    public byte[] ReadPage() => RealPages.Unzip(Needs.Shared($"data/articles/{Page}"));
}
