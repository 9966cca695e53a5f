using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Checks;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Sites;

namespace SpiderHost.Cli.Repairing;

/// <summary>What is known of the time when a spider worked: some pages, or failing that, a job's items.</summary>
/// <param name="Origin">Where that comes from, in words.</param>
/// <param name="Date">When it was.</param>
/// <param name="Options">The arguments and settings that the spider ran with.</param>
internal sealed record Baseline(string Origin, DateTimeOffset Date, RunOptions Options)
{
    private const int MaxItems = 20_000;

    public IReadOnlyList<Response> Pages { get; init; } = [];

    public IReadOnlyDictionary<string, QuerySource> Queries { get; init; } = new Dictionary<string, QuerySource>();

    public List<Item>? Items { get; init; }

    /// <summary>A trusted job's pages, else a recorded check's, else the last good job's items.</summary>
    public static async Task<Baseline> Find(
        SpiderFile spider,
        IReadOnlyDictionary<string, string> arguments,
        Project project,
        Terminal terminal
    )
    {
        var jobs = JobList.Of(spider.Name);
        return FromEvidence(spider, arguments, jobs, terminal.Secrets)
            ?? await FromCheck(spider, project, terminal)
            ?? FromItems(arguments, jobs)
            ?? throw new UsageException(
                $"Nothing shows what '{spider.Name}' read when it worked: it has no pages kept by a trusted job, "
                    + "no recorded check that it can run on, "
                    + "and no good job with items. To write its queries afresh, run: spiderhost suggest URL"
            );
    }

    private static Baseline? FromEvidence(
        SpiderFile spider,
        IReadOnlyDictionary<string, string> arguments,
        List<(string Folder, JobRecord Record)> jobs,
        Secrets secrets
    )
    {
        string FileOf((string Folder, JobRecord Record) job) =>
            Path.GetFullPath(
                Evidence.FileBeside(
                    Project.HistoryFile(
                        spider.Name,
                        job.Record.Arguments,
                        RunOptions.Of(job.Record, job.Folder).DemoPort
                    )
                )
            );
        var folder = Path.GetDirectoryName(Path.GetFullPath(Project.HistoryFile(spider.Name, arguments, null)))!;
        var all = Directory.Exists(folder)
            ? Directory.GetFiles(folder, $"*{Evidence.Extension}").OrderByDescending(File.GetLastWriteTimeUtc).ToList()
            : [];
        // The user most likely means the job that ran last, since that is the one that failed.
        var meant = jobs.Where(job => Has(job.Record, arguments))
            .Select(FileOf)
            .Reverse()
            .Prepend(Path.GetFullPath(Evidence.FileBeside(Project.HistoryFile(spider.Name, arguments, null))));
        if (
            (meant.Skip(arguments.Count == 0 ? 1 : 0).FirstOrDefault(all.Contains) ?? all.FirstOrDefault())
            is not { } file
        )
            return null;
        var evidence = Evidence.Read(file, secrets);
        // A job has the arguments that the evidence hides, and the settings that were used last.
        var (location, record) = jobs.LastOrDefault(job => FileOf(job) == file, ("", evidence.Job));
        var options = RunOptions.Of(record, location);
        return new(
            "the pages kept by the last trusted job",
            evidence.Pages.Max(page => page.DownloadedAt) ?? evidence.Job.Created,
            options
        )
        {
            Pages = evidence.Pages,
            Queries = evidence.Queries,
        };
    }

    // A recording does not say which callback each page was for, so it is replayed, and that crawl's evidence is taken.
    private static async Task<Baseline?> FromCheck(SpiderFile spider, Project project, Terminal terminal)
    {
        if (project.CheckFolder(spider) is var folder && !RecordedCheck.Exists(folder))
            return null;
        var (check, scratch) = (RecordedCheck.Read(folder), Directory.CreateTempSubdirectory("spiderhost-"));
        try
        {
            var history = Path.Combine(scratch.FullName, "history.json");
            await check.Replay(
                project.Spiders.Load(spider),
                project.ReadSettings([]),
                Serilog.Core.Logger.None,
                history
            );
            if (!File.Exists(Evidence.FileBeside(history)))
                return null;
            var pages = Evidence.Read(Evidence.FileBeside(history), terminal.Secrets).Pages;
            var date = pages.Max(page => page.DownloadedAt) ?? Directory.GetLastWriteTimeUtc(folder);
            return new(
                "the recorded check",
                date,
                new(spider.Name, project.SpidersPath, "") { Arguments = check.Arguments }
            )
            {
                Pages = pages,
            };
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static Baseline? FromItems(
        IReadOnlyDictionary<string, string> arguments,
        List<(string Folder, JobRecord Record)> jobs
    )
    {
        foreach (
            var (folder, record) in jobs.Where(job => job.Record.Problems is [])
                .OrderBy(job => Has(job.Record, arguments))
                .Reverse()
        )
        {
            using var job = SqliteJobView.Open(folder);
            List<Item> items =
            [
                .. new ItemSource(job.ReadItems, OutputTarget.Default, new Settings())
                    .Items(0, job.LastItemId)
                    .Take(MaxItems),
            ];
            if (items.Count > 0)
                return new("the last good job's items", record.Created, RunOptions.Of(job)) { Items = items };
        }
        return null;
    }

    private static bool Has(JobRecord job, IReadOnlyDictionary<string, string> arguments) =>
        arguments.All(given => job.Arguments.GetValueOrDefault(given.Key) == given.Value);
}
