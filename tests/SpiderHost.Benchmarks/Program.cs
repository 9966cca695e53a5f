using SpiderHost.Benchmarks;

var benchmarks = new Dictionary<string, Func<Task>>
{
    ["reload"] = ReloadBenchmark.Run,
    ["queue"] = QueueBenchmark.Run,
    ["render"] = RenderBenchmark.Run,
    ["server"] = ServerBenchmark.Run,
    ["export"] = ExportBenchmark.Run,
};

if (args is not [var name] || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name one benchmark: {string.Join(", ", benchmarks.Keys)}");
    return 2;
}
await run();
return 0;
