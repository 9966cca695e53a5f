using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Json;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Paging;

/// <summary>The ways to a next page that are not a link on the page: a header, a value in JSON, or a counter.</summary>
internal static class ApiPaging
{
    private const string CursorMark = "CURSOR";

    public static IEnumerable<PagingDraft> ByHeader(Response page) =>
        Field.Of("link:next").Select(page.Root).Count > 0 ? [PagingDraft.Link("link:next")] : [];

    /// <summary>A next URL in the reply, or else a cursor under each name that APIs commonly give it.</summary>
    public static IEnumerable<PagingDraft> ByValue(Response page, JsonNode root)
    {
        var values = JsonPaths
            .Leaves(root, 4)
            .Take(500)
            .Where(leaf => leaf.Value.GetValueKind() is JsonValueKind.String or JsonValueKind.Number)
            .Select(leaf =>
                (
                    leaf.Path,
                    Key: leaf.Keys[^1],
                    Name: string.Concat(leaf.Keys.TakeLast(2)).ToLowerInvariant(),
                    Text: leaf.Value.ToString()
                )
            )
            .Where(leaf =>
                leaf.Text.Length > 0
                && !leaf.Name.Contains("prev")
                && ((string[])["next", "cursor", "after", "continu"]).Any(leaf.Name.Contains)
                && !leaf.Name.Contains("start")
            )
            .OrderBy(leaf => !leaf.Name.Contains("next"))
            .ToList();
        foreach (var leaf in values.Where(leaf => IsUrl(leaf.Text)))
            yield return PagingDraft.Link(leaf.Path);
        foreach (var leaf in values.Where(leaf => !IsUrl(leaf.Text)).Take(1))
        {
            var own = leaf.Key.Replace("next", "", StringComparison.OrdinalIgnoreCase).Trim('_', '-');
            string[] usual = leaf.Text.All(char.IsAsciiDigit) ? ["page", "cursor", "offset"] : ["cursor", "after"];
            foreach (
                var name in usual
                    .Prepend(
                        own.Length == 0 || own.StartsWith("end", StringComparison.Ordinal)
                            ? usual[0]
                            : char.ToLowerInvariant(own[0]) + own[1..]
                    )
                    .Distinct()
            )
            {
                var url = QueryString.Set(page.Url, name, CursorMark);
                // The start URL may be given anew, so only what must be is written out.
                yield return new()
                {
                    NextUrl = FieldDraft.Of(leaf.Path),
                    CursorUrl = Relative(url).Replace($"={CursorMark}", "={next}"),
                    IsGuess = true,
                };
            }
        }
    }

    /// <summary>Counters: the one in the page's URL, or else the usual ones.</summary>
    /// <param name="page">The first page.</param>
    /// <param name="lines">How many lines it has.</param>
    /// <param name="root">Its JSON, whose keys may name the counter.</param>
    public static IEnumerable<PagingDraft> ByCounter(Response page, int lines, JsonNode? root)
    {
        var inUrl = (WebUrl.Parse(page.Url)?.Query ?? "")
            .Split('&')
            .Select(pair => pair.Split('='))
            .Where(pair => pair is [_, var value] && int.TryParse(value, CultureInfo.InvariantCulture, out _))
            .Select(pair => Uri.UnescapeDataString(pair[0]));
        var inReply = JsonPaths
            .Leaves(root, 3)
            .Take(500)
            .Select(leaf => leaf.Keys[^1])
            .Where(key => key is "page" or "offset" or "skip" or "start");
        return inUrl
            .Concat(inReply)
            .Append("page")
            .Where(name =>
                name.All(each => char.IsAsciiLetter(each) || each is '_' or '[' or ']')
                && (UrlStep.IsPageName(name) || UrlStep.IsOffsetName(name))
            )
            .Distinct()
            .Select(name => new PagingDraft
            {
                Counter = UrlStep.IsOffsetName(name) ? new(name, 0, lines) : new(name),
                IsGuess = true,
            });
    }

    private static string Relative(string url) => url[url.IndexOf('?')..].Replace("{", "%7B").Replace("}", "%7D");

    private static bool IsUrl(string text) =>
        text is ['/' or '?', ..] || text.StartsWith("http", StringComparison.Ordinal) || text.Contains('?');
}
