namespace SpiderHost.Benchmarks;

/// <summary>What comparing a million records with the last job adds to a crawl.</summary>
internal static class ChangesBenchmark
{
    private const int Pages = 10_000;
    private const int LinesPerPage = 100;

    public static async Task Run()
    {
        using var folder = new TempFolder();
        using var site = await BenchSite.Start(folder, products: 20);
        folder.Write(
            "urls.txt",
            string.Join('\n', Enumerable.Range(0, Pages).Select(page => site.Url($"/records/{page}.html")))
        );
        folder.Write(
            "spiders/records.json",
            """
            { "startUrl": "{url}", "lines": "li",
              "onLine": { "sku": "a::attr(id)", "title": "a", "price": "b", "stock": "i" } }
            """
        );
        var crawl = BenchSite.Crawl("records", "@urls.txt");
        string[] keyed = [.. crawl, "-s", "ItemKey=sku", "-O", "changes.jsonl?changes=true"];
        WriteRecords(folder, day: 0);
        await Usage.Of(keyed, folder);

        var (plain, compared) = (new List<Usage>(), new List<Usage>());
        for (var day = 1; day <= 3; day++)
        {
            WriteRecords(folder, day);
            plain.Add(await Usage.Of(crawl, folder));
            compared.Add(await Usage.Of(keyed, folder));
        }

        Console.WriteLine(
            $"{folder.Lines("changes.jsonl").Length:N0} changes\n\n"
                + "| Run | Wall time | CPU time | Peak memory |\n|---|---|---|---|"
        );
        foreach (
            var (name, usage) in new[] { ("With no key", Usage.Median(plain)), ("Compared", Usage.Median(compared)) }
        )
            Console.WriteLine($"| {name} | {usage.Seconds:0.0} s | {usage.CpuSeconds:0.0} s | {usage.Megabytes} MB |");
    }

    // One price in a hundred changes each day.
    private static void WriteRecords(TempFolder folder, int day)
    {
        for (var page = 0; page < Pages; page++)
        {
            var lines = Enumerable
                .Range(page * LinesPerPage, LinesPerPage)
                .Select(number =>
                    $"<li><a id=S{number}>Product number {number}</a> "
                    + $"<b>{(number % 100 == 0 ? day : number % 977)}.50</b> <i>In stock</i>"
                );
            folder.Write($"site/records/{page}.html", $"<ul>{string.Concat(lines)}</ul>");
        }
    }
}
