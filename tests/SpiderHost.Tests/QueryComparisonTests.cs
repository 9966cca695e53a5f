using System.Xml.XPath;
using AngleSharp.Css.Parser;
using AngleSharp.Dom;
using SpiderHost.Selectors;

namespace SpiderHost.Tests;

/// <summary>Holds generated CSS to AngleSharp's answers, and generated XPath to System.Xml's.</summary>
public class QueryComparisonTests
{
    private const string Html = """
        <div id=x class="a  b" lang=en-GB><h2 title="T t">1</h2><p class=a>2<a rel=NEXT href="/a?b&amp;c">x y</a></p>
        <!--c--><p></p><h2 title="">3.5</h2><p class="B a-b">-4<a>2</a><a id=y class=b> </a></p>
        <div><p><!--d--></p><div class=a><a href=/b>x</a></div></div></div><p>1</p><input checked type=checkbox>
        """;

    private static readonly string[] SimpleCss =
    [
        .. (
            ".a .b .B .\\61 #x #X [rel] [rel=next] [title=t] [title=''] [title~=t] [title^=''] [class|=a] [class*=a] "
            + "[class$=b] [href^='/a?b&'] [lang|=EN] [title!=''] :first-child :last-child :only-child :first-of-type "
            + ":last-of-type :only-of-type :empty :root :checked :link :nth-child(2) :nth-child(odd) :nth-child(-n+2) "
            + ":nth-last-child(2n) :nth-of-type(2) :nth-last-of-type(1) :contains(x) :FIRST-CHILD"
        ).Split(' '),
        "[title='t t' i]",
        "[rel='next' s]",
        ":contains('x y')",
        ":nth-child(2 of p)",
        ":nth-last-child(1 of .a, h2)",
    ];

    private static readonly string[] Axes =
    [
        .. (
            "child descendant descendant-or-self parent ancestor ancestor-or-self self following-sibling "
            + "preceding-sibling following preceding"
        ).Split(' '),
    ];

    // Each N stands for a path, and each V for any value. Adding 0 avoids -0, which System.Xml writes with its sign.
    private static readonly string[] Values =
    [
        .. (
            "N N N N 1 2 1.5 'x' '' '2' . @class count(N) sum(N) name(N) local-name() string(V) number(V) not(V) "
            + "boolean(V) concat(V,V) contains(V,V) starts-with(V,V) substring-before(V,V) substring-after(V,V) "
            + "string-length() normalize-space(V) translate(V,'x2-','yz') floor(V) true() (-(V)+0) "
            + "(ceiling(V)+0) (round(V)+0) ((V)*(V)+0) "
            + "substring('12345',V) substring('12345',2,V) (V=V) (V!=V) (V<V) (V>=V) (V)+(V) (N|N) (N)[2]"
        ).Split(' '),
        "(V or V)",
        "(V and V)",
        "(V div 2)",
        "(V mod 2)",
        "1 - (V)",
        "id('y x')",
        "(preceding::p[V = V] | preceding::text() | preceding::h2)[last()]",
        "following-sibling::*[not(V)] | following-sibling::p[V]",
    ];

    private static readonly string[] Conditions =
    [
        .. "1 1 2 0 1.5 last() last()-1".Split(' '),
        .. "position()<3 position()>1 position()<=last()-1 position()>=2 position()!=2".Split(' '),
        "position() mod 2 = 0",
        "position() < 3 and V",
        "position() = 1 or position() = 6",
        "6 > position()",
        ". != $text",
        "$text = N",
        "position() > 1 and position() <= 3",
        "position() < 3 and position() = last()",
        "//node() = V",
        ". = preceding::node()",
        "N",
        "not(N)",
        "boolean(V)",
        "N = V",
    ];

    private readonly Random _random = new(20_261_224);

    [Fact]
    public void CSS_gives_what_AngleSharp_gives()
    {
        var (page, document) = (Pages.Html(Html), Pages.Html(Html).Document);
        var nodes = document.GetDescendantsAndSelf().ToList();
        var found = 0;
        for (var done = 0; done < 5000; done++)
        {
            var query = Css(depth: 2, within: "");
            var expected = document.QuerySelectorAll(query).Select(element => nodes.IndexOf(element)).ToList();

            Assert.Equal(
                (query, string.Join(' ', expected)),
                (query, string.Join(' ', page.Css(query).Select(match => match.Node)))
            );
            found += Math.Sign(expected.Count);
        }

        Assert.InRange(found, 1000, 4999);
    }

