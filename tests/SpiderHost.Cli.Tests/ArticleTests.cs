namespace SpiderHost.Cli.Tests;

public class ArticleTests : UserFolder
{
    private const string Sentence =
        "The council voted on Monday to rebuild the harbour wall, which storms have worn thin.";

    public ArticleTests() =>
        Site.On(
                "/",
                "<h1>News</h1><a href=/2026/wall>Wall</a> <a href=/news/>More</a> <a href=/2026/wall?print>Print</a>"
            )
            .On("/news/", "<h1>More news</h1><a href=/2026/fleet>Fleet</a> <a href=/>Home</a>")
            .On("/2026/wall", Page("Wall"))
            .On("/2026/fleet", Page("Fleet"))
            .On("/2026/unlinked", Page("Unlinked"));

    [Fact]
    public async Task Fetch_prints_the_main_text_or_says_that_there_is_none()
    {
        var printed = await Run($"fetch {Site.Url("/2026/wall")} --markdown");
        var refused = await Run($"fetch {Site.Url()} --markdown", exitCode: 1);

        Assert.Equal($"# Wall\n\n{Markdown("Wall")}", printed.Output);
        Assert.Empty(refused.Lines);
        Assert.Contains("has no main text", refused.Errors);
    }

    [Fact]
    public async Task A_site_gives_each_article_once_from_its_links_and_its_sitemap()
    {
        Assert.Equal(["Fleet", "Wall"], await Titles("/"));

        Site.On("/sitemap.xml", $"<urlset><url><loc>{Site.Url("/2026/unlinked")}</loc></url></urlset>");
        Assert.Equal(["Fleet", "Unlinked", "Wall"], await Titles("/"));
    }

    [Theory]
    [InlineData("/news/", "Fleet")]
    [InlineData("/2026/wall", "Wall")]
    public async Task A_section_or_a_single_article_gives_only_its_own(string path, string title) =>
        Assert.Equal([title], await Titles(path));

    [Fact]
    public async Task A_feed_may_lead_to_another_host()
    {
        var feeds = Own(new TestSite()).On("/rss", $"<rss><item><link>{Site.Url("/2026/wall")}</link></item></rss>");

        var run = await Run($"run articles -a url={feeds.Url("/rss")}");

        Assert.Equal(["2026-03-04"], Values(run.Lines, "date"));
        Assert.Equal(["/2026/wall"], Site.Targets);
    }

    [Fact]
    public async Task Saved_pages_are_read_from_a_folder()
    {
        Write("saved/a.html", Page("Wall"));

        Assert.Equal(["Wall"], Values((await Run("run articles -a url=saved")).Lines, "title"));
    }

    [Fact]
    public async Task A_run_that_finds_no_article_is_not_trusted()
    {
        Site.On("/empty/", "<h1>Nothing here</h1>");

        Assert.Contains("no main text", (await Run($"run articles -a url={Site.Url("/empty/")}", exitCode: 1)).Errors);
    }

    [Fact]
    public async Task A_json_spider_has_the_article_and_the_text_modifiers()
    {
        Write(
            "spiders/articles.json",
            """
            { "startUrl": "{url}", "onDetailPage": {
                "author": { "article": "author" },
                "lines": { "query": "article", "lineBreaks": true, "visible": true, "without": ["p", "time"] },
                "shaped": { "query": "h1, li", "markdown": true } } }
            """
        );

        var lines = (await Run($"run articles -a url={Site.Url("/2026/wall")}")).Lines;

        Assert.Equal(
            ["Ann Lee", "Wall\nWall *one*\ntwo", "# Wall\n\nWall \\*one\\*\n\ntwo"],
            [.. Values(lines, "author"), .. Values(lines, "lines"), .. Values(lines, "shaped")]
        );
    }

    [Fact]
    public async Task Each_article_becomes_a_file_with_front_matter()
    {
        await Run($"run articles -a url={Site.Url("/news/")} -O notes/{{title}}.md");

        Assert.Equal([this["notes/Fleet.md"]], Directory.GetFileSystemEntries(this["notes"]));
        Assert.Equal(
            $"""
            ---
            url: "{Site.Url("/2026/fleet")}"
            title: "Fleet"
            date: "2026-03-04"
            author: "Ann Lee"
            language: "en"
            ---

            {Markdown("Fleet")}

            """,
            Read("notes/Fleet.md")
        );
    }

    [Theory]
    [InlineData("notes.md", 2, "Put a field in its name")]
    [InlineData("notes/{titel}.md", 1, "Did you mean 'title'?")]
    public async Task A_name_with_no_field_or_a_wrong_one_is_refused(string output, int exitCode, string message) =>
        Assert.Contains(message, (await Run($"run articles -a url={Site.Url("/news/")} -O {output}", exitCode)).Errors);

    private static string Page(string title) =>
        $"<html lang=en><nav><a href=/>Home</a></nav><article><h1>{title}</h1><p>By Ann Lee</p>"
        + $"<time datetime=2026-03-04>4 March</time><p>{Sentence}<p>{Sentence}<p>{Sentence}</p><b hidden>Unseen</b>"
        + $"<ol><li>{title} *one*<li>two</ol></article>";

    private static string Markdown(string title) =>
        $"{Sentence}\n\n{Sentence}\n\n{Sentence}\n\n1. {title} \\*one\\*\n2. two";

    private async Task<IEnumerable<string>> Titles(string path) =>
        Values((await Run($"run articles -a url={Site.Url(path)}")).Lines, "title").Order();
}
