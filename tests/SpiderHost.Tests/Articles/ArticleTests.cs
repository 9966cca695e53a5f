namespace SpiderHost.Tests.Articles;

public class ArticleTests
{
    private const string First =
        "The council voted on Monday to rebuild the harbour wall, which storms have worn thin.";
    private const string Second =
        "Work is to start in spring, and the fishing fleet will moor upriver until it is done.";
    private const string Third = "Nobody yet knows who will pay, though the mayor has written to the ministry twice.";
    private const string Other = "This is other text of some length, which has commas and is no part of the article.";
    private const string Body = $"<p>{First}</p><p>{Second}</p><p>{Third}</p>";
    private const string Text = $"{First}\n\n{Second}\n\n{Third}";
    private const string Teaser = $"<div><h3><a href=/other>Another story</a></h3><p>{Other}</p></div>";

    [Theory]
    [InlineData($"<nav><p>{Other}</nav><article><h1>Wall</h1>{Body}</article><footer><p>{Other}</footer>")]
    [InlineData($"<h1>Wall</h1><div>{Body}</div><div id=comments><p>{Other}<p>{Other}<p>{Other}<p>{Other}</div>")]
    [InlineData($"<h1>Wall</h1><div>{Body}<div>{Teaser}{Teaser}{Teaser}{Teaser}</div></div>")]
    [InlineData($"<h1>Wall</h1><div><p>By Ann Lee</p>{Body}<p>Advertisement<h3>Related posts</h3><p>{Other}</div>")]
    [InlineData(
        $"<h1>Wall</h1><div>{Body}<p>Read more: <a href=/a>{Other}</a><ul><li><a href=/b>{Other}</a></ul></div>"
    )]
    [InlineData($"<h1>Wall</h1><div>{Body}<div><p>{Other}</p><input type=email></div><p hidden>{Other}</div>")]
    [InlineData(
        $"<h1>Wall</h1><div class=a><p>{First}<p>{Second}</div>" + $"<div class=ad>{Other}</div><div class=a><p>{Third}"
    )]
    [InlineData(
        $"<form><div class=content-sidebar-wrap><h1>Wall<b class=editsection>[edit]</b></h1>{Body}</div></form>"
    )]
    [InlineData($"<table><tr><td><a href=/>Home</a><td><h1>Wall</h1>{First}<br><br>{Second}<br><br>{Third}</table>")]
    [InlineData($"<meta property=og:type content=article><h1>Wall</h1><div style='display:none'>{Body}</div>")]
    public void Only_the_main_text_is_given(string html)
    {
        var article = Pages.Html(html).Article();

        Assert.Equal(("Wall", Text), (article.Title, article.Text));
    }

