using System.Globalization;

namespace SpiderHost.Benchmarks;

/// <summary>
/// The executable under test: the one that SPIDERHOST names, or else the tool as a user would install it.
/// </summary>
internal static class Tool
{
    public static string Path { get; private set; } = Environment.GetEnvironmentVariable("SPIDERHOST");

    public static async Task<TempFolder> Install()
    {
        var folder = new TempFolder();
        Path ??= await Install(Needs.Repository, folder);
        return folder;
    }

    /// <summary>Packs the tool of a repository, installs it in a folder, and gives its path.</summary>
    public static async Task<string> Install(string repository, TempFolder folder)
    {
        await Usage.Of(["dotnet", "pack", $"{repository}/src/SpiderHost.Cli", "-o", "packages"], folder);
        await Usage.Of(
            ["dotnet", "tool", "install", "SpiderHost.Cli", "--tool-path", ".", "--source", "packages"],
            folder
        );
        return folder["spiderhost"];
    }

    public static ChildProcess Start(TempFolder folder, string commandLine) =>
        new(Path, commandLine.Split(' '), folder.Root);

    /// <summary>A figure from Linux's /proc, such as VmRSS or VmHWM, in MB.</summary>
    public static long Megabytes(ChildProcess process, string name) =>
        long.Parse(
            File.ReadLines($"/proc/{process.Id}/status").First(line => line.StartsWith(name, StringComparison.Ordinal))[
                (name.Length + 1)..^2
            ],
            CultureInfo.InvariantCulture
        ) / 1024;

    /// <summary>A process and all that it started.</summary>
    public static IEnumerable<int> Family(int id) =>
        WhileAlive(
                () =>
                    Directory
                        .GetDirectories($"/proc/{id}/task")
                        .SelectMany(task =>
                            File.ReadAllText($"{task}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        )
                        .ToList(),
                []
            )
            .SelectMany(child => Family(int.Parse(child, CultureInfo.InvariantCulture)))
            .Prepend(id);

    /// <summary>
    /// A process's memory in MB, in which what it shares with others counts only in part, so that figures can be added.
    /// </summary>
    public static long SharedOut(int id) =>
        WhileAlive(
            () =>
                long.Parse(
                    File.ReadLines($"/proc/{id}/smaps_rollup")
                        .FirstOrDefault(line => line.StartsWith("Pss:", StringComparison.Ordinal))
                        ?[4..^2]
                        ?? "0",
                    CultureInfo.InvariantCulture
                ) / 1024,
            0
        );

    /// <summary>Waits for a process to succeed, and gives its peak memory as last seen.</summary>
    public static async Task<long> PeakUntilExit(ChildProcess process)
    {
        var peak = 0L;
        try
        {
            for (; !process.HasExited; await Task.Delay(20))
                peak = Megabytes(process, "VmHWM");
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // It ended between the two looks.
        }
        await process.Exit();
        return peak;
    }

    public static T Median<T>(IEnumerable<T> values) =>
        values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : default;

    private static T WhileAlive<T>(Func<T> read, T afterwards)
    {
        try
        {
            return read();
        }
        catch (IOException)
        {
            return afterwards;
        }
    }
}
