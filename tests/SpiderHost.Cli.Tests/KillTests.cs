namespace SpiderHost.Cli.Tests;

public class KillTests : UserFolder
{
    private const int Products = 1000;

    public KillTests()
    {
        Variables["PGPASSWORD"] = Variables["MYSQL_PWD"] = DatabaseServer.Password;

        // Late products have fields that earlier ones lack, so that files and tables change shape on the way.
        Write(
            "spiders/shop.csx",
            """
            class Shop : MasterSpider
            {
                protected override Site Site => new()
                {
                    StartUrl = Arg("url"),
                    Lines = "li",
                    DetailUrl = "a",
                    OnDetailPage = { ["n"] = Field.Of("h1").AsNumber(), ["text"] = "p" },
                    PageCounter = "page",
                };

                protected override Item? ProcessItem(Item item, Response? response)
                {
                    item[$"extra{item.Get<int>("n") / 200}"] = "x";
                    State.Increment("items");
                    return item;
                }
            }
            """
        );
        Site.On("/", visit =>
                int.Parse(visit.Query("page") ?? "1", null) is var page and <= Products / 20
                    ? string.Concat(Enumerable.Range((page - 1) * 20, 20).Select(n => $"<li><a href=/{n}>{n}</a>"))
                    : ""
            )
            .On("*", visit => $"<h1>{visit.Target[1..]}</h1><p>a, \"b\" é</p>");
    }

    private static string[] Expected => [.. Enumerable.Range(0, Products).Select(n => $"{n}")];

    [Fact]
    public async Task However_often_it_is_killed_every_output_holds_each_item_once()
    {
        var (postgres, maria) = (Own(await DatabaseServer.Start("postgres")), Own(await DatabaseServer.Start("mysql")));
        var command =
            $"run shop -a url={Site.Url()} --job j -O a.jsonl -O a.csv -O a.json -O a.sqlite -O {postgres.Url} -O "
            + $"{maria.Url} -s DOWNLOAD_DELAY=0.025";
        var random = new Random(20_261_221);
        for (var kill = 0; kill < 22; kill++)
        {
            var visits = Site.Visits.Count + random.Next(2, 40);
            using var run = Start(command);
            await Wait.Until(() =>
                run.HasExited ? throw new InvalidOperationException(run.Errors) : Site.Visits.Count >= visits
            );
            await Task.Delay(random.Next(25));
        }
        Assert.InRange(Lines("a.jsonl").Length, 1, Products - 1);
        await Run("resume -s DOWNLOAD_DELAY=0");

        Assert.Equal(Expected, Sorted(Values(Lines("a.jsonl"), "n")));
        Assert.Equal(
            Expected,
            Sorted(
                await Python("import csv; [print(r['n']) for r in csv.DictReader(open('a.csv', encoding='utf-8-sig'))]")
            )
        );
        Assert.Equal(
            Expected,
            Sorted(await Python("import json; [print(r['n']) for r in json.load(open('a.json', encoding='utf-8'))]"))
        );
        Assert.Equal(
            Expected,
            await Python(
                "import sqlite3; [print(r[0]) for r in sqlite3.connect('a.sqlite').execute('SELECT n "
                    + "FROM shop ORDER BY n')]"
            )
        );
        Assert.Equal(Expected, await postgres.Query("SELECT n FROM shop ORDER BY n"));
        Assert.Equal(Expected, await maria.Query("SELECT n FROM shop ORDER BY n"));
        Assert.Equal(
            [$"{Products}"],
            await Python(
                "import sqlite3; print(sqlite3.connect('j/job.db').execute('SELECT value FROM "
                    + "state').fetchone()[0].decode())"
            )
        );
    }

    [Fact]
    public async Task A_database_that_restarts_is_written_on_and_one_that_stays_away_stops_the_job_resumably()
    {
        var postgres = Own(await DatabaseServer.Start("postgres"));
        var run = Start($"run shop -a url={Site.Url()} -o {postgres.Url} -o a.jsonl -s DOWNLOAD_DELAY=0.05");
        await Wait.Until(() => Lines("a.jsonl").Length > 10);
        await postgres.Crash();
        await run.Says("trying again");
        await postgres.Start();
        await run.Signal("TERM");
        await run.Exit(130);
        Assert.Equal([$"{Lines("a.jsonl").Length}"], await postgres.Query("SELECT count(*) FROM shop"));

        run = Start("resume -s DATABASE_RETRY_TIME=0");
        await run.Says("Resuming");
        await postgres.Crash();
        await run.Exit(1);
        Assert.Matches("(?s)Cannot write to postgres://127.*spiderhost resume", run.Errors);
        Assert.Contains("Cannot write to", (await Run("resume", exitCode: 2)).Errors);

        await postgres.Start();
        await Run("resume -s DOWNLOAD_DELAY=0");
        Assert.Equal(Expected, await postgres.Query("SELECT n FROM shop ORDER BY n"));
    }

    [Fact]
    public async Task A_full_disk_stops_the_job_resumably()
    {
        // A limit on the size of files gives the same error as a full disk, once its signal is ignored.
        await Run("list");
        var run = await Shell(
            "trap '' XFSZ; ulimit -f 600; "
                + $"DOTNET_EnableWriteXorExecute=0 \"$0\" run shop -a url={Site.Url()} -o a.jsonl; test $? = 1"
        );
        Assert.Matches("(?s)The job store .* failed.*spiderhost resume", run.Errors);
        await Run("resume");
        Assert.Equal(Expected, Sorted(Values(Lines("a.jsonl"), "n")));
    }

    private static string[] Sorted(string[] numbers) => [.. numbers.OrderBy(number => int.Parse(number, null))];
}
