namespace SpiderHost.Connectors.Tests.Databases;

public class TableValueTests(SharedServers servers) : TableTest(servers)
{
    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task A_key_matches_only_its_own_text(string scheme)
    {
        await Use(
            scheme,
            "CREATE TABLE @t (sku varchar(9), n int); INSERT INTO @t VALUES ('0123', 1), ('123.0', 2), ('a', 3)"
        );
        Open("key=sku").Send("{'sku':123,'n':4}\n{'sku':'A','n':5}\n{'sku':'a ','n':6}").Send("{'sku':123,'n':7}");
        Assert.Equal(["0123|1", "123.0|2", "a|3", "A|5", "a |6", "123|7"], await Query("SELECT * FROM @t ORDER BY n"));

        Open("table=@t_own&key=sku")
            .Send("{'sku':'a','n':1}")
            .Send("{'sku':'a ','n':2}\n{'sku':'a','n':3}")
            .Send("{'n':4}");
        Assert.Equal(["a |2", "a|3", "NULL|4"], await Query("SELECT sku, n FROM @t_own ORDER BY n"));
        Assert.Throws<IOException>(() => Open("table=@t_own&key=sku").Send("{'n':5}"));
    }

    [Theory]
    [InlineData("postgres")]
    [InlineData("mysql")]
    public async Task An_integer_column_takes_whole_numbers_and_rounds_none(string scheme)
    {
        await Use(scheme, "CREATE TABLE @t (id int, n int); INSERT INTO @t VALUES (12, 0)");
        var output = Open("key=id")
            .Send("{'id':'12 apples','n':1}\n{'id':1,'n':1.5}\n{'id':'2','n':2.0}\n{'id':3,'n':3}");
        Assert.Equal(["2|2", "3|3", "12|0"], await Query("SELECT * FROM @t ORDER BY id"));
        Assert.Equal(2, output.SetAside.Length);
    }

