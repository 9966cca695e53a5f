using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Cli.Commands;

/// <summary>The process that the server starts for a job.</summary>
internal sealed class ServeJobCommand : ProjectCommand
{
    public ServeJobCommand(Terminal terminal)
        : base(JobStartInfo.Command, "Runs a job for 'spiderhost serve'.", JobStartInfo.Command, terminal) =>
        Hidden = true;

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        using var interruption = new Interruption();
        var server = new StreamReader(Console.OpenStandardInput());
        if (server.ReadLine() is not ['{', ..] line)
            return ExitCode.Interrupted;
        new Thread(() => StopOnRequest(server, interruption)) { IsBackground = true }.Start();
        Console.SetIn(TextReader.Null);
        Terminal.UsesLogFile = false;

        var start = JsonSerializer.Deserialize<JobStartInfo>(line, ServerJson.Options)!;
        var (job, spiders, folder, dataFolders) = start;
        if (job.AcceptsFillRates)
            job.Settings[nameof(Settings.MaxFillRateDrop)] = "1";
        foreach (var name in job.Settings.Keys.Where(name => SettingsBinder.Find(name) is null))
            Terminal.Log.Warning("The setting {Name} is ignored. {Reason}", name, SettingsBinder.Unknown(name));
        var options = new RunOptions("", spiders, "")
        {
            Arguments = job.Arguments,
            Settings =
            [
                .. job
                    .Settings.Where(each => SettingsBinder.Find(each.Key) is not null)
                    .Select(each => new SettingValue(each.Key, each.Value, "-s")),
            ],
            Outputs = job.Outputs.ConvertAll(target => OutputTarget.Parse(target, job.ReplacesOutputs)),
            RetriesFailures = job.RetriesFailures,
            RereadsIncomplete = job.RereadsIncomplete,
            Reloads = start.Reloads,
            IsServed = true,
            ServerProject = job.Project == ServerJob.DefaultProject ? null : job.Project,
            FileAccessPolicy = dataFolders is null ? null : new FileAccessPolicy(dataFolders, job.Arguments.Values),
        };
        project = new Project(spiders, Terminal.Log);
        return await new RunSequence(project, Terminal).Run(
            RunOptions.Within(folder, new Groups(project).Expand(job.Spider, options)),
            interruption.Token
        );
    }

    // The input also ends when the server dies. No one is then left to kill a hung script, so the process kills itself.
    private static void StopOnRequest(StreamReader server, Interruption interruption)
    {
        server.ReadLine();
        interruption.Request();
        Thread.Sleep(JobStartInfo.StopTimeout + TimeSpan.FromSeconds(1));
        Process.GetCurrentProcess().Kill();
    }
}
