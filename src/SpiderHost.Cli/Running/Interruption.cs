using System.Runtime.InteropServices;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>Ctrl-C and SIGTERM: the first asks to stop, and the second ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() =>
        _registrations = [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
                PosixSignalRegistration.Create(signal, Handle)
            ),
        ];

    public CancellationToken Token => _source.Token;

    /// <summary>Asks to stop, as the first signal does.</summary>
    public void Request() => _ = _source.CancelAsync();

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        if (_source.IsCancellationRequested)
            Environment.Exit((int)ExitCode.Interrupted);
        signal.Cancel = true;
        _source.Cancel();
    }
}
