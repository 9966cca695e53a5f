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
    [InlineData("boolean(preceding::*/td) or boolean(preceding::*/th)", "true")]
    [InlineData("not(preceding::*/td = 'y')", "true")]
    [InlineData(". != preceding::*/*", "true")]
    [InlineData("boolean(following-sibling::*[position() mod 2 = 1]/td)", "true")]
    [InlineData("boolean(following-sibling::tr/following-sibling::tr) or true()", "true")]
    [InlineData("boolean(following::td[position() > 0][. != 'y'][1])", "true")]
    [InlineData("count(following::*[position() = 1 or 3 > position()])", "2")]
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
        AssertLinear(count =>
        {
            var rows = string.Concat(Enumerable.Repeat("<tr class=line><td>x", count));
            var lines = Pages.Html($"<h1>Title</h1><table><tr><th>Name{rows}<tr><td>last</table>").Css(".line");
            var (values, work) = Measure(() => lines.Select(Selectors.Query.Any(query)).Texts());
            Assert.Equal(Enumerable.Repeat(expected, count), values);
            return work;
        });
    }

    [Theory]
    [InlineData("following-sibling::x:end[1]")]
    [InlineData("following-sibling::*[. != $text][1]")]
    [InlineData("self::*[following::*[. != $text]]")]
    public void Namespaces_and_variables_do_not_make_a_query_walk_the_page(string query)
    {
        var namespaces = new Dictionary<string, string> { ["x"] = "urn:x" };
        AssertLinear(count =>
        {
            var rows = string.Concat(Enumerable.Repeat("<p>x</p>", count));
            var lines = Pages.Xml($"<all>{rows}<end xmlns='urn:x'/></all>").Css("p");
            var (found, work) = Measure(() =>
                lines.Select(line => line.XPath(query, new { text = "y" }, namespaces)).ToList()
            );
            Assert.All(found, matches => Assert.Single(matches));
            return work;
        });
    }

    [Fact]
    public void A_prefix_that_changes_its_meaning_changes_the_matches()
    {
        var page = Pages.Xml("<all><p xmlns='urn:a'>a</p><p xmlns='urn:b'>b</p></all>");
        var namespaces = new Dictionary<string, string>();
        foreach (var name in (string[])["a", "b", "a"])
        {
            namespaces["x"] = $"urn:{name}";
            Assert.Equal([name], page.XPath("//x:p", namespaces: namespaces).Texts());
        }
    }

    [Fact]
    public void Matches_that_are_not_read_are_not_made()
    {
        AssertLinear(count =>
        {
            var terms = Pages.Html(string.Concat(Enumerable.Range(0, count).Select(n => $"<dt>{n}<dd>{n}"))).Css("dt");
            var (values, work) = Measure(() =>
                terms.Select(term => term.XPath("following-sibling::dd/text()").Get()).ToList()
            );
            Assert.Equal(terms.Texts(), values);
            return work;
        });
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

    private static void AssertLinear(Func<int, long> workFor) => Assert.InRange(workFor(2000), 0, 6 * workFor(500));

    private static (T Result, long Work) Measure<T>(Func<T> run)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        return (run(), GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
