namespace SpiderHost.Benchmarks;

/// <summary>
/// The generated shop and Debian's two manuals behind nginx, with the shipped spiders compiled for them.
/// </summary>
internal sealed class BenchSite(ChildProcess server, int port) : IDisposable
{
    public (string Name, string Spider, string Url)[] Crawls =>
        [
            ("Shop", "shop", Url("/shop/page-1.html")),
            ("Python manual", "manual", Url("/python/index.html")),
            ("PostgreSQL manual", "manual", Url("/postgresql/index.html")),
        ];

    public static async Task<BenchSite> Start(TempFolder folder, int products)
    {
        await Usage.Of(["python3", Needs.Bench("make_shop.py"), "site", $"{products}"], folder);
        await CopySpiders(folder);
        var port = ChildProcess.FreePort();
        var variables = new Dictionary<string, string>
        {
            ["PATH"] = $"/usr/sbin:{Environment.GetEnvironmentVariable("PATH")}",
            ["TMPDIR"] = folder.Root,
        };
        return new(
            await new ChildProcess(
                "bash",
                [Needs.Bench("serve.sh"), "site", $"{port}"],
                folder.Root,
                variables
            ).Listening(port),
            port
        );
    }

    public static async Task CopySpiders(TempFolder folder, string tool = null)
    {
        foreach (var name in new[] { "shop.csx", "manual.csx" })
            folder.Write($"spiders/{name}", File.ReadAllBytes($"{Needs.Repository}/spiders/{name}"));
        folder.Write("spiders/real_pages.csx", File.ReadAllBytes(Needs.Bench("real_pages.csx")));
        await Usage.Of([tool ?? Tool.Path, "list"], folder);
    }

    public static string[] Crawl(string spider, string url) =>
        [
            Tool.Path,
            .. $"run {spider} -a url={url} -O items.jsonl".Split(' '),
            .. "-s CONCURRENT_REQUESTS=32 -s CONCURRENT_REQUESTS_PER_DOMAIN=32".Split(' '),
        ];

    public string Url(string path) => $"http://127.0.0.1:{port}{path}";

    public void Dispose() => server.Dispose();
}
