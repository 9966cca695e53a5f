using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Repairing;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Serving;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;

namespace SpiderHost.Cli.Commands;

/// <summary>The process that the server starts to write or repair a spider.</summary>
internal sealed class ServeTaskCommand : ProjectCommand
{
    public ServeTaskCommand(Terminal terminal)
        : base(AuthoringTask.Command, "Runs a task for 'spiderhost serve'.", AuthoringTask.Command, terminal) =>
        Hidden = true;

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        // What a script prints must not land in the answer.
        var output = Console.Out;
        Console.SetOut(Console.Error);
        Terminal.UsesLogFile = false;
        var answer = await Answer(project);
        Console.SetOut(output);
        Terminal.Print(JsonSerializer.Serialize(answer, ServerJson.Unescaped));
        return ExitCode.Finished;
    }

    private static string FingerprintOf(RepairReport report) =>
        Hash.Key(
            string.Join('\n', report.Applicable.Select(each => $"{each.Query.Key} {each.Query.Source} {each.Proposal}"))
        );

    private async Task<object> Answer(Project project)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<AuthoringTask>(
                Console.OpenStandardInput(),
                ServerJson.Options
            ) switch
            {
                DraftSpider draft => await new WebDrafting(project, Terminal).Infer(draft),
                SaveSpider save => new WebDrafting(project, Terminal).Save(save),
                RepairSpider repair => await Repair(repair, project),
                _ => throw new UsageException("The task is empty."),
            };
        }
        catch (Exception error)
            when (error
                    is UsageException
                        or QueryException
                        or JsonException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            return new { error = error.Message };
        }
    }

    // The pages are read afresh to apply a repair, so the proposals are checked against those that the user saw.
    private async Task<object> Repair(RepairSpider task, Project project)
    {
        var settings = task
            .Settings.Where(each => SettingsBinder.Find(each.Key) is not null)
            .Select(each => new SettingValue(each.Key, each.Value, "the job"));
        var repair = new SpiderRepair(project, Terminal, task.Arguments, [.. settings])
        {
            FileAccessPolicy = task.DataFolders is null
                ? null
                : new FileAccessPolicy(task.DataFolders, task.Arguments.Values),
        };
        var report = await repair.Run(task.Spider, shouldApply: found => FingerprintOf(found) == task.Approved);
        return new { report = JsonNode.Parse(report.ToJson().ToString()), fingerprint = FingerprintOf(report) };
    }
}
