namespace SpiderHost.Testing;

/// <summary>
/// A real S3 server, SeaweedFS, on loopback with made-up keys. It starts when a test first asks for a bucket.
/// </summary>
public sealed class SeaweedServer : IDisposable
{
    public const string AccessKey = "made-up-id";
    public const string SecretKey = "made-up-secret";

    private readonly TempFolder _folder = new();
    private readonly HttpClient _filer = new(new SocketsHttpHandler { UseProxy = false });
    private ChildProcess _server;
    private Task _starting;

    public SeaweedServer() => Environment.SetEnvironmentVariable("AWS_EC2_METADATA_DISABLED", "true");

    public int Port { get; private set; }

    public async Task<string> NewBucket()
    {
        await (_starting ??= Start(Needs.FromCondaForge("weed", "seaweedfs")));
        var name = $"b{Guid.NewGuid():N}";
        (await _filer.PostAsync($"buckets/{name}/", null)).EnsureSuccessStatusCode();
        return name;
    }

    /// <summary>An object's content, read past the S3 interface. Null if there is none.</summary>
    public async Task<byte[]> Read(string bucket, string key)
    {
        using var response = await _filer.GetAsync($"buckets/{bucket}/{key}");
        return response.IsSuccessStatusCode ? await response.Content.ReadAsByteArrayAsync() : null;
    }

    public void Dispose()
    {
        _server?.Dispose();
        _filer.Dispose();
        _folder.Dispose();
    }

    private async Task Start(string program)
    {
        var ports = new HashSet<int>();
        while (ports.Count < 8)
            ports.Add(ChildProcess.FreePort());
        string[] parts = ["master", "volume", "filer", "s3"];
        var portOf = parts.SelectMany(part => new[] { $"{part}.port", $"{part}.port.grpc" }).Zip(ports).ToDictionary();
        var identities = _folder.Write(
            "s3.json",
            $$"""
            {"identities": [{"name": "test", "actions": ["Admin", "Read", "List", "Write"],
              "credentials": [{"accessKey": "{{AccessKey}}", "secretKey": "{{SecretKey}}"}]}]}
            """
        );
        _server = new ChildProcess(
            program,
            [
                .. "server -ip=127.0.0.1 -ip.bind=127.0.0.1 -s3.ip.bind=127.0.0.1 -master.telemetry=false".Split(' '),
                .. "-s3 -s3.port.iceberg=0 -master.peers=none -master.volumeSizeLimitMB=100 -volume.max=500".Split(' '),
                "-volume.minFreeSpace=0",
                $"-dir={_folder.Root}",
                $"-s3.config={identities}",
                $"-filer.localSocket={_folder["filer.sock"]}",
                $"-s3.localSocket={_folder["s3.sock"]}",
                .. portOf.Select(each => $"-{each.Key}={each.Value}"),
            ],
            _folder.Root
        );
        _filer.BaseAddress = new Uri($"http://127.0.0.1:{portOf["filer.port"]}/");
        await _server.Listening(Port = portOf["s3.port"]);
        await _server.Listening(portOf["filer.port"]);

        // The server may pause for 15 s while it creates its first volumes. It takes that first write meanwhile, but
        // none that needs the volumes of a new bucket.
        await Write("ready");
        await Write("buckets/ready/ready");
    }

    private Task Write(string path) =>
        Wait.Until(async () => (await _filer.PutAsync(path, new StringContent("yes"))).IsSuccessStatusCode);
}
