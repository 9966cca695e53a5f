using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using SpiderHost.Hosting;

namespace SpiderHost.Server.Jobs;

/// <summary>The process of one running job, and its log.</summary>
internal sealed class JobProcess : IDisposable
{
    public const long MaxLogBytes = 1L << 30;

    // What a script started may hold the pipes open after the job has gone.
    private static readonly TimeSpan TimeForLastOutput = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly FileStream _log;
    private readonly ITimer _force;
    private bool _isStopping;

    public JobProcess(ServerSetup setup, string logPath)
    {
        PrivateFolder.Create(Path.GetDirectoryName(logPath)!);
        _log = new FileStream(
            logPath,
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        );
        _process = setup.StartTool(WorkOrder.Command);
        Started = setup.Clock.GetUtcNow();
        _force = setup.Clock.CreateTimer(_ => Kill(_process), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public int Id => _process.Id;

    public DateTimeOffset Started { get; }

    /// <summary>When the job's chart last got a point.</summary>
    public DateTimeOffset Charted { get; set; }

    /// <summary>Ends a job's process that an earlier server left, if that id is still that process.</summary>
    public static void EndLeftover(ServerJob job)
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

    /// <summary>Gives the exit code.</summary>
    public async Task<int> Run(WorkOrder order)
    {
        var output = Task.WhenAll(Pump(_process.StandardOutput.BaseStream), Pump(_process.StandardError.BaseStream));
        await Send(JsonSerializer.Serialize(order, ServerJob.Json));
        await _process.WaitForExitAsync();
        await output.WaitAsync(TimeForLastOutput).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!Enum.IsDefined((ExitCode)_process.ExitCode))
            await Pump(
                new MemoryStream(
                    Encoding.UTF8.GetBytes(
                        $"The job's process was killed or crashed, with exit code {_process.ExitCode}.\n"
                    )
                )
            );
        return _process.ExitCode;
    }

    /// <summary>Asks the job to stop, and forces it if it does not in time or is asked again.</summary>
    public void Stop()
    {
        _force.Change(_isStopping ? TimeSpan.Zero : WorkOrder.TimeToStop, Timeout.InfiniteTimeSpan);
        _isStopping = true;
        _ = Send("stop");
    }

    public void Dispose()
    {
        _force.Dispose();
        Kill(_process);
        _process.Dispose();
        lock (_log)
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

    private async Task Send(string line) =>
        await _process
            .StandardInput.BaseStream.WriteAsync(Encoding.UTF8.GetBytes($"{line}\n"))
            .AsTask()
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    // The pipe is read to its end whatever becomes of the log, or the job would block.
    private async Task Pump(Stream pipe)
    {
        var buffer = new byte[16 << 10];
        for (int count; (count = await pipe.ReadAsync(buffer)) > 0;)
        {
            try
            {
                lock (_log)
                {
                    if (_log.Position >= MaxLogBytes)
                        continue;
                    _log.Write(buffer, 0, count);
                    _log.Write(
                        _log.Position >= MaxLogBytes ? "\nThe log has reached its limit, and ends here.\n"u8 : []
                    );
                }
            }
            catch (IOException)
            {
                // The disk is full, which the job will find for itself.
            }
        }
    }
}
