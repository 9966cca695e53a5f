namespace SpiderHost.Connectors.Tests.Databases;

public class RefusedItemTests(SharedServers servers) : TableTest(servers)
{
    private const string Positive = "CREATE TABLE @t (n int CHECK (n > 0))";

    [Theory]
    [InlineData("sqlite", Positive)]
    [InlineData("postgres", Positive)]
    [InlineData("mysql", Positive)]
    [InlineData("mysql", $"{Positive} ENGINE = MyISAM")]
    public async Task A_refused_item_is_set_aside_and_the_rest_are_written_once(string scheme, string table)
    {
        await Use(scheme, table);
        var output = Open().Send("{'n':-1}").Send("{'n':1}\n{'n':2}\n{'n':-2}\n{'n':3}").Resume().Complete();
        Assert.Equal(["1", "2", "3"], await Query("SELECT n FROM @t ORDER BY n"));
        Assert.Equal(["""{"n":-1}""", """{"n":-2}"""], output.SetAside.Select(line => $"{line["item"]}"));
        Assert.Contains("""refused item 4, {"n":-2}: """, $"{output.Log}");
        Assert.Contains("refused 2 items", output.Problem);

        output.Remove(1).Remove(4).Complete();
        Assert.Empty(output.SetAside);
        Assert.Null(output.Problem);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task If_most_are_refused_the_output_stops_and_a_resume_offers_them_all(string scheme)
    {
        await Use(scheme, Positive);
        var output = Open().Send("{'n':-1}\n{'n':1}\n{'n':-2}");
        Assert.Contains("refused 2 of 3 items", Assert.Throws<IOException>(output.Complete).Message);
        Assert.Throws<IOException>(() => output.Send(string.Join('\n', Enumerable.Repeat("{'n':0}", 100))));
        await Query("DROP TABLE @t; CREATE TABLE @t (n int)");
        Assert.Null(output.Resume().Complete().Problem);
        Assert.Equal(["103"], await Query("SELECT count(*) FROM @t"));
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public async Task Replacing_and_held_rows_set_items_aside_too(string scheme)
    {
        await Use(scheme, "CREATE TABLE @t (k int, v varchar(9) NOT NULL); INSERT INTO @t VALUES (9, 'old')");
        var output = Open(replaces: true, keepsTrustedResults: true).Send("{'k':1,'v':null}\n{'k':2,'v':'old'}");
        Assert.Throws<IOException>(output.Send("{'k':1,'v':null}").Complete);
        Assert.Equal(["9|old"], await Query("SELECT * FROM @t"));
        Assert.Contains("refused 2 items", output.Send("{'k':3,'v':'old'}").Complete().Problem);

        output = Open("key=k", keepsTrustedResults: true).Send("{'k':2,'v':null}\n{'k':3,'v':''}").Complete();
        Assert.Contains("refused 1 item", output.Problem);
        Assert.Equal(["2|old", "3|"], await Query("SELECT * FROM @t ORDER BY k"));
    }

    [Fact]
    public async Task PostgreSQL_refuses_a_list_for_an_array_and_a_row_that_breaks_a_deferred_constraint()
    {
        await Use("postgres", "CREATE TABLE @t (n int UNIQUE DEFERRABLE INITIALLY DEFERRED, tags text[])");
        var output = Open().Send("{'n':1}\n{'n':2,'tags':['a']}\n{'n':1}\n{'n':3}").Complete();
        Assert.Equal(["1", "3"], await Query("SELECT n FROM @t ORDER BY n"));
        Assert.Equal([2m, 3m], output.SetAside.Select(line => line["id"]));
    }

    [Fact]
    public async Task MySQL_refuses_an_item_over_its_packet_or_its_row_and_keeps_no_child_of_it()
    {
        await Use("mysql");
        var output = Open("children=tags")
            .Send($"{{'n':1,'tags':['a']}}\n{{'n':2,'tags':['b','{new string('x', 17 << 20)}']}}\n{{'n':3}}")
            .Send(Fields(220, $"'{new string('x', 39)}'"))
            .Complete();
        Assert.Equal(["1", "3", "a"], await Query("SELECT n FROM @t UNION ALL SELECT value FROM @t_tags ORDER BY 1"));
        Assert.Collection(
            output.SetAside,
            line => Assert.Contains("max_allowed_packet", $"{line["reason"]}"),
            line => Assert.Contains("?fields=", $"{line["reason"]}")
        );
    }
}
