using System.Text.RegularExpressions;

namespace SpiderHost.Tests.Articles;

/// <summary>Scores Article() on the public set, by the method in docs/standards.md.</summary>
public class PublicArticleTests(ITestOutputHelper output)
{
    [Fact]
    public void Bodies_match_the_labels_of_the_article_extraction_benchmark()
    {
        var pages = Read("scrapinghub/");

        Assert.Equal(77, pages.Count);
        Assert.InRange(Report("F1", pages, F1), 0.965, 1);
    }

    [Fact]
    public void Bodies_titles_and_dates_match_the_labels_of_wcxb()
    {
        var pages = Read("Murrough-Foley/");

        Assert.Equal(24, pages.Count);
        Assert.InRange(Report("F1", pages, F1), 0.93, 1);
        Assert.InRange(Report("Titles", pages, some => some.Average(page => HasTitle(page) ? 1 : 0)), 0.9, 1);
        Assert.InRange(Report("Dates", pages, some => some.Average(page => HasDate(page) ? 1 : 0)), 0.88, 1);
    }

    private static List<Result> Read(string source) =>
        [
            .. LabelledArticle
                .ReadAll()
                .Where(label => label.Source.StartsWith(source, StringComparison.Ordinal))
                .Select(label => new Result(
                    label,
                    Pages.Of(label.ReadPage(), $"text/html; charset={label.Encoding}", label.Url).Article()
                )),
        ];

    private static bool HasTitle(Result page) =>
        Words(page.Label.Title).SequenceEqual(Words(page.Found?.Title), StringComparer.OrdinalIgnoreCase);

    private static bool HasDate(Result page) => page.Found?.Date?[..10] == page.Label.Date;

    private static double F1(List<Result> pages)
    {
        var counts = pages.ConvertAll(page =>
        {
            var (found, wanted) = (Runs(page.Found?.Text), Runs(page.Label.Body));
            double shared = found.Sum(run => Math.Min(run.Value, wanted.GetValueOrDefault(run.Key)));
            return (Shared: shared, Found: found.Values.Sum(), Wanted: wanted.Values.Sum());
        });
        var precision = counts.Where(page => page.Found > 0).Average(page => page.Shared / page.Found);
        var recall = counts.Average(page => page.Shared / page.Wanted);
        return 2 * precision * recall / (precision + recall);
    }

    private static Dictionary<string, int> Runs(string? text)
    {
        var words = Words(text);
        return words
            .SkipLast(3)
            .Select((_, at) => string.Join(' ', words[at..(at + 4)]))
            .CountBy(run => run)
            .ToDictionary();
    }

    private static string[] Words(string? text) =>
        [.. Regex.Matches(text ?? "", @"[\p{L}\p{N}_]+").Select(word => word.Value)];

    private double Report(string name, List<Result> pages, Func<List<Result>, double> score)
    {
        var (tuned, heldOut) = (
            pages.FindAll(page => !page.Label.IsHeldOut),
            pages.FindAll(page => page.Label.IsHeldOut)
        );
        output.WriteLine($"{name}: all {score(pages):F3}, tuned {score(tuned):F3}, held out {score(heldOut):F3}");
        return score(pages);
    }

    private sealed record Result(LabelledArticle Label, Article? Found);
}
