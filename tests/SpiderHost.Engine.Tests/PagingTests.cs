using System.Globalization;
using System.Web;

namespace SpiderHost.Engine.Tests;

public class PagingTests : TestCrawl
{
    private int _visits;

    [Fact]
    public async Task An_API_is_paged_by_its_Link_header()
    {
        Site.On("/", Reply.Json("""[{"n": 1}]""").With("Link: </?page=2>; rel=\"next\"", "X-Total: 2"))
            .On("/?page=2", Reply.Json("""[{"n": 2}]""").With("Link: </>; rel=\"first\"", "X-Total: 2"));
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                OnPage = { ["of"] = Field.Header("x-total").AsNumber() },
                Lines = "$[*]",
                OnLine = { ["n"] = "$.n" },
                NextUrl = "link:next",
            }
        );
        AssertItems("{'of':2,'n':1}", "{'of':2,'n':2}");
    }

    [Theory]
    [InlineData("false", "{}")]
    [InlineData("false", "?page={}")]
    [InlineData("true", "{}")]
    [InlineData("0", "{}")]
    [InlineData("\"null\"", "{}")]
    [InlineData("{}", "{}")]
    public async Task A_next_value_that_is_no_link_is_not_requested(string next, string template)
    {
        Site.On("*", Reply.Json($$"""{"all": [1], "next": {{next}} }"""));
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "$.all[*]",
                NextUrl = Field.Of("$.next").Template(template),
            }
        );
        Assert.Equal(["/"], Site.Targets);
    }

    [Theory]
    [InlineData("a.next")]
    [InlineData(".pager a")]
    public async Task Postback_links_submit_the_form_with_no_button(string next)
    {
        Site.On("/", visit =>
        {
            var form = HttpUtility.ParseQueryString(visit.Body);
            if (form["__EVENTTARGET"] == "row$open")
                return $"<h1>{form["__VIEWSTATE"]} {form["search"]}</h1>";
            var page = form["__EVENTARGUMENT"]?[^1] - '0' ?? 1;
            var links = Enumerable
                .Range(1, 3)
                .Where(n => n != page)
                .Select(n =>
                    $"<a class={(n == page + 1 ? "next" : "other")} "
                    + $"href=\"javascript:__doPostBack('grid','Page${n}')\">{n}</a>"
                );
            return $"<form action=/other></form><form method=post><input type=hidden name=__VIEWSTATE value=s{page}>"
                + $"<input type=submit name=search><ul><li>{page}<a href=# "
                + "onclick=\"__doPostBack('row$open','')\"></a></ul>"
                + $"<p class=pager>{string.Concat(links)}</form>";
        });
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                DetailUrl = "a",
                OnDetailPage = { ["state"] = "h1" },
                NextUrl = next,
            }
        );
        AssertItems("{'state':'s1'}", "{'state':'s2'}", "{'state':'s3'}");
        Assert.Equal(6, Site.Targets.Count);
    }

    [Theory]
    [InlineData("<li><b>NAME</b> <i>FRESH views</i>", "", 4)]
    [InlineData("<li><b>NAME</b> <a href=/NAME></a> <u>gesehen: FRESH</u>", "", 4)]
    [InlineData("<li><b>NAME</b> <a href=/NAME?sid=FRESH></a>", "", 4)]
    [InlineData("<li><b>NAME</b> <a href='/NAME;jsessionid=FRESH'></a>", "", 4)]
    [InlineData("<li><b>NAME</b>", "<li><b>advert FRESH</b>", 6)]
    public async Task A_counter_ends_where_the_last_page_comes_again_with_small_changes(
        string line,
        string advert,
        int pages
    )
    {
        ServePages(page =>
            string.Concat("ab".Select(letter => line.Replace("NAME", $"{letter}{Math.Min(page, 3)}"))) + advert
        );
        await RunCounter(line.Contains("href") ? "a" : null);
        Assert.Equal(["a1", "a2", "a3", "b1", "b2", "b3"], Names().Where(name => name.Length == 2));
        Assert.Equal(pages, Site.Visits.Count(visit => visit.Path == "/"));
    }

    [Theory]
    [InlineData("<li><b>PAGE</b><li><b>PAGE0</b>", 12)]
    [InlineData("<li><b>pinned</b><li><b>PAGE</b>", 12)]
    [InlineData("<li><b>Monday</b> PAGE kg<li><b>Tuesday</b> PAGE kg", 12)]
    [InlineData("<li><b>x</b><a href=/story?sid=PAGE></a><li><b>x</b><a href=/story?sid=PAGE0></a>", 12)]
    public async Task Pages_that_are_only_alike_are_all_read(string lines, int count)
    {
        ServePages(page => page > 6 ? "" : lines.Replace("PAGE", $"{page}"));
        await RunCounter(lines.Contains("href") ? "a" : null);
        Assert.Equal(count, Items.Length);
    }

    [Fact]
    public async Task Pages_that_differ_only_in_their_sections_are_all_read()
    {
        ServePages(page => page > 3 ? "" : $"<div><h2>Day {page}</h2><p>News<p>Weather</div>");
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Sections = "div",
                OnSection = { ["day"] = "h2" },
                Lines = "p",
                PageCounter = "page",
            }
        );
        Assert.Equal(6, Items.Length);
    }

    private IEnumerable<string> Names() => Items.Select(item => item.Split('\'')[3]).Order();

    private void ServePages(Func<int, string> page) =>
        Site.On("/", visit =>
                page(int.Parse(visit.Query("page") ?? "1", CultureInfo.InvariantCulture))
                    .Replace("FRESH", $"{Interlocked.Increment(ref _visits)}")
            )
            .On("*", "");

    private Task RunCounter(string? link) =>
        Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["name"] = "b", ["seen"] = "i" },
                DetailUrl = link,
                PageCounter = "page",
            },
            "DepthLimit=20"
        );
}