    [Theory]
    [InlineData("mysql", "day date", "'01/02/03'")]
    [InlineData("postgres", "day int GENERATED ALWAYS AS (n + 1) STORED", "5")]
    public async Task A_value_that_its_column_would_misread_or_cannot_take_is_set_aside(
        string scheme,
        string column,
        string value
    )
    {
        await Use(scheme, $"CREATE TABLE @t (n int, {column})");
        var output = Open().Send($"{{'n':1}}\n{{'n':2,'day':{value}}}\n{{'n':3}}");
        Assert.Equal(["1", "3"], await Query("SELECT n FROM @t ORDER BY n"));
        Assert.Single(output.SetAside);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task Widening_changes_no_value_in_any_order(string scheme)
    {
        const string Long = "1234567890123456789";
        await Use(scheme);
        Open().Send($"{{'a':{Long},'b':1.5,'c':-{Long},'d':2,'e':0.1234567890123456}}\n{{'c':1.5,'d':0.5}}");
        Open().Send($"{{'a':1.5,'b':{Long},'d':{Long},'e':'x'}}");
        Assert.Equal(
            [$"{Long}|1.5|-{Long}|2|0.1234567890123456", "NULL|NULL|1.5|0.5|NULL", $"1.5|{Long}|NULL|{Long}|x"],
            await Query("SELECT a, b, c, d, e FROM @t ORDER BY row_id")
        );

        // Here every column is made before any row is written.
        var replacing = Open("key=k", replaces: true, keepsTrustedResults: true);
        replacing.MaxBatch = 1;
        replacing.Send($"{{'k':1,'f':{Long}}}\n{{'f':1.5}}").Complete();
        Assert.Equal([Long, "1.5"], await Query("SELECT f FROM @t ORDER BY row_id"));
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task A_field_that_an_item_lacks_gets_the_default_and_a_null_stays_null(string scheme)
    {
        await Use(scheme, "CREATE TABLE @t (n int, origin varchar(9) DEFAULT 'web')");
        foreach (var options in new[] { "", "key=n", "fields=n,origin" })
        {
            Open(options, replaces: true)
                .Send("{'n':1}\n{'n':2,'origin':'x'}\n{'n':3,'origin':null}\n{'n':4}\n{'n':5}")
                .Remove(5);
            Assert.Equal(["1|web", "2|x", "3|NULL", "4|web"], await Query("SELECT * FROM @t ORDER BY n"));
        }
    }

    [Theory]
    [InlineData("postgres", "timestamp", "timestamptz", "extract(epoch FROM moment)::int")]
    [InlineData("mysql", "datetime", "timestamp NULL", "unix_timestamp(moment)")]
    public async Task A_time_with_a_zone_keeps_its_moment(string scheme, string plain, string zoned, string seconds)
    {
        await Use(scheme, $"CREATE TABLE @t (utc {plain}, moment {zoned}, day date)");
        if (scheme == "mysql")
            await Query("SET GLOBAL time_zone = '+05:00'");
        Open("key=utc,moment")
            .Send("{'utc':'2026-01-02T01:00:00+02:00','moment':'1970-01-02T02:00:00+02:00'}")
            .Send("{'utc':'2026-01-01T23:00:00Z','moment':'1970-01-02T00:00:00Z','day':'2026-01-02T01:00+02:00'}");
        Assert.Equal(["2026-01-01 23:00:00|86400|2026-01-02"], await Query($"SELECT utc, {seconds}, day FROM @t"));
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task Child_rows_go_with_their_parents_whichever_lists_a_run_has(string scheme)
    {
        const string Tagged = "{'sku':'a','tags':['x']}";
        await Use(scheme);
        Open("table=@t_uk&children=all").Send(Tagged);
        foreach (var options in new[] { "children=all", "" })
        {
            Open("children=all").Send(Tagged);
            Open(options, replaces: true).Send("{'sku':'b'}").Complete();
            Assert.Empty(await Query("SELECT * FROM @t_tags"));
        }

        Open("children=all&key=sku").Send(Tagged);
        Open("children=all&key=sku").Send("{'sku':'a','tags':null}");
        Assert.Empty(await Query("SELECT * FROM @t_tags"));

        // The first release noted no child tables.
        Open("children=all").Send(Tagged);
        await Query("DELETE FROM spiderhost_progress WHERE job LIKE '(child%'");
        Open("children=all", replaces: true, keepsTrustedResults: true).Send("{'sku':'b'}").Complete();
        Assert.Empty(await Query("SELECT * FROM @t_tags"));
        Assert.Equal(["x"], await Query("SELECT value FROM @t_uk_tags"));
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task Any_field_name_and_a_long_key_get_their_columns(string scheme)
    {
        await Use(scheme);
        var key = string.Concat(Enumerable.Range(0, 200).Select(_ => $"{Guid.NewGuid():N}"));
        Open("key=k,xmin").Send($"{{'k':'{key}','xmin':1,'i':2}}").Send("{'k':'b','xmin':3,'İ':4,'DB_ROW_ID':5}");
        Open("key=k,xmin").Send($"{{'k':'{key}','xmin':1,'i':6,'İ':7}}");
        Assert.Equal([$"1|{key}|1|6|7|NULL", "2|b|3|NULL|4|5"], await Query("SELECT * FROM @t ORDER BY row_id"));
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task A_wide_item_is_written_and_one_over_the_limit_is_refused_with_the_way_out(string scheme)
    {
        await Use(scheme);
        var output = Open().Send($"{Fields(220, "'x'")}\n{Fields(2100, "'y'")}").Send("{'late':'z'}").Complete();
        Assert.Equal(["x|NULL", "NULL|z"], await Query("SELECT f219, late FROM @t ORDER BY row_id"));
        Assert.Matches(@"limit is \d+\. Choose fields with \?fields=", $"{Assert.Single(output.SetAside)["reason"]}");
    }
}
