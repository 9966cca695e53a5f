using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class ResumeCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string?> _job = JobsCommand.JobArgument("The latest by default.");
    private readonly Option<bool> _failed = new("--failed")
    {
        Description = "Also tries the failed requests again, even in a finished job.",
    };

    public ResumeCommand(Terminal terminal)
        : base(
            "resume",
            "Goes on with a job, with its arguments, settings and outputs. "
                + "-s adds settings; -o and -O replace the outputs.",
            "resume --failed",
            terminal
        ) =>
        AddAll(
            _job,
            _failed,
            _common.Settings,
            _common.Append,
            _common.Replace,
            _common.Stats,
            _common.NoReload,
            _common.LogFile,
            _common.LogLevel,
            _common.LogJson
        );

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        RunOptions order;
        using (var job = project.OpenJob(parsed.GetValue(_job), Terminal.Secrets))
            order = RunOptions.Of(job);
        var given = project.ReadSettings(_common.ReadSettings(parsed));
        if (
            order.Withheld.FirstOrDefault(name =>
                !given
                    .AboveSpider.Concat(given.BelowSpider)
                    .Any(each => SettingsBinder.Find(each.Name) == SettingsBinder.Find(name))
            ) is
            { } absent
        )
            throw new UsageException(
                $"The job's {absent} held a credential, which was not stored. Give it again: -s {absent}=..."
            );
        order = order with
        {
            SpidersFolder =
                project.HasOwnSpidersPath || !Directory.Exists(order.SpidersFolder)
                    ? project.SpidersPath
                    : order.SpidersFolder,

            // The URL as it was given may hold a password, which the job's own name does not.
            JobFolder = JobRecord.IsShared(order.JobFolder) ? parsed.GetValue(_job)! : order.JobFolder,
            Settings = [.. order.Settings, .. _common.ReadSettings(parsed)],
            Outputs = _common.ReadOutputs(parsed) is [_, ..] outputs ? outputs : order.Outputs,
            StatsFile = parsed.GetValue(_common.Stats) ?? order.StatsFile,
            Reloads = order.Reloads && !parsed.GetValue(_common.NoReload),
            RetriesFailures = parsed.GetValue(_failed),
        };
        using var interruption = new Interruption();
        return await new RunSequence(new Project(order.SpidersFolder, Terminal.Log), Terminal).Run(
            [order],
            interruption.Token
        );
    }
}
