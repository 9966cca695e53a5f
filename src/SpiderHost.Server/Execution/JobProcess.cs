using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Execution;

/// <summary>The child process of one running job.</summary>
internal sealed class JobProcess : IDisposable
{
    // A process that a script started may hold the pipes open after the job's own has exited.
    private static readonly TimeSpan OutputDrainTimeout = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly JobLog _log;
    private readonly TimeProvider _clock;
    private readonly ITimer _killTimer;
    private bool _isStopping;

    public JobProcess(ServerOptions options, string logPath)
    {
        _clock = options.Clock;
        _log = new JobLog(logPath);
        _process = options.StartTool(JobStartInfo.Command);
        Started = options.Clock.GetUtcNow();
        _killTimer = options.Clock.CreateTimer(
            _ => Kill(_process),
            null,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan
        );
    }

    public int Id => _process.Id;

    public DateTimeOffset Started { get; }

    /// <summary>Kills a job's process that an earlier server left running, unless its id has been reused.</summary>
    public static void KillOrphan(ServerJob job)
    {
        try
        {
            using var process = Process.GetProcessById(job.Pid ?? -1);
            if (
                process.ProcessName != Process.GetCurrentProcess().ProcessName
                || (process.StartTime - job.PidStarted!.Value).Duration() > TimeSpan.FromSeconds(5)
            )
                return;
            Kill(process);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            // It has ended by itself.
        }
    }

    /// <summary>Tells the process what to run, and returns its exit code.</summary>
    public async Task<int> Run(JobStartInfo startInfo)
    {
        var output = Task.WhenAll(
            _log.CopyFrom(_process.StandardOutput.BaseStream),
            _log.CopyFrom(_process.StandardError.BaseStream)
        );
        await WriteLine(JsonSerializer.Serialize(startInfo, ServerJson.Options));
        await _process.WaitForExitAsync();
        await output.WaitAsync(OutputDrainTimeout, _clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!Enum.IsDefined((ExitCode)_process.ExitCode))
        {
            var message = $"The job's process was killed or crashed, with exit code {_process.ExitCode}.\n";
            _log.Write(Encoding.UTF8.GetBytes(message));
        }
        return _process.ExitCode;
    }

    /// <summary>Asks the job to stop, and kills it after a timeout or on a second call.</summary>
    public void Stop()
    {
        _killTimer.Change(_isStopping ? TimeSpan.Zero : JobStartInfo.StopTimeout, Timeout.InfiniteTimeSpan);
        _isStopping = true;
        _ = WriteLine("stop");
    }

    public void Kill() => Kill(_process);

    public void Dispose()
    {
        _killTimer.Dispose();
        Kill(_process);
        _process.Dispose();
        _log.Dispose();
    }

    private static void Kill(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception or AggregateException)
        {
            // It has ended by itself.
        }
    }

    private async Task WriteLine(string line) =>
        await _process
            .StandardInput.BaseStream.WriteAsync(Encoding.UTF8.GetBytes($"{line}\n"))
            .AsTask()
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
