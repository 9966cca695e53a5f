namespace SpiderHost.Connectors.Tests.Databases;

public class TableConnectionTests(SharedServers servers) : TableTest(servers)
{
    [Theory]
    [InlineData("postgres")]
    [InlineData("mysql")]
    public async Task A_table_may_be_named_with_its_schema(string scheme)
    {
        await Use(scheme, "CREATE SCHEMA @t; CREATE TABLE @t.mine (n int)");
        Open("table=@t.mine").Send("{'n':1}");
        Open("table=@t.made&key=n&children=all").Send("{'n':2,'a.b':[3]}").Send("{'n':'x'}");
        Assert.Equal(["1"], await Query("SELECT n FROM @t.mine"));
        Assert.Equal(
            ["2|3"],
            await Query("SELECT n, value FROM @t.made JOIN @t.\"made_a.b\" ON parent_id = made.row_id")
        );
    }

    [Fact]
    public async Task PostgreSQL_folds_a_name_unless_a_table_has_it_as_it_stands()
    {
        await Use("postgres", "CREATE TABLE @t_goods (n int)");
        Open("table=@t_Goods").Send("{'n':1}");
        Assert.Equal(["1"], await Query("SELECT n FROM @t_goods"));

        // These are the tables that the first release made beside the user's own.
        string[] names = ["@t.mine", "@t_Mine"];
        foreach (var name in names)
            Open($"table={name}").Send("{'n':1}");
        await Query("CREATE SCHEMA @t; CREATE TABLE @t.mine (n int); CREATE TABLE @t_mine (n int)");
        foreach (var name in names)
        {
            Open($"table={name}").Send("{'n':2}");
            Assert.Equal(["3"], await Query($"SELECT sum(n) FROM \"{name}\""));
        }
    }

    [Fact]
    public async Task An_index_of_the_first_release_gives_way_to_one_that_takes_long_keys()
    {
        await Use("postgres");
        Open().Send("{'k':'a'}");
        await Query($"CREATE INDEX spiderhost_key_{Hosting.Hash.Key(Table)} ON @t (k)");
        Open("key=k")
            .Send($"{{'k':'{string.Concat(Enumerable.Range(0, 200).Select(_ => Guid.NewGuid()))}'}}\n{{'k':'a'}}")
            .Complete();
        Assert.Equal(["2"], await Query("SELECT count(*) FROM @t"));
    }

    [Theory]
    [InlineData("postgres", "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = '@t'")]
    [InlineData(
        "mysql",
        "SELECT max(id) INTO @id FROM information_schema.processlist WHERE id < connection_id(); KILL @id"
    )]
    public async Task A_connection_that_the_server_closed_is_made_again(string scheme, string close)
    {
        await Use(scheme);
        var output = Open("application_name=@t").Send("{'n':1}");
        await Query(close);
        output.Send("{'n':2}").Complete();
        Assert.Equal(["1", "2"], await Query("SELECT n FROM @t ORDER BY n"));
    }

    [Theory]
    [InlineData("postgres", "connect_timeout=10&application_name=a&channel_binding=prefer&sslmode=prefer")]
    [InlineData("postgres", "target_session_attrs=read-write&keepalives=1&keepalives_idle=30&client_encoding=utf8")]
    [InlineData("postgres", "options=-c%20work_mem%3D8MB&gssencmode=disable&sslnegotiation=postgres&Timeout=9")]
    [InlineData("postgres", "require_auth=scram-sha-256&krbsrvname=p&user=tester&dbname=postgres&sslcert=&sslkey=")]
    [InlineData("mysql", "ssl-mode=PREFERRED&connect_timeout=10&charset=utf8mb4&get-server-public-key=true")]
    [InlineData("mysql", "sslmode=disable&AllowUserVariables=true&tls-version=TLSv1.2,TLSv1.3")]
    public async Task Standard_options_are_understood(string scheme, string options)
    {
        await Use(scheme);
        Open(options).Send("{'n':1}");
        Assert.Equal(["1"], await Query("SELECT n FROM @t"));
    }

    [Theory]
    [InlineData("postgres", "channel_binding=require", "(?i)channel binding|SCRAM-SHA-256-PLUS")]
    [InlineData("postgres", "conect_timeout=1", "not understood.*conect_timeout")]
    [InlineData("mysql", "sslmode=require", "does not support SSL")]
    [InlineData("mysql", "ssl-mode=VERIFY_IDENTITY", "does not support SSL")]
    [InlineData("mysql", "ssl-mode=maybe", "Give DISABLED")]
    public async Task An_option_that_cannot_be_met_is_not_passed_over(string scheme, string options, string message)
    {
        await Use(scheme);
        Assert.Matches(message, Assert.Throws<UsageException>(() => Open(options)).Message);
    }
}
