using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>Keeps a script's call of Environment.Exit from passing for the run's own exit code.</summary>
internal sealed class ExitGuard : IDisposable
{
    /// <summary>What the server takes for a crash. It is EX_SOFTWARE of sysexits.h.</summary>
    private const int Crashed = 70;

    private readonly EventHandler _onExit;

    public ExitGuard(Terminal terminal, bool isServed, CancellationToken interrupt)
    {
        _onExit = (_, _) =>
        {
            if (interrupt.IsCancellationRequested && Environment.ExitCode == (int)ExitCode.Interrupted)
                return;
            terminal.WriteError(
                "The spider's code ended the process in the middle of the run. To go on: spiderhost resume"
            );
            Environment.ExitCode = isServed ? Crashed : (int)ExitCode.NotToBeTrusted;
        };
        AppDomain.CurrentDomain.ProcessExit += _onExit;
    }

    public void Dispose() => AppDomain.CurrentDomain.ProcessExit -= _onExit;
}
