using System.CommandLine;
using System.Globalization;
using SpiderHost;
using SpiderHost.Cli.Commands;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Text;

// A spider gives the same data on every machine, whatever the language of its user.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
AppContext.SetData("REGEX_DEFAULT_MATCH_TIMEOUT", Patterns.TimeLimit);

if (args is ["run" or "crawl" or "resume", ..])
    _ = WarmUp.Start();

var terminal = new Terminal();
var root = new RootCommand(
    "Runs the spiders in ./spiders. To see one work: spiderhost init && spiderhost run shop --demo"
)
{
    new RunCommand(terminal),
    new ListCommand(terminal),
    new InitCommand(terminal),
    new NewCommand(terminal),
    new SuggestCommand(terminal),
    new DevCommand(terminal),
    new ShellCommand(terminal),
    new FetchCommand(terminal),
    new CheckCommand(terminal),
    new RepairCommand(terminal),
    new JobsCommand(terminal),
    new ResumeCommand(terminal),
    new ExportCommand(terminal),
    new DiffCommand(terminal),
    new ServeCommand(terminal),
    new ServeJobCommand(terminal),
    new ServeTaskCommand(terminal),
    new SettingsCommand(terminal),
    new CompletionCommand(terminal),
};

// An argument that starts with @ is a value, not a file of further arguments.
var parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
try
{
    if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        throw UsageErrors.Describe(parsed);
    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}
catch (Exception error)
    when (error is UsageException or IOException or UnauthorizedAccessException or System.Data.Common.DbException)
{
    terminal.WriteError(error.Message);
    return (int)ExitCode.CouldNotStart;
}
