using System.CommandLine;
using SpiderHost.Cli.Projects;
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

    private readonly Option<bool> _incomplete = new("--incomplete")
    {
        Description = "Also reads again the pages on which a field found nothing, even in a finished job.",
    };

    public ResumeCommand(Terminal terminal)
        : base(
            "resume",
            "Continues a job, with its arguments, settings and outputs. "
                + "-s adds settings; -o and -O replace the outputs.",
            "resume --failed",
            terminal
        )
    {
        AddAll(
            _job,
            _failed,
            _incomplete,
            _common.Settings,
            _common.Append,
            _common.Replace,
            _common.Stats,
            _common.NoReload
        );
        AddAll(_common.LogFile, _common.LogLevel, _common.LogJson);
    }

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        RunOptions options;
        using (var job = project.OpenJob(parsed.GetValue(_job), Terminal.Secrets))
            options = RunOptions.Of(job);
        if (parsed.GetValue(_incomplete) && JobRecord.IsShared(options.JobFolder))
            throw new UsageException(
                "A job in Redis does not remember its incomplete pages. Run the spider again, as a new job."
            );

        var given = project.ReadSettings(_common.ReadSettings(parsed));
        var givenSettings = given.AboveSpider.Concat(given.BelowSpider).Select(each => SettingsBinder.Find(each.Name));
        if (
            options.UnstoredSettings.FirstOrDefault(name => !givenSettings.Contains(SettingsBinder.Find(name))) is
            { } absent
        )
            throw new UsageException(
                $"The job's {absent} held a credential, which was not stored. Give it again: -s {absent}=..."
            );
        options = options with
        {
            SpidersFolder =
                project.HasOwnSpidersPath || !Directory.Exists(options.SpidersFolder)
                    ? project.SpidersPath
                    : options.SpidersFolder,

            // The URL as it was given may hold a password, which the job's own name does not.
            JobFolder = JobRecord.IsShared(options.JobFolder) ? parsed.GetValue(_job)! : options.JobFolder,
            Settings = [.. options.Settings, .. _common.ReadSettings(parsed)],
            Outputs = _common.ReadOutputs(parsed) is [_, ..] outputs ? outputs : options.Outputs,
            StatsFile = parsed.GetValue(_common.Stats) ?? options.StatsFile,
            Reloads = options.Reloads && !parsed.GetValue(_common.NoReload),
            RetriesFailures = parsed.GetValue(_failed),
            RereadsIncomplete = parsed.GetValue(_incomplete),
        };
        using var interruption = new Interruption();
        return await new RunSequence(new Project(options.SpidersFolder, Terminal.Log), Terminal).Run(
            [options],
            interruption.Token
        );
    }
}
