using System.Globalization;

namespace SpiderHost.Benchmarks;

/// <summary>The executable under test: the one built beside this, or the one that SPIDERHOST names.</summary>
internal static class Tool
{
    public static string Path { get; } =
        Environment.GetEnvironmentVariable("SPIDERHOST") ?? $"{AppContext.BaseDirectory}SpiderHost.Cli";

    public static ChildProcess Start(TempFolder folder, string commandLine) => new(Path, commandLine.Split(' '), folder.Root);

    /// <summary>A figure from Linux's /proc, such as VmRSS or VmHWM, in MB.</summary>
    public static long Megabytes(ChildProcess process, string name) =>
        long.Parse(
            File.ReadLines($"/proc/{process.Id}/status").First(line => line.StartsWith(name, StringComparison.Ordinal))[
                (name.Length + 1)..^2
            ],
            CultureInfo.InvariantCulture
        ) / 1024;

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
}
