using System.Diagnostics;
using System.Globalization;

namespace SpiderHost.Benchmarks;

/// <summary>What a whole process took, as GNU time reports it.</summary>
internal sealed record Usage(double Seconds, double CpuSeconds, long Megabytes)
{
    public static async Task<Usage> Of(string[] command, TempFolder folder)
    {
        var report = folder[$"usage-{Guid.NewGuid():N}"];
        var start = new ProcessStartInfo(
            Needs.Path("/usr/bin/time", "Debian's time"),
            ["-o", report, "-f", "%e %U %S %M", .. command]
        )
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{string.Concat(said)}");
        var figures = Array.ConvertAll(File.ReadAllText(report).Split(' '), text =>
            double.Parse(text, CultureInfo.InvariantCulture)
        );
        return new(figures[0], figures[1] + figures[2], (long)figures[3] / 1024);
    }

    public static Usage Median(List<Usage> runs) =>
        new(
            Tool.Median(runs.Select(run => run.Seconds)),
            Tool.Median(runs.Select(run => run.CpuSeconds)),
            Tool.Median(runs.Select(run => run.Megabytes))
        );
}
