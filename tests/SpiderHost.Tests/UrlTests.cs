using System.Text.Json;
using SpiderHost.Urls;

namespace SpiderHost.Tests;

public class UrlTests
{
    [Fact]
    public void Every_valid_http_case_of_the_URL_standard_passes()
    {
        var cases = StandardCases().Where(each => each.Href?.Split(':')[0] is "http" or "https").ToList();
        Assert.Equal(229, cases.Count);
        Assert.All(cases, each => Assert.Equal(each.Href, Resolve(each.Input, each.Base)));
    }

    [Fact]
    public void Every_other_case_of_the_URL_standard_is_refused()
    {
        var cases = StandardCases().Where(each => each.Href?.Split(':')[0] is not ("http" or "https")).ToList();
        Assert.Equal(640, cases.Count);
        Assert.All(cases, each => Assert.Null(Resolve(each.Input, each.Base)));
    }

    [Theory]
    [InlineData("/p?b=2&a=1", "/p?a=1&b=2#x", true)]
    [InlineData("/%7ea%2fb", "/~a%2Fb", true)]
    [InlineData("/p?q=a+b", "/p?q=a%20b", true)]
    [InlineData("/p?", "/p", true)]
    [InlineData("/a%23b", "/a%23c", false)]
    [InlineData("/a%2Fb", "/a/b", false)]
    [InlineData("/p?a=1&a=2", "/p?a=2&a=1", false)]
    public void Spellings_of_one_page_share_a_canonical_form(string one, string other, bool same) =>
        Assert.Equal(
            same,
            CanonicalUrl.Of(WebUrl.Parse($"http://h{one}")) == CanonicalUrl.Of(WebUrl.Parse($"HTTP://H:80{other}"))
        );

    [Fact]
    public void Any_text_is_refused_or_parses_to_a_fixed_point() =>
        Texts.ForAll(
            [
                "http:",
                "https://",
                "/",
                "\\",
                "..",
                ".",
                "%2e",
                "%",
                "?",
                "#",
                "@",
                ":",
                "[",
                "]",
                "::1",
                "0x7f",
                "é",
                "\t",
                " ",
                "a",
                "80",
                "\ud800",
            ],
            text =>
            {
                if (Resolve(text, "http://h/a/b?q") is { } url)
                    Assert.Equal(url, Resolve(url, null));
            }
        );

    private static string? Resolve(string input, string? baseUrl) =>
        WebUrl.Parse(input, baseUrl is null ? null : WebUrl.Parse(baseUrl))?.ToString();

    private static IEnumerable<(string Input, string? Base, string? Href)> StandardCases()
    {
        // Some inputs hold half a surrogate pair, which System.Text.Json will not turn into a string.
        static string? Text(JsonElement each, string name) =>
            each.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.String
                ? System.Text.RegularExpressions.Regex.Unescape(value.GetRawText()[1..^1])
                : null;
        return JsonElement
            .Parse(File.ReadAllText(Needs.Shared("data/wpt-url/urltestdata.json")))
            .EnumerateArray()
            .Where(each => each.ValueKind == JsonValueKind.Object)
            .Select(each => (Text(each, "input"), Text(each, "base"), Text(each, "href")));
    }
}
