using SpiderHost.Selectors;

namespace SpiderHost.Tests;

public class QueryPropertyTests
{
    private static readonly Response Page = Pages.Html(
        "<div id=a class=b><p>x<a href=y>z</a></p><p></p><a></a></div><p><a class=b></a></p>"
    );

    [Fact]
    public void Any_text_is_a_query_or_a_QueryException() =>
        Texts.ForAll(
            [
                "a",
                "p",
                " ",
                ">",
                "+",
                ",",
                "::text",
                "::attr(",
                "(",
                ")",
                "[",
                "]",
                "'",
                "\\",
                "/",
                "//",
                ".",
                "@",
                "*",
                ":has(",
                ":not(",
                "|",
                "1",
                "=",
                "$",
                "id(",
                "re:test(",
                "xpath:",
                "css:",
            ],
            text =>
            {
                var error = Record.Exception(() =>
                    Query
                        .Any(text)
                        .Select(text.TrimStart().StartsWith('$') ? Pages.Of("[1]"u8.ToArray(), null).Root : Page.Root)
                );
                Assert.True(error is null or QueryException, $"{error}");
            }
        );

    [Fact]
    public void Combinators_give_what_AngleSharp_gives_on_its_own() =>
        Texts.ForAll(
            [" p", " a", " div", " *", " > a", " > p", " + p", " + a", " ~ *", ".b", "[href]", ":first-child", ", p"],
            text =>
                Assert.Equal(
                    Page.Document.QuerySelectorAll($"*{text}"),
                    Page.Css($"*{text}").Select(match => Page.Tree.Dom.Element(match.Node))
                ),
            count: 2000
        );
}
