using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SpiderHost.Testing;

/// <summary>A program that a test started. It is ended, by its id, when the test is over.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = new();
    private readonly ConcurrentQueue<string> _errors = new();

    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        IDictionary<string, string>? variables = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Keep(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Keep(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public string[] Lines => [.. _output];

    public string Output => string.Join('\n', _output);

    public string Errors => string.Join('\n', _errors);

    public StreamWriter Input => _process.StandardInput;

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>A process that has ended but has not been reaped is not alive.</summary>
    public static bool IsAlive(int id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>Waits for the end, and holds the exit code to the one expected, if one is.</summary>
    public async Task<ChildProcess> Exit(int? expected = 0, TimeSpan? deadline = null)
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync().WaitAsync(deadline ?? Wait.Deadline);
        Xunit.Assert.True(
            expected is null || ExitCode == expected,
            $"Exit code {ExitCode}, not {expected}:\n{Errors}\n{Output}"
        );
        return this;
    }

    public Task Says(string text) =>
        Wait.Until(() =>
            (HasExited, (Errors + Output).Contains(text)) is var (hasExited, hasSaid)
            && (hasSaid || (hasExited && HasSaidAtItsEnd(text)))
        );

    public async Task<ChildProcess> Listening(int port)
    {
        await Wait.Until(() =>
            HasExited ? throw new InvalidOperationException($"The server ended: {Errors}\n{Output}") : Accepts(port)
        );
        return this;
    }

    public async Task Signal(string name)
    {
        using var kill = await new ChildProcess("sh", ["-c", $"kill -s {name} {Id}"]).Exit(null);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
            lines.Enqueue(line);
    }

    private static bool Accepts(int port)
    {
        try
        {
            new TcpClient("127.0.0.1", port).Dispose();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private bool HasSaidAtItsEnd(string text)
    {
        _process.WaitForExit();
        Xunit.Assert.Contains(text, Errors + Output);
        return true;
    }
}
