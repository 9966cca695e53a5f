using System.Text.RegularExpressions;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web.Views;

/// <summary>One cause of a job's trouble, with the buttons that deal with it.</summary>
/// <param name="Title">The cause.</param>
/// <param name="Details">What the job noted about it.</param>
/// <param name="Actions">The names of the buttons, which the dashboard knows.</param>
internal sealed partial record Banner(string Title, List<string> Details, List<string> Actions)
{
    private const int LogLinesShown = 6;

    /// <summary>
    /// A job stores its problems as sentences for a terminal, often several for one cause. This groups them, and puts
    /// buttons in the place of their advice.
    /// </summary>
    public static List<Banner> For(ServerJob job, IReadOnlyList<string> problems, string logTail)
    {
        if (job.State != JobState.Finished)
            return [];
        if (job.Outcome == Outcome.NotStarted)
            return [new("The job could not start", LastLines(logTail), ["edit"])];
        if (job.Outcome == Outcome.Crashed)
            return [new("The job's process crashed", LastLines(logTail), ["resume"])];

        List<Banner> banners = [];
        var rest = problems.Where(problem => !FillRateDrop.IsAbout(problem)).ToList();
        void Group(string title, Regex kind)
        {
            if (rest.FindAll(kind.IsMatch) is [_, ..] found)
                banners.Add(new(title, found.ConvertAll(ForWeb), [job.Totals.Errors > 0 ? "retry" : "resume"]));
            rest.RemoveAll(kind.IsMatch);
        }

        Group("Pages could not be downloaded", DownloadProblem());
        Group("The spider's code failed", ScriptProblem());
        if (job.Totals.Items == 0 && logTail.Contains("(try -s Render=", StringComparison.Ordinal))
            banners.Add(new("The pages may need a browser", ["They have scripts, and no query matched."], ["render"]));

        // Empty fields and too few items follow from any cause above, so they get a banner only when there is none.
        if (FillRateDrop.In(problems) is [_, ..] drops)
        {
            if (banners.Count == 0)
                banners.Add(new("Fill rates fell since the last good job", [], []));
            banners[0].Details.AddRange(drops.Select(drop => drop.Description));
            banners[0].Actions.AddRange(["repair", "accept"]);
        }
        if (banners.Count > 0 && rest.Find(problem => problem.Contains("MinItemCount")) is { } tooFew)
        {
            banners[0].Details.Add(ForWeb(tooFew));
            rest.Remove(tooFew);
        }
        if (rest.Count > 0)
            banners.Add(new("The job's data is not to be trusted", rest.ConvertAll(ForWeb), []));
        return banners;
    }

    private static List<string> LastLines(string log) =>
        [.. log.Split('\n', StringSplitOptions.RemoveEmptyEntries).TakeLast(LogLinesShown).Select(InFormsTerms)];

    // A host's or a file's name at the start keeps its case.
    private static string ForWeb(string problem) =>
        InFormsTerms(
            problem is [>= 'a' and <= 'z', ..] && problem.Split(' ')[0].All(char.IsLetter)
                ? char.ToUpperInvariant(problem[0]) + problem[1..]
                : problem
        );

    private static string InFormsTerms(string text) =>
        CommandLineOption().Replace(text, option => option.Value == "-s " ? "the setting " : "the argument ");

    [GeneratedRegex(
        @"^(no start page was fetched|\S+ stopped serving pages|\d+ of \d+ (requests failed|listings were cut))"
    )]
    private static partial Regex DownloadProblem();

    [GeneratedRegex("^the (script (failed|threw)|start requests threw|process died)")]
    private static partial Regex ScriptProblem();

    [GeneratedRegex(@"(?<=[\s(])-[sa] (?=\w+=)")]
    private static partial Regex CommandLineOption();
}