    [Fact]
    public void XPath_gives_what_System_Xml_gives()
    {
        var page = Pages.Html(Html);
        var starts = page.XPath("/ | //node()");
        for (var done = 0; done < 5000; done++)
        {
            var query = done % 2 == 0 ? Path(depth: 2) : Fill(Pick(Values), depth: 2);

            // A second start meets what the first has left in the cache.
            foreach (var start in new[] { starts[_random.Next(starts.Count)], starts[_random.Next(starts.Count)] })
            {
                var reference = new TreeNavigator(page.Tree, new Place(start.Node), _ => true).Evaluate(
                    query.Replace("$text", "'x'")
                );
                var actual = start
                    .XPath(query, new { text = "x" })
                    .Select(match => match is NodeSelector ? $"{new Place(match.Node, match.Attribute)}" : match.Get());

                Assert.True(Describe(reference).Order().SequenceEqual(actual.Order()), $"{query} from {start.Node}");
            }
        }
    }

    [Theory]
    [InlineData("p")]
    [InlineData(".a > a")]
    [InlineData("h2:not(:scope) ~ p")]
    [InlineData(":not(:scope + *)")]
    public void Later_siblings_on_a_long_page_are_those_that_AngleSharp_gives(string rest)
    {
        var html = string.Concat(Enumerable.Repeat("<h2>1</h2>x<p class=a><a>2</a></p><p>3</p>", 20));
        var (page, body) = (Pages.Html(html), Pages.Html(html).Document.Body);
        var nodes = body.Owner.GetDescendantsAndSelf().ToList();
        var reference = new CssSelectorParser().ParseSelector($":scope ~ {rest}");
        foreach (var start in page.Css("body > *"))
        {
            var expected = body.QuerySelectorAll("*").Where(each => reference.Match(each, (IElement)nodes[start.Node]));
            Assert.Equal(
                expected.Select(each => nodes.IndexOf(each)),
                start.Css($"~ {rest}").Select(each => each.Node)
            );
        }
    }

    [Theory]
    [InlineData("h2:has(+ p, + ul)", "1|3.5")]
    [InlineData("p:has(> #y, > [rel])", "2x y|-42")]
    public void Each_selector_in_has_starts_from_the_element(string query, string expected) =>
        Assert.Equal(expected, string.Join('|', Pages.Html(Html).Css(query).Texts()));

    [Fact]
    public void A_second_predicate_counts_from_each_start() =>
        Assert.Equal(
            ["2x y", "-42", "1"],
            Pages.Html(Html).XPath("(//h2 | //body/div)/following-sibling::*[text()][1]").Texts()
        );

    private static IEnumerable<string> Describe(object value) =>
        value switch
        {
            XPathNodeIterator nodes => nodes.Cast<TreeNavigator>().Select(node => $"{node.Place}").Distinct(),
            bool truth => [truth ? "true" : "false"],
            0.0 => ["0"],
            _ => [FormattableString.Invariant($"{value:0.############################}")],
        };

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    // Neither :not() nor :has() may stand within itself.
    private string Css(int depth, string within)
    {
        var name = Pick("*", "*", "p", "a", "div", "h2");
        var compound = _random.Next(depth > 0 ? 8 : 4) switch
        {
            < 2 => name,
            < 4 => name + Pick(SimpleCss),
            4 when !within.Contains("not") => $"{name}:not({Css(depth - 1, within + "not")}{Pick("", ", .b")})",
            > 5 when !within.Contains("has") =>
                $"{name}:has({Pick("", "> ", "+ ", "~ ")}{Css(depth - 1, within + "has")})",
            _ => $"{name}:is({Css(depth - 1, within)}, h2)",
        };
        return _random.Next(3) == 0 ? compound + Pick(" ", " > ", " + ", " ~ ") + Css(depth, within) : compound;
    }

    private string Path(int depth)
    {
        var path = Pick("", "", "", "//", ".//", "../", "/");
        for (var steps = _random.Next(1, 4); steps > 0; steps--)
        {
            // From several starts, System.Xml miscounts the positions for a step's second predicate.
            var predicates = path.Length == 0 ? 3 : 1;
            path += $"{Pick(Axes)}::{Pick("*", "*", "p", "a", "div", "h2", "node()", "text()")}";
            while (predicates-- > 0 && _random.Next(5) < 2)
                path += $"[{Fill(Pick(Conditions), depth - 1)}]";

            path += steps > 1 ? Pick("/", "/", "//") : Pick("", "", "", "/@*", "/@class/..");
        }

        return path;
    }

    private string Fill(string pattern, int depth) =>
        string.Concat(
            pattern.Select(character =>
                character switch
                {
                    'N' => depth > 0 ? Path(depth) : Pick("a", "..", "@id", "text()", "following-sibling::p"),
                    'V' => depth > 0 ? Fill(Pick(Values), depth - 1) : Pick("1", "'x'", ".", "2.5", "a"),
                    _ => $"{character}",
                }
            )
        );
}
