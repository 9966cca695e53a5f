using System.CommandLine;
using System.Net;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Cli.Serving;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Cli.Commands;

internal sealed class ServeCommand : ProjectCommand
{
    private readonly Option<int> _port = new("--port")
    {
        Description = "The port to listen on. 0 picks a free one.",
        HelpName = "N",
        DefaultValueFactory = _ => 6800,
    };
    private readonly Option<string> _bind = new("--bind")
    {
        Description =
            $"The address. Beyond loopback it needs {ServerOptions.UserVariable} and {ServerOptions.PasswordVariable}.",
        HelpName = "ADDRESS",
        DefaultValueFactory = _ => "127.0.0.1",
    };
    private readonly Option<int?> _maxJobs = new("--max-jobs")
    {
        Description = "How many jobs run at once (default: two for each core).",
        HelpName = "N",
    };
    private readonly Option<int?> _maxJobsPerSpider = new("--max-jobs-per-spider")
    {
        Description = "How many jobs of one spider run at once.",
        HelpName = "N",
    };

    private readonly Option<bool> _noReload = new("--no-reload")
    {
        Description = "Running jobs keep the code that they started with, whatever is saved later.",
    };

    public ServeCommand(Terminal terminal)
        : base(
            "serve",
            "Runs a server with a dashboard, schedules and Scrapyd's API.",
            "serve --port 6800",
            terminal
        ) => AddAll(_port, _bind, _maxJobs, _maxJobsPerSpider, _noReload);

    // Under `dotnet SpiderHost.Cli.dll` the process is dotnet itself.
    private static string[] Tool =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(ServeCommand).Assembly.Location]
            : [Environment.ProcessPath!];

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var options = new ServerOptions(
            DataFolder.For("server"),
            project.SpidersPath,
            Tool,
            ReadProjectFile,
            Terminal.Secrets,
            Terminal.Log
        )
        {
            Bind = ParseAddress(parsed.GetRequiredValue(_bind)),
            Port = CheckedPort(parsed.GetValue(_port)),
            MaxJobs = Positive(parsed, _maxJobs),
            MaxJobsPerSpider = Positive(parsed, _maxJobsPerSpider),
            Reloads = !parsed.GetValue(_noReload),
        };
        Terminal.Apply(project.ReadSettings([]).Create());
        using var interruption = new Interruption();
        await SpiderServer.Run(options, new EngineAdapter(Terminal.Secrets, Terminal.Log), interruption.Token);
        return ExitCode.Finished;
    }

    private static IPAddress ParseAddress(string bind)
    {
        if (bind == "localhost")
            return IPAddress.Loopback;
        if (!IPAddress.TryParse(bind, out var address))
            throw new UsageException(
                $"--bind {bind} is not an address. Give one such as 127.0.0.1, or 0.0.0.0 for all."
            );
        return address;
    }

    private static int CheckedPort(int port) =>
        port is >= 0 and <= IPEndPoint.MaxPort ? port : throw new UsageException("--port must be from 0 to 65535.");

    private static JsonSource? ReadProjectFile()
    {
        // Creating the settings throws if one is invalid.
        new SettingLayers(ProjectFile.ReadSettings(), []).Create();
        return ProjectFile.Read();
    }

    private static int? Positive(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is < 1
            ? throw new UsageException($"{option.Name} must be 1 or more.")
            : parsed.GetValue(option);
}
