using SpiderHost.Benchmarks;

var benchmarks = new Dictionary<string, Func<Task>>
{
    ["peers"] = () => PeerBenchmark.Run(withPeers: true),
    ["alone"] = () => PeerBenchmark.Run(withPeers: false),
    ["release"] = ReleaseBenchmark.Run,
    ["scale"] = ScaleBenchmark.Run,
    ["hosts"] = HostsBenchmark.Run,
    ["fleet"] = FleetBenchmark.Run,
    ["reload"] = ReloadBenchmark.Run,
    ["queue"] = QueueBenchmark.Run,
    ["render"] = RenderBenchmark.Run,
    ["server"] = ServerBenchmark.Run,
    ["changes"] = ChangesBenchmark.Run,
    ["repair"] = RepairBenchmark.Run,
    ["export"] = ExportBenchmark.Run,
    ["articles"] = ArticleBenchmark.Run,
    ["inference"] = InferenceBenchmark.Run,
};

if (args is not [var name] || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name one benchmark: {string.Join(", ", benchmarks.Keys)}");
    return 2;
}

// Those call the library, and need no tool.
using var installed = name is "articles" or "inference" ? null : await Tool.Install();
await run();
return 0;