    [Fact]
    public void The_markdown_keeps_code_tables_and_images_but_no_captions()
    {
        var page = Pages.Html(
            $"<article><h1>Wall</h1>{Body}<h2 id=comments><a class=toc-link href=#a>Costs</a></h2>"
                + "<pre><span class=comment># sum</span></pre>"
                + "<figure><img src=/a.png><figcaption>The wall</figcaption></figure>"
                + "<table><tr><th>Year<th>Cost<tr><td class=date>2026<td>5</table></article>"
        );

        Assert.Equal(
            $"{Text}\n\n## [Costs]({Pages.Url}#a)\n\n```\n# sum\n```\n\n![](http://example.test/a.png)\n\n"
                + "| Year | Cost |\n| --- | --- |\n| 2026 | 5 |",
            page.Read(Field.Article(ArticlePart.Markdown))
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("""{"text": "no page"}""")]
    [InlineData($"<rss><item>{Body}</item></rss>")]
    [InlineData("<h1>Sign in</h1><form><input type=password></form>")]
    [InlineData($"<h1>News</h1>{Teaser}{Teaser}{Teaser}{Teaser}")]
    [InlineData(
        $"<h1>News</h1><div><p>{Other} {Other} {Other}</div><div>{Teaser}{Teaser}{Teaser}{Teaser}{Teaser}{Teaser}</div>"
    )]
    [InlineData(
        $"<article><h1><a href=/a>A</a></h1>{Body}</article><article><h1><a href=/b>B</a></h1>{Body}</article>"
    )]
    [InlineData($"<h2><a href=/a>A</a></h2>{Body}<h2><a href=/b>B</a></h2>{Body}<h2><a href=/c>C</a></h2>{Body}")]
    [InlineData($"<div id=app></div><footer>{Body}</footer>")]
    public void A_page_with_no_main_text_has_no_article(string body)
    {
        var page = Pages.Of(System.Text.Encoding.UTF8.GetBytes(body), null);

        Assert.Null(page.Article());
        Assert.Null(page.Read(Field.Article(ArticlePart.Title)));
    }

    [Theory]
    [InlineData("<title>Harbour wall to go | Bay Post</title>", "Harbour wall to go")]
    [InlineData("<title>Example - A wall - and a vote</title>", "A wall - and a vote")]
    [InlineData(
        "<title>Harbour wall to go - Post</title><h1><a href=/>Post</a></h1><h2>Harbour wall to go</h2>",
        "Harbour wall to go"
    )]
    [InlineData(
        "<meta property=og:title content='Wall to go'><h1><b>Bay</b><span>Wall to go</span></h1>",
        "Wall to go"
    )]
    [InlineData("<title>Ten facts about walls</title><h1>Wall to go</h1>", "Wall to go")]
    public void The_title_is_the_headline(string html, string? expected) => Assert.Equal(expected, Read(html).Title);

    [Theory]
    [InlineData("<meta property=article:published_time content=2026-03-04T10:00:00+0100>", "2026-03-04T10:00:00+01:00")]
    [InlineData(
        "<h1>Wall</h1><p>Updated <time datetime=2026-05-06>May</time>, first <time datetime=2026-03-04>March</time>",
        "2026-03-04"
    )]
    [InlineData("<h1>Wall</h1><div>Ann Lee | March 4th, 2026 | 5 min read</div>", "2026-03-04")]
    [InlineData("<html lang=pt-BR><h1>Wall</h1><div>04/03/2026</div>", "2026-03-04")]
    [InlineData("<h1>Wall</h1><div>04/03/2026</div><nav><time>March 4, 2026</time></nav>", "2026-03-04")]
    [InlineData("<h1>Wall</h1>4 March 2026", "2026-03-04")]
    [InlineData("<html lang=en><h1>Wall</h1><div>04/03/2026</div>", null)]
    [InlineData("<h1>Wall</h1><div class=comment><time datetime=2026-03-04>March</time></div>", null)]
    [InlineData("<meta name=date content=0001-01-01><h1>Wall</h1><div>2 days ago</div>", null)]
    public void The_date_is_when_it_was_published(string html, string? expected) =>
        Assert.Equal(expected, Read(html).Date);

    [Theory]
    [InlineData("", "2024-01-02")]
    [InlineData("Published 2 January 2024, updated 6 May 2026", "2024-01-02")]
    [InlineData("Updated 6 May 2026", "2026-05-06")]
    public void A_revised_article_has_the_date_that_it_shows(string byline, string expected)
    {
        var data = """{"@type": "Article", "datePublished": "2024-01-02", "dateModified": "2026-05-06"}""";

        Assert.Equal(expected, Read($"<script type=application/ld+json>{data}</script><h1>Wall</h1><p>{byline}").Date);
    }

    [Theory]
    [InlineData("<h1>Wall</h1><p>By Ann Lee on March 4, 2026", "Ann Lee")]
    [InlineData(
        "<meta name=author content=https://a.test/ann><h1>Wall</h1><a rel=author href=/ann>Ann Lee</a>",
        "Ann Lee"
    )]
    [InlineData("<h1>Wall</h1><p>By the way, nobody signed this.", null)]
    [InlineData(
        """
            <script type=application/ld+json>{"@graph": [{"@type": "NewsArticle", "author": [{"@id": "#a"}, "Bo Ek"]},
            {"@id": "#a", "name": "Ann Lee"}]}</script>
            """,
        "Ann Lee, Bo Ek"
    )]
    public void The_author_is_a_name(string html, string? expected) => Assert.Equal(expected, Read(html).Author);

    [Theory]
    [InlineData("<html lang=PT_br>", "pt-BR")]
    [InlineData("<html lang='{{lang}}'><meta property=og:locale content=de_DE>", "de-DE")]
    [InlineData("", null)]
    public void The_language_is_the_declared_one(string html, string? expected) =>
        Assert.Equal(expected, Read(html).Language);

    [Fact]
    public void A_change_to_the_page_is_seen()
    {
        var page = Pages.Html($"<h1>Wall</h1>{Body}");
        Assert.NotNull(page.Article());

        page.Document.Body.InnerHtml = "";

        Assert.Null(page.Article());
    }

    [Fact]
    public void Any_page_gives_an_article_or_null() =>
        Texts.ForAll(
            [
                Body,
                Teaser,
                "<h1>",
                "</h1>",
                "<div class=ad>",
                "<div>",
                "</div>",
                "<table><tr><td>",
                "<td>",
                "<a href=/a>",
                "<img src=a>",
                "<time datetime=2026-13-45>",
                "31/31/2026",
                "By ",
                "<title> | </title>",
                "<pre>",
                "<br>",
                """<script type=application/ld+json>{"@type": "Article", "author": [1, null, {}]}</script>""",
            ],
            html => Assert.NotEqual("", Pages.Html(html).Article()?.Markdown)
        );

    private static Article Read(string start) => Pages.Html($"{start}<div>{Body}</div>").Article();
}
