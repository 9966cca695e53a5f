using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class MasterSpiderTests : TestCrawl
{
    private Site Shop =>
        new()
        {
            StartUrl = Site.Url(),
            Lines = "li",
            OnLine = { ["name"] = "b" },
            DetailUrl = "a",
            OnDetailPage = { ["sku"] = "h1" },
            NextUrl = "a.next",
        };

    [Fact]
    public async Task A_resumed_job_remembers_which_queries_have_matched()
    {
        Site.On("/", "<li>a</li><a href=/2></a>").On("/2", "<li>b</li>");
        Site Listing() =>
            new()
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["text"] = ".", ["none"] = "i" },
                NextUrl = "a",
            };
        await Run(Listing(), "CloseSpiderPageCount=1", "RobotsTxtObey=false");
        await Run(Listing());
        Assert.Equal((2, "none: i"), (Items.Length, Assert.Single(Report.UnmatchedQueries)));
    }

    [Fact]
    public async Task Fields_come_from_the_page_the_line_and_the_detail_page_in_that_order()
    {
        Site.On("/", "<a id=go href=/list>")
            .On("/list", "<h2>Tools</h2><li><b>x</b><i>old</i><a href=/x></a>")
            .On("/x", "<h1>1</h1>");
        await Run(
            new Site
            {
                StartUrls = [Site.Url()],
                FirstPageUrl = "#go",
                OnPage = { ["group"] = "h2" },
                Lines = "li",
                OnLine = { ["name"] = "b", ["note"] = "i" },
                DetailUrl = "a",
                OnDetailPage = { ["sku"] = "h1", ["note"] = "i" },
            }
        );
        AssertItems("{'group':'Tools','name':'x','note':'old','sku':'1'}");
    }

    [Fact]
    public async Task Two_lines_with_one_detail_page_give_two_items_and_a_pinned_line_gives_one()
    {
        Site.On("/", "<ul><li><b>red</b><a href=/x></a><li><b>blue</b><a href=/x></a></ul><a class=next href=/2>")
            .On("/2", "<ul><li><b>red</b><a href=/x></a><li><b>green</b><a href=/x></a></ul><a class=next href=/>")
            .On("/x", "<h1>1</h1>");
        await Run(Shop);
        AssertItems("{'name':'red','sku':'1'}", "{'name':'blue','sku':'1'}", "{'name':'green','sku':'1'}");
    }

    [Fact]
    public async Task A_line_whose_detail_page_is_missing_or_fails_still_gives_its_item()
    {
        Site.On("/", "<li><b>none</b><li><b>script</b><a href='javascript:go()'></a><li><b>gone</b><a href=/404></a>");
        await Run(Shop);
        AssertItems("{'name':'none','sku':null}", "{'name':'script','sku':null}", "{'name':'gone','sku':null}");
        Assert.Equal(3, Stat("item_partial_count"));
        Assert.Equal("HTTP 404", Assert.Single(Report.Failures).Cause);
    }

    [Fact]
    public async Task A_line_whose_detail_page_is_too_deep_still_gives_its_item()
    {
        Site.On("/", "<ul><li><b>a</b></ul><a class=next href=/2>").On("/2", "<li><b>b</b><a href=/x></a>");
        await Run(Shop, "DepthLimit=1");
        AssertItems("{'name':'a','sku':null}", "{'name':'b','sku':null}");
    }

    [Fact]
    public async Task A_missing_required_field_drops_the_item_and_spares_its_download()
    {
        Site.On("/", "<li><a href=/1></a><li><b>x</b><a href=/2></a><li><b>y</b><a href=/3></a>")
            .On("/2", "")
            .On("/3", "<h1>3</h1>");
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["name"] = Field.Of("b").Required() },
                DetailUrl = "a",
                OnDetailPage = { ["sku"] = Field.Of("h1").Required() },
            }
        );
        AssertItems("{'name':'y','sku':'3'}");
        Assert.Equal((2, 0), (Stat("item_dropped_count"), Site.Count("/1")));
    }

    [Fact]
    public async Task A_site_may_have_no_listing()
    {
        Site.On("/a", "<h1>A</h1><a href=/b>").On("/b", "<h1>B</h1>");
        await Run(
            new Site
            {
                StartUrl = Site.Url("/a"),
                OnDetailPage = { ["title"] = "h1" },
                NextUrl = "a",
            }
        );
        AssertItems("{'title':'A'}", "{'title':'B'}");
    }

    [Fact]
    public async Task Listings_nest_with_fields_carried_down_each_line_getting_all_its_pages()
    {
        Site.On("/", "<a href=/c1>tools</a><a href=/c2>gifts</a>")
            .On("/c1", "<li><a href=/p1>saw</a><li><a href=/p2>axe</a>")
            .On("/c2", "<li><a href=/p1>saw</a>")
            .On("/p1", "<h1>S</h1><q>good</q><a href=/p1b>")
            .On("/p1b", "<q>sharp</q><a href=/p1>")
            .On("/p2", "<h1>A</h1>");
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                DetailUrl = "a",
                OnLine = { ["group"] = "." },
                DetailListing = new()
                {
                    Lines = "li",
                    OnLine = { ["name"] = "a" },
                    DetailUrl = "a",
                    OnDetailPage = { ["sku"] = "h1" },
                    DetailListing = new()
                    {
                        Lines = "q",
                        OnLine = { ["review"] = "." },
                        NextUrl = "a",
                    },
                },
            }
        );
        AssertItems(
            "{'group':'tools','name':'saw','sku':'S','review':'good'}",
            "{'group':'tools','name':'saw','sku':'S','review':'sharp'}",
            "{'group':'gifts','name':'saw','sku':'S','review':'good'}",
            "{'group':'gifts','name':'saw','sku':'S','review':'sharp'}",
            "{'group':'tools','name':'axe','sku':'A','review':null}"
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("<li>3")]
    [InlineData("<li>1")]
    [InlineData(null)]
    public async Task A_counter_ends_at_a_page_that_is_empty_repeated_or_missing(string? pastTheEnd)
    {
        Site.On("/?k=v", "<li>1")
            .On("/?k=v&page=2", "<li>2")
            .On("/?k=v&page=3", "<li>3")
            .On("*", pastTheEnd ?? Reply.Status(404));
        await Run(
            new Site
            {
                StartUrl = Site.Url("/?k=v"),
                Lines = "li",
                OnLine = { ["n"] = "." },
                PageCounter = "page",
            }
        );
        AssertItems("{'n':'1'}", "{'n':'2'}", "{'n':'3'}");
        Assert.Equal((4, ExitCode.Finished), (Site.Targets.Count, Report.ExitCode));
        Assert.Empty(Report.Failures);
    }

    [Theory]
    [InlineData("/c/", "from/{n}/", "/c/ /c/from/20/ /c/from/40/")]
    [InlineData("/c/at-60.html", "at-{n}.html", "/c/at-60.html /c/at-80.html /c/at-100.html")]
    [InlineData("/c?o=20&x=1", "o", "/c?o=20&x=1 /c?o=40&x=1 /c?o=60&x=1")]
    public async Task A_counter_goes_on_from_the_first_pages_number(string first, string place, string expected)
    {
        Site.On("*", visit => Site.Targets.Count < 3 ? $"<li>{visit.Target}" : "");
        await Run(
            new Site
            {
                StartUrl = Site.Url(first),
                Lines = "li",
                PageCounter = new(place) { First = 0, Step = 20 },
            }
        );
        Assert.Equal(expected, string.Join(' ', Site.Targets));
    }

    [Fact]
    public async Task Hooks_handle_the_first_page_the_next_link_and_each_item()
    {
        Site.On("/", "<form action=/list><input name=q>")
            .On("/list?q=x", "<ul><li><b>keep</b><li><b>drop</b></ul><a onclick='go(2)'>")
            .On("/list/2", "<ul><li><b>more</b></ul><a onclick='go(3)'>");
        await Run(
            new HookedSpider(
                new Site
                {
                    StartUrl = Site.Url(),
                    Lines = "li",
                    OnLine = { ["name"] = "b" },
                    NextUrl = "a::attr(onclick)",
                }
            )
        );
        AssertItems("{'q':'x','loud':'KEEP'}", "{'q':'x','loud':'MORE'}");
        Assert.Equal((1, 3), (Stat("item_dropped_count"), Site.Targets.Count));
    }

    [Fact]
    public async Task An_own_ParseItem_gets_the_lines_fields_into_its_items()
    {
        Site.On("/", "<li><b>x</b><a href=/x></a>").On("/x", "<i>S</i><i>M</i>");
        await Run(new SizesSpider(Shop));
        AssertItems("{'name':'x','size':'S'}", "{'name':'x','size':'M'}");
    }

    [Theory]
    [InlineData("th")]
    [InlineData("td")]
    public async Task Rows_of_titles_are_not_lines_but_a_subtotal_is(string cell)
    {
        Site.On(
            "/",
            $"<table><tr><{cell}>Name<{cell}>Price<tr><td>a<td>1<tr><th "
                + "colspan=2>Group<tr><td>b<td>2<tr><th>Sum<th>3</table>"
        );
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "tr",
                OnLine = { ["p"] = Field.Column("Price") },
            }
        );
        Assert.Equal(["{'p':'1'}", "{'p':'2'}", "{'p':'3'}"], Items);
    }

    [Fact]
    public async Task A_function_that_throws_costs_its_own_line_only()
    {
        Site.On("/", "<i>1</i><i>x</i><i>2</i><a href=/2>").On("/2", "<i>3</i>");
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "i",
                OnLine = { ["n"] = Field.Of(".").Map(text => int.Parse(text, null)) },
                NextUrl = "a",
            }
        );
        AssertItems("{'n':1}", "{'n':2}", "{'n':3}");
        Assert.Equal(ExitCode.NotToBeTrusted, Report.ExitCode);
    }

    [Fact]
    public async Task A_query_that_never_matched_is_named()
    {
        Site.On("/", "<li><b>x</b><a href=/x></a><li><a href=/y></a>").On("*", "<h2>1</h2>");
        await Run(Shop);
        Assert.Equal(["NextUrl: a.next", "sku: h1"], Report.UnmatchedQueries);
    }

    [Fact]
    public async Task A_mistake_in_the_site_stops_the_run_before_any_request()
    {
        var error = await Assert.ThrowsAsync<UsageException>(() =>
            Run(
                new Site
                {
                    StartUrl = Site.Url(),
                    Lines = "li",
                    PageCounter = "?page=",
                }
            )
        );
        Assert.Contains("\"?page=\"", error.Message);
        Assert.Empty(Site.Visits);
        Assert.False(Directory.Exists(Folder["job"]));
    }

    private sealed class HookedSpider(Site site) : SiteSpider(site)
    {
        protected override async IAsyncEnumerable<object> ParseStart(Response response)
        {
            yield return response.Form().Set("q", "x").Submit(Parse).WithField("q", "x");
        }

        protected override Request? NextUrlParser(string nextUrl, Response response) =>
            nextUrl == "go(2)" ? response.Follow("/list/2") : null;

        protected override Item? ProcessItem(Item item, Response? response)
        {
            item["loud"] = item.Get<string>("name").ToUpperInvariant();
            return item.Remove("name") && item["loud"] is "DROP" ? null : item;
        }
    }

    private sealed class SizesSpider(Site site) : SiteSpider(site)
    {
        protected override async IAsyncEnumerable<object> ParseItem(Response response)
        {
            yield return response.Css("i").Select(size => new { size = size.Text() });
        }
    }
}
