using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Queues 1,000 one-page jobs, one call after another, while 20 clients each poll once a second, and lets them run.
/// </summary>
internal static class ServerBenchmark
{
    private const int Jobs = 1000;
    private const int Clients = 20;

    public static async Task Run()
    {
        using var folder = new TempFolder();
        using var site = new TestSite().On("*", "<h1>x</h1>");
        folder.Write("spiders/s.json", """{ "startUrl": "{url}", "onDetailPage": { "title": "h1" } }""");
        var port = ChildProcess.FreePort();
        using var server = await Tool.Start(folder, $"serve --port {port}").Listening(port);
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}/") };
        var times = new ConcurrentQueue<(string Call, double Milliseconds)>();
        async Task<string> Call(HttpMethod method, string call, string query = "")
        {
            var watch = Stopwatch.StartNew();
            using var reply = await http.SendAsync(
                new HttpRequestMessage(method, $"{call}.json?project=default{query}")
            );
            var text = await reply.Content.ReadAsStringAsync();
            times.Enqueue((call, watch.Elapsed.TotalMilliseconds));
            return text.Contains("\"status\":\"ok\"") ? text : throw new InvalidOperationException(text);
        }

        await http.GetAsync("listspiders.json?project=default");
        var isOver = false;
        var polling = Task.WhenAll(
            Enumerable
                .Range(0, Clients)
                .Select(async client =>
                {
                    await Task.Delay(client * 1000 / Clients);
                    for (; !isOver; await Task.Delay(1000))
                        await Call(HttpMethod.Get, client % 2 == 0 ? "listjobs" : "daemonstatus");
                })
        );
        var all = Stopwatch.StartNew();
        for (var job = 0; job < Jobs; job++)
            await Call(HttpMethod.Post, "schedule", $"&spider=s&url={site.Url($"/{job}")}");
        Console.WriteLine($"{Jobs} jobs queued in {all.Elapsed.TotalSeconds:0.0} s");
        while ((int)JsonNode.Parse(await Call(HttpMethod.Get, "daemonstatus"))["finished"] < Jobs)
            await Task.Delay(1000);
        isOver = true;
        await polling;

        var finished = JsonNode.Parse(await Call(HttpMethod.Get, "listjobs"))["finished"].AsArray();
        Console.WriteLine(
            $"{finished.Count(job => (int)job["stats"]["items"] == 1)} gave their item within "
                + $"{all.Elapsed.TotalSeconds:0} s; the server's peak was {Tool.Megabytes(server, "VmHWM")} MB"
        );
        foreach (var call in times.GroupBy(each => each.Call, each => each.Milliseconds))
            Console.WriteLine(
                $"{call.Key}: {call.Count()} calls, median {Tool.Median(call):0} ms, "
                    + $"99th percentile {call.Order().ElementAt(call.Count() * 99 / 100):0} ms"
            );
    }
}
