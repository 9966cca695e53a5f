namespace SpiderHost.Tests;

/// <summary>Queries see what a script does to <see cref="Response.Document"/>.</summary>
public class DocumentTests
{
    [Theory]
    [InlineData("<h2>a<i class=x>b</i></h2>")]
    [InlineData("<table><h2>a<i class=x>b</i></h2></table>")]
    [InlineData("<?xml version='1.0'?><h2>a<i class='x'>b</i></h2>")]
    public void Every_query_sees_that_an_element_was_removed(string markup)
    {
        var page = Pages.Html(markup);
        var heading = page.Css("h2:has(.x)")[0];

        page.Document.QuerySelector("i").Remove();

        Assert.Empty(page.Css(".x"));
        Assert.Empty(page.Css("h2:has(.x)"));
        Assert.Empty(page.XPath("//i"));
        Assert.Empty(heading.Css("i"));
        Assert.Equal(("a", "<h2>a</h2>"), (heading.Text(), heading.Get()));
    }

    [Fact]
    public void Earlier_matches_follow_their_nodes_through_each_change()
    {
        var page = Pages.Html("<p>one</p><p id=b title=t>two</p>");
        var (first, second, title) = (page.Css("p")[0], page.Css("p")[1], page.Css("::attr(title)")[0]);

        page.Document.QuerySelector("p").Remove();
        Assert.Equal(["two"], page.Css("p:nth-child(1)").Texts());
        page.Document.GetElementById("b").InnerHtml = "<a href=new>three</a>";
        page.Document.GetElementById("b").RemoveAttribute("id");
        page.Document.QuerySelector("p").SetAttribute("title", "u");

        Assert.Equal(("<p>one</p>", "three", "u"), (first.Get(), second.Text(), title.Get()));
        Assert.EndsWith("/new", Assert.Single(page.FollowLinks("a")).Url);
    }

    [Fact]
    public void A_change_outlasts_the_callback()
    {
        var page = Pages.Html("<p>one</p><p>two</p>");
        page.Document.QuerySelector("p").Remove();

        page.Unload();

        Assert.Equal(["two"], page.Css("p").Texts());
    }
}
