using System.Diagnostics;
using System.Text;

namespace SpiderHost.Benchmarks;

/// <summary>Times Article() on real pages, and shows how its time grows with pages of awkward shapes.</summary>
internal static class ArticleBenchmark
{
    private const int Rounds = 20;
    private const string Paragraph =
        "<p>A sentence of some length, with <b>a word</b> in bold and <a href=/a>a link</a>.</p>";

    private static readonly (string Name, string Start, string Repeated)[] Shapes =
    [
        ("paragraphs", "<h1>A</h1>", Paragraph),
        ("deep nesting", string.Concat(Enumerable.Repeat("<div class=a><blockquote>", 100)), Paragraph),
        ("headings", "<title>A heading</title>", $"<h1>A heading</h1>{Paragraph}"),
        ("teasers", "<h1>A</h1>", $"<article><h2><a href=/b>B</a></h2>{Paragraph}</article>"),
        ("one paragraph", "<h1>A</h1><p>", "Some words, <b>more</b><i>*</i> <span class=author>and</span><br>"),
        (
            "table",
            $"<h1>A</h1>{Paragraph}{Paragraph}{Paragraph}{Paragraph}<table>",
            "<tr><td rowspan=0>a<td>1 May 2026"
        ),
    ];

    public static Task Run()
    {
        var pages = LabelledArticle.ReadAll().ConvertAll(label => (Label: label, Body: label.ReadPage()));
        var rounds = Enumerable
            .Range(0, Rounds)
            .Select(_ => pages.ConvertAll(page => Time(page.Body, page.Label.Url, page.Label.Encoding)))
            .ToList();
        var best = pages.Select((_, at) => rounds.Select(round => round[at]).MinBy(time => time.Article)).ToList();
        Console.WriteLine(
            $"{pages.Count} real pages: Article() median {Median(best.Select(time => time.Article)):F2} ms, "
                + $"slowest {best.Max(time => time.Article):F2} ms; "
                + $"Markdown median {Median(best.Select(time => time.Markdown)):F2} ms"
        );

        foreach (var (name, start, repeated) in Shapes)
        {
            double TimeOf(int count)
            {
                var body = Encoding.UTF8.GetBytes(start + string.Concat(Enumerable.Repeat(repeated, count)));
                return Enumerable.Range(0, 3).Select(_ => Time(body)).Min(time => time.Article + time.Markdown);
            }

            Console.WriteLine($"{name}: {TimeOf(5_000):F0} ms for 5,000 parts, {TimeOf(50_000):F0} ms for 50,000");
        }

        return Task.CompletedTask;
    }

    private static (double Article, double Markdown) Time(
        byte[] body,
        string url = "http://a.test/",
        string charset = "utf-8"
    )
    {
        var page = new Response(
            new Request(url),
            200,
            Headers.Empty.With("Content-Type", $"text/html; charset={charset}"),
            body
        );

        // The first query parses the page.
        page.Css("html");
        var clock = Stopwatch.StartNew();
        var article = page.Article();
        var found = clock.Elapsed;
        _ = article?.Markdown;
        return (found.TotalMilliseconds, (clock.Elapsed - found).TotalMilliseconds);
    }

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
