using System.Text.RegularExpressions;

namespace SpiderHost.Server.Web.Views;

/// <summary>A field whose fill rate fell, as one of the problems that a job has stored describes it.</summary>
/// <param name="Field">The field's name.</param>
/// <param name="Was">Its rate in the last good job, such as 100%.</param>
/// <param name="Description">The problem's own text.</param>
internal sealed partial record FillRateDrop(string Field, string Was, string Description)
{
    public static List<FillRateDrop> In(IEnumerable<string> problems) =>
        [
            .. problems
                .Select(problem => Drop().Match(problem))
                .Where(drop => drop.Success)
                .Select(drop => new FillRateDrop(drop.Groups["field"].Value, drop.Groups["was"].Value, drop.Value)),
        ];

    /// <summary>Whether a problem is a drop, or the heading or the advice that a run puts around its drops.</summary>
    public static bool IsAbout(string problem) =>
        Drop().IsMatch(problem)
        || problem.StartsWith("fill rates fell", StringComparison.Ordinal)
        || problem.StartsWith("if the site has changed", StringComparison.Ordinal);

    [GeneratedRegex(@"^(?<field>.*?): (?<was>\d+%) then, .*", RegexOptions.Singleline)]
    private static partial Regex Drop();
}
