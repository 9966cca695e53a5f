using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Engine.Downloading.Robots;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Tests;

public partial class RobotsTests : TestCrawl
{
    private const string Rules =
        "User-agent: bot\nAllow: /\n\nUser-agent: *\nDisallow: /\nAllow: /*/f/$\nAllow: /tie\nDisallow: /tie\n";

    [Theory]
    [InlineData("utf-8", "\uFEFF", "\n")]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("latin1", "# caf\u00e9\r", "\r")]
    public async Task The_rules_hold_however_the_file_is_saved(string encoding, string start, string lineEnd)
    {
        Site.On(
                "/robots.txt",
                new Reply(200, Encoding.GetEncoding(encoding).GetBytes(start + Rules.Replace("\n", lineEnd)))
            )
            .On("*", "");
        await Get(["/a/f/", "/a/f/x", "/tie", "/"], "USER_AGENT=Mozilla/5.0 (compatible; mybot/1.0)");
        Assert.Equal(["/a/f/", "/tie"], Site.Targets.Order());
        Assert.Equal(
            (FailureKind.Robots, 2, 1),
            (Report.Failures[0].Kind, Stat("robotstxt/forbidden"), Site.Count("/robots.txt"))
        );
    }

    [Theory]
    [InlineData(403, true, 1)]
    [InlineData(503, true, 0)]
    [InlineData(503, false, 1)]
    public async Task A_4xx_allows_and_a_5xx_forbids(int status, bool obeys, int visits)
    {
        Site.On("/robots.txt", Reply.Status(status)).On("/", "");
        await Get(["/"], $"ROBOTSTXT_OBEY={obeys}");
        Assert.Equal(visits, Site.Count("/"));
    }

    [Fact]
    public async Task A_redirect_to_a_forbidden_page_is_not_followed()
    {
        Site.On("/robots.txt", "User-agent: SpiderHost\nDisallow: /no").On("/", Reply.Redirect("/no"));
        await Get(["/"]);
        Assert.Equal(["/"], Site.Targets);
    }

    [Fact]
    public void The_public_cases_pass_but_for_those_listed_in_the_manual()
    {
        var (count, differing) = (0, new List<string>());
        foreach (var file in Directory.GetFiles(Needs.Shared("data/robots-spec"), "*.textproto").Order())
        {
            foreach (var test in File.ReadAllText(file).Split("robotstxt:").Skip(1))
            {
                var body = Bytes(test);
                foreach (
                    var expectation in test.Split("testurl:").Skip(1).Where(each => !each.Contains("GOOGLE_SPECIFIC"))
                )
                {
                    var (url, agent) = (
                        Encoding.UTF8.GetString(Bytes(expectation)),
                        Encoding.UTF8.GetString(Bytes(expectation.Split("useragent:")[1]))
                    );
                    count++;
                    if (
                        RobotsRules.Parse(body, agent).Allows(WebUrl.Parse(url) ?? WebUrl.Parse("http://h/"))
                        == expectation.Contains("outcome: DISALLOWED")
                    )
                        differing.Add($"{Path.GetFileNameWithoutExtension(file)} {agent} {url}");
                }
            }
        }
        Assert.Equal(124, count);
        Assert.Equal(
            ["ツ", "ツ", "baz"],
            differing.Select(each => each.Replace("non-ascii-paths FooBot http://foo.bar/foo/bar/", ""))
        );
    }

    [Fact]
    public void No_file_crashes_the_parser_and_Allow_alone_forbids_nothing() =>
        Texts.ForAll(
            [
                "User-agent: *\n",
                "Allow:",
                "Disallow:",
                "Crawl-delay:",
                "/",
                "*",
                "$",
                "%",
                "%2",
                "a",
                "é",
                "\n",
                "\r",
                "#",
                ":",
                "9",
                "\0",
            ],
            text =>
            {
                var rules = RobotsRules.Parse(Encoding.UTF8.GetBytes(text), "bot");
                Assert.True(rules.Allows(WebUrl.Parse("http://h/a*é$%2")) || text.Contains("Disallow"));
                Assert.InRange(rules.CrawlDelay, 0, RobotsRules.MaxCrawlDelay);
            }
        );

    /// <summary>The adjacent strings at the start of some protobuf text, with their escapes undone.</summary>
    private static byte[] Bytes(string text) =>
        Encoding.Latin1.GetBytes(
            Regex.Unescape(
                string.Concat(
                    Strings().Match(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text))).Groups[1].Captures
                )
            )
        );

    [GeneratedRegex("""^(?:\s*"((?:\\.|[^"\\])*)")+""")]
    private static partial Regex Strings();
}
