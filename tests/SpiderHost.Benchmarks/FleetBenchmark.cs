using System.Diagnostics;
using System.Globalization;

namespace SpiderHost.Benchmarks;

/// <summary>
/// One worker and then four share a shop whose pages take 200 ms, and Redis's own counters give its share.
/// </summary>
internal static class FleetBenchmark
{
    private const int Listings = 400;
    private const int PerListing = 20;
    private const int Pages = Listings * (PerListing + 1);

    public static async Task Run()
    {
        using var folder = new TempFolder();
        using var site = new TestSite().On("*", async visit =>
        {
            await Task.Delay(200);
            return visit.Query("page") is { } page ? Listing(int.Parse(page, null)) : Detail(visit.Path);
        });
        await BenchSite.CopySpiders(folder);
        folder.Write(
            "urls.txt",
            string.Join('\n', Enumerable.Range(0, Listings).Select(page => site.Url($"/shop?page={page}")))
        );

        var rates = new List<double>();
        foreach (var workers in new[] { 1, 4 })
        {
            using var redis = await new RedisProcess().Start();
            var before = await Counters(redis);
            var watch = Stopwatch.StartNew();
            var command =
                $"run shop -a url=@urls.txt --job {redis.Url("shop")} -O {workers}.jsonl -s "
                + "CONCURRENT_REQUESTS_PER_DOMAIN=64";
            await Task.WhenAll(
                Enumerable.Range(0, workers).Select(_ => Usage.Of([Tool.Path, .. command.Split(' ')], folder))
            );
            rates.Add(Pages / watch.Elapsed.TotalSeconds);
            var after = await Counters(redis);
            double PerPage(params string[] names) =>
                names.Sum(name => after.GetValueOrDefault(name) - before.GetValueOrDefault(name)) / Pages;

            Console.WriteLine(
                $"{workers} worker(s): {folder.Lines($"{workers}.jsonl").Length} items, {rates[^1]:0} pages a second, "
                    + $"{rates[^1] / rates[0]:0.00} times one worker"
            );
            Console.WriteLine(
                $"  For each page: {PerPage("cmdstat_evalsha", "cmdstat_eval"):0.0} scripts, "
                    + $"{PerPage("total_commands_processed"):0} commands, "
                    + $"{PerPage("total_net_input_bytes"):0} bytes in, {PerPage("total_net_output_bytes"):0} out, "
                    + $"{PerPage("used_cpu_sys", "used_cpu_user") * 1e6:0} µs of CPU, "
                    + $"{PerPage("aof_current_size"):0} bytes of log"
            );
            foreach (var key in new[] { "seen", "items", "details" })
            {
                var usage = await redis.Command("MEMORY", "USAGE", $"spiderhost:{{shop}}:{key}", "SAMPLES", "0");
                Console.WriteLine($"  {key}: {double.Parse(usage[0], null) / Pages:0} bytes of memory");
            }
        }
    }

    private static string Listing(int page) =>
        string.Concat(
            Enumerable
                .Range(page * PerListing, PerListing)
                .Select(n =>
                    $"<article class=product><h3><a href=/item/{n}>Product {n}</a></h3><p "
                    + "class=price>9.99</p></article>"
                )
        );

    private static string Detail(string path) =>
        $"<p id=description>{new string('x', 400)}</p><table><tr><th>SKU<td>{path}<tr><th>Stock<td>5</table>";

    // A line is "name:number", or "cmdstat_name:calls=number,...".
    private static async Task<Dictionary<string, double>> Counters(RedisProcess redis) =>
        (await redis.Command("INFO", "all"))
            .Select(line => line.Replace("calls=", "").Split(':', ','))
            .Where(parts => parts.Length > 1 && double.TryParse(parts[1], CultureInfo.InvariantCulture, out _))
            .ToDictionary(parts => parts[0], parts => double.Parse(parts[1], CultureInfo.InvariantCulture));
}
