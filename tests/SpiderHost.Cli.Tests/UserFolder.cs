using System.Text.Json;

namespace SpiderHost.Cli.Tests;

/// <summary>The base of tests that start the real executable in an empty folder, as a user would.</summary>
public abstract class UserFolder : TempFolder
{
    // tests/run.sh names a build that starts faster.
    protected static readonly string Executable = Environment.GetEnvironmentVariable("TEST_TOOL")
        ?? Path.Combine(AppContext.BaseDirectory, "SpiderHost.Cli");

    protected static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent.Name;

    private readonly List<IDisposable> _owned = [];

    // Most processes here are over before recompiling their hot code could pay.
    protected Dictionary<string, string> Variables { get; } = new() { ["DOTNET_TC_CallCountingDelayMs"] = "200" };

    protected TestSite Site => field ??= Own(new TestSite());

    protected static string[] Values(IEnumerable<string> jsonLines, string name) =>
        [.. jsonLines.Select(line => JsonElement.Parse(line).GetProperty(name).ToString())];

    protected T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    /// <summary>
    /// Starts spiderhost with a command line, which is split at its spaces, and further arguments, which are not.
    /// </summary>
    protected ChildProcess Start(string commandLine, params string[] more) =>
        Own(new ChildProcess(Executable, [.. commandLine.Split(' '), .. more], Root, Variables));

    protected Task<ChildProcess> Run(string commandLine, int exitCode = 0) => Start(commandLine).Exit(exitCode);

    protected Task<ChildProcess> Shell(string script, TimeSpan? deadline = null) =>
        Own(new ChildProcess("bash", ["-c", script, Executable], Root, Variables)).Exit(deadline: deadline);

    /// <summary>
    /// The lines that a Python program prints, for reading a file with something other than what wrote it.
    /// </summary>
    protected async Task<string[]> Python(string program, params string[] arguments) =>
        (
            await Own(
                    new ChildProcess(
                        Needs.Path("/usr/bin/python3", "Debian's python3"),
                        ["-X", "utf8", "-c", program, .. arguments],
                        Root
                    )
                )
                .Exit()
        ).Lines;

    protected void CopyExample(string name) =>
        Write($"spiders/{name}", File.ReadAllBytes($"{Needs.Repository}/tests/Examples/{name}"));

    protected void CopyShipped(string name) =>
        Write($"spiders/{name}", File.ReadAllBytes($"{Needs.Repository}/spiders/{name}"));

    /// <summary>
    /// Serves a folder with nginx, beside Debian's Python and PostgreSQL manuals, and gives its origin.
    /// </summary>
    protected async Task<string> Nginx(string folder)
    {
        var port = ChildProcess.FreePort();
        var nginxFolder = Path.GetDirectoryName(Needs.Program("nginx", "nginx-light"));
        var path = $"{nginxFolder}:{Environment.GetEnvironmentVariable("PATH")}";
        var variables = new Dictionary<string, string> { ["PATH"] = path, ["TMPDIR"] = Root };
        await Own(new ChildProcess("bash", [Needs.Bench("serve.sh"), folder, $"{port}"], Root, variables))
            .Listening(port);
        return $"http://127.0.0.1:{port}";
    }

    protected override void Cleanup() => _owned.ForEach(resource => resource.Dispose());
}
