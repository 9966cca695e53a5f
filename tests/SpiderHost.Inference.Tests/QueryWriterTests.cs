using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Tests;

/// <summary>The wanted elements are marked with an attribute x, which the writer does not use.</summary>
public class QueryWriterTests
{
    [Theory]
    [InlineData("<p class='mt-2 price' x>1<p class=mt-2>2", "p.price")]
    [InlineData("<b class=css-1q2w3e itemprop=price x>1</b><b>2</b>", "b[itemprop=price]")]
    [InlineData("<i class=Card_title__a1B2c x>1</i><i>2</i>", "i[class*=Card_title]")]
    [InlineData("<ul id=menu><li>a</ul><ul id=results><li x>b<li x>c</ul>", "#results li")]
    [InlineData("<p class=job x>a<p class='job advert'>b<p class=job x>c", "p.job:not(.advert)")]
    [InlineData("<p id=post-17 x>a<p id=post-4 x>b<p>c", "p[id^=post-]")]
    [InlineData("<p>a<h2 id=about>b</h2><p x>c<p>d", "#about + p")]
    [InlineData("<ul><li x><h3>a</h3><li>b<li x><h3>c</h3></ul>", "li:has(h3)")]
    [InlineData("<p class=sc-bdVaJa>a<p class=sc-gZMcBi x>b<p>c", "p:nth-child(2)")]
    [InlineData("<p class='a\"]{b}' x>a<p>b", "p:first-child")]
    public void It_prefers_what_will_last(string html, string expected)
    {
        var page = Pages.Of(html);

        Assert.Equal(expected, QueryWriter.Write(page, Marked(page.Root)));
    }

    [Fact]
    public void One_query_serves_every_line_and_matches_nothing_where_the_value_is_missing()
    {
        var page = Pages.Of(
            "<li><b class=price x>1</b><li><b class='price old'>3</b><b class=price x>2</b><li><b class='price "
                + "old'>4</b>"
        );

        var targets = page.Css("li").Select(line => new QueryTarget((NodeSelector)line, Marked(line))).ToList();

        Assert.Equal("b.price:not(.old)", QueryWriter.Write(targets));
    }

    [Fact]
    public void A_line_may_go_on_in_its_siblings()
    {
        var page = Pages.Of(Pages.Each(3, _ => "<dt>a</dt><dd><i>b</i><i class=by x>c</i></dd>"));

        var targets = page.Css("dt")
            .Select(line => new QueryTarget((NodeSelector)line, Marked(line.Css("+ dd")[0])))
            .ToList();

        Assert.Equal("+ dd i.by", QueryWriter.Write(targets));
    }

    [Fact]
    public void Any_one_element_of_a_generated_page_gets_a_query_that_matches_only_it()
    {
        var random = new Random(19);
        string[] names = ["div", "span", "section", "b"],
            classes = ["", "", "item", "row", "x1y2z3", "a:b"];
        string Tree(int depth) =>
            Pages.Each(depth == 0 ? 0 : random.Next(1, 4), _ =>
                names[random.Next(names.Length)] is var name
                    ? $"<{name} class='{classes[random.Next(classes.Length)]}'>{Tree(depth - 1)}</{name}>"
                    : ""
            );

        for (var round = 0; round < 100; round++)
        {
            var page = Pages.Of(Tree(5));
            var all = page.Css("body *");
            var wanted = all[random.Next(all.Count)].Node;

            Assert.Equal([wanted], page.Css(QueryWriter.Write(page, [wanted])).Select(match => match.Node));
        }
    }

    private static int[] Marked(Selector scope) => [.. scope.Css("[x]").Select(match => match.Node)];
}
