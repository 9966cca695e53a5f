using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Cli.Commands;

internal sealed class JobsCommand : ProjectCommand
{
    private readonly Argument<string?> _job = JobArgument("Shows its statistics, fill rates and failures.");
    private readonly Option<bool> _failures = new("--failures")
    {
        Description = "Prints only the job's failures, all of them, as JSON Lines.",
    };
    private readonly Option<bool> _delete = new("--delete")
    {
        Description = "Deletes the job, with its items, if it has finished.",
    };
    private readonly Option<bool> _force = new("--force") { Description = "With --delete: also an unfinished job." };

    public JobsCommand(Terminal terminal)
        : base("jobs", "Lists the jobs, the latest last, or shows one.", "jobs books --failures", terminal) =>
        AddAll(_job, _failures, _delete, _force);

    public static Argument<string?> JobArgument(string use) =>
        new Argument<string?>("JOB")
        {
            Description = $"A job's name, folder or URL, or a spider's name for its latest job. {use}",
            Arity = ArgumentArity.ZeroOrOne,
        }.SuggestingJobs();

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        if (parsed.GetValue(_delete))
        {
            var name = parsed.GetValue(_job) ?? throw new UsageException("Name the job to delete.");
            return Delete(project.OpenJob(name, Terminal.Secrets), parsed.GetValue(_force));
        }
        if (parsed.GetValue(_job) is null && !parsed.GetValue(_failures))
        {
            var rows = JobList.All().Select(Row).ToList();
            Terminal.Print(
                rows.Count == 0
                    ? "There are no jobs yet."
                    : Columns.Of([
                        ["JOB", "SPIDER", "STARTED", "STATE", "ITEMS", "FAILED"],
                        .. rows,
                    ])
            );
            return ExitCode.Finished;
        }

        using var job = project.OpenJob(parsed.GetValue(_job), Terminal.Secrets);
        if (!parsed.GetValue(_failures))
            ShowDetails(job);
        foreach (var failure in job.Failures)
        {
            if (parsed.GetValue(_failures))
            {
                var line = new Item
                {
                    ["url"] = failure.Url,
                    ["kind"] = failure.Kind,
                    ["reason"] = failure.Message,
                    ["referrer"] = failure.Referrer,
                    ["reply"] = failure.Reply,
                };
                Terminal.Print(line.ToString());
            }
            else
            {
                var referrer = failure.Referrer is null ? "" : $"  (linked from {failure.Referrer})";
                var reply = failure.Reply is null ? "" : $"  \"{failure.Reply}\"";
                Terminal.Print($"failed  {failure.Url}  {failure.Message}{referrer}{reply}");
            }
        }
        return ExitCode.Finished;
    }

    private static string StateOf(JobView job)
    {
        if (job.IsRunning)
            return "running";
        if (!job.Record.IsFinished)
            return "unfinished";
        return job.Record.Problems is [_, ..] ? "finished, in doubt" : "finished";
    }

    private static string[] Row(string folder)
    {
        try
        {
            using var job = SqliteJobView.Open(folder);
            return
            [
                JobList.NameOf(folder),
                job.Record.Spider,
                $"{job.Record.Created.ToLocalTime():yyyy-MM-dd HH:mm}",
                StateOf(job),
                $"{job.Stats[StatKeys.Items] ?? 0}",
                $"{job.Stats[StatKeys.Failures] ?? 0}",
            ];
        }
        catch (UsageException)
        {
            return [JobList.NameOf(folder), "", "", "unreadable", "", ""];
        }
    }

    private ExitCode Delete(JobView job, bool isForced)
    {
        using (job)
        {
            if (job.IsRunning)
                throw new UsageException("The job is running. Stop it first.");
            if (!isForced && !job.Record.IsFinished)
                throw new UsageException("The job has not finished. To delete it all the same, add --force.");
            job.Delete();
            Terminal.WriteLine($"Deleted {JobList.NameOf(job.Location)}");
            return ExitCode.Finished;
        }
    }

    private void ShowDetails(JobView job)
    {
        var arguments = job.Record.Arguments.Select(pair =>
            $"-a {pair.Key}={Secrets.ShowArgument(pair.Key, pair.Value)}"
        );
        List<string[]> rows =
        [
            ["job", JobList.NameOf(job.Location)],
            ["spider", string.Join(' ', arguments.Prepend(job.Record.Spider))],
            ["state", StateOf(job)],
            ["queued", $"{job.Queued}"],
            .. (job.Record.Problems ?? []).Select(problem => new[] { "not to trust", problem }),
            .. job.Stats.Select(statistic => new[] { statistic.Key, PlainValue.ToText(statistic.Value) }),
            .. job.FillRates.Select(rate => new[] { $"fill_rate/{rate.Field}", rate.Percent }),
        ];
        Terminal.Print(Columns.Of(rows));
    }
}
