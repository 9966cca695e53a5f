namespace SpiderHost.Testing;

/// <summary>A real redis-server on loopback, with its append-only file on, that is read through redis-cli.</summary>
public sealed class RedisProcess(params string[] options) : IDisposable
{
    private readonly TempFolder _folder = new();
    private ChildProcess _server;

    public int Port { get; } = ChildProcess.FreePort();

    public string Url(string name) => $"redis://127.0.0.1:{Port}/{name}";

    public async Task<RedisProcess> Start()
    {
        string[] arguments =
        [
            "--port",
            $"{Port}",
            "--bind",
            "127.0.0.1",
            "--appendonly",
            "yes",
            "--save",
            "",
            .. options,
        ];
        _server = new ChildProcess(Needs.Program("redis-server", "redis-server"), arguments, _folder.Root);
        await _server.Says("Ready to accept");
        return this;
    }

    public void Kill() => _server.Dispose();

    public async Task<string[]> Command(params string[] words)
    {
        using var client = await new ChildProcess(
            Needs.Program("redis-cli", "redis-tools"),
            ["-p", $"{Port}", "--raw", .. words]
        ).Exit();
        return [.. client.Lines.Where(line => line.Length > 0)];
    }

    public void Dispose()
    {
        _server?.Dispose();
        _folder.Dispose();
    }
}
