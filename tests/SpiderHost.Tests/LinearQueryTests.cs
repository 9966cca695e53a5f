namespace SpiderHost.Tests;

/// <summary>
/// A query that is asked of each line must not walk the page each time. Work is measured by what is allocated, which
/// does not depend on how busy the machine is.
/// </summary>
public class LinearQueryTests
{
    [Theory]
    [InlineData("following-sibling::tr[td = 'last'][1]", "last")]
    [InlineData("preceding-sibling::tr[th = 'Name'][1]", "Name")]
    [InlineData("(preceding-sibling::tr)[1]", "Name")]
    [InlineData("preceding::*[. = 'Name'][1]", "Name")]
    [InlineData("following::td[last()]", "last")]
    [InlineData("//*[. = 'Title']", "Title")]
    [InlineData("concat(//*[. = 'Title'], substring(., 9))", "Title")]
    [InlineData("ancestor::table//th[1]", "Name")]
    [InlineData("ancestor::*[tr/td = 'last'][1]/tr[1]", "Name")]
    [InlineData("../tr[last()]", "last")]
    [InlineData("(following::th | following::td | following::tr)[last()]", "last")]
    [InlineData("preceding-sibling::tr/*[. = 'Name']", "Name")]
    [InlineData("following::tr//*[. = 'last']", "last")]
    [InlineData("string(following-sibling::tr/td/text()) != ''", "true")]
    [InlineData("following-sibling::*[position() = 1 and td = 'last'] or true()", "true")]
    [InlineData("not(concat(., 'y') = //td) and not(preceding::tr = 'y')", "true")]
    [InlineData("~ tr:contains(last)", "last")]
    [InlineData("count(preceding-sibling::tr) > 0", "true")]
    [InlineData("tr:nth-child(n+2):nth-last-of-type(n+2) td", "x")]
    [InlineData("tr:has(~ :contains(last)):is(:contains(Name) ~ *)", "x")]
    public void Four_times_the_lines_take_about_four_times_the_work(string query, string expected)
    {
        long Work(int count)
        {
            var rows = string.Concat(Enumerable.Repeat("<tr class=line><td>x", count));
            var lines = Pages.Html($"<h1>Title</h1><table><tr><th>Name{rows}<tr><td>last</table>").Css(".line");
            var before = GC.GetAllocatedBytesForCurrentThread();
            var values = lines.Select(Selectors.Query.Any(query)).Texts();
            var work = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal(Enumerable.Repeat(expected, count), values);
            return work;
        }

        Assert.InRange(Work(2000), 0, 6 * Work(500));
    }

    [Fact]
    public void Matches_that_are_not_read_are_not_made()
    {
        static long Work(int count)
        {
            var terms = Pages.Html(string.Concat(Enumerable.Range(0, count).Select(n => $"<dt>{n}<dd>{n}"))).Css("dt");
            var before = GC.GetAllocatedBytesForCurrentThread();
            var values = terms.Select(term => term.XPath("following-sibling::dd/text()").Get()).ToList();
            var work = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal(terms.Texts(), values);
            return work;
        }

        Assert.InRange(Work(2000), 0, 6 * Work(500));
    }

    [Fact]
    public void A_match_is_the_same_object_each_time_and_outlasts_a_change_of_the_DOM()
    {
        var page = Pages.Html("<p>1<p>2<p>3");
        var matches = page.XPath("//p");
        page.Document.QuerySelector("p").Remove();
        Assert.Equal("2", page.Css("p").Text());

        Assert.Same(matches[2], matches.ToArray()[2]);
        Assert.Equal(["1", "2", "3"], matches.Texts());
        Assert.Throws<ArgumentOutOfRangeException>(() => matches[3]);
    }
}
