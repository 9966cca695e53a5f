using Microsoft.Data.Sqlite;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Tests;

public sealed class DatabaseTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Database _database;

    public DatabaseTests()
    {
        _database = new Database(_folder["a.db"], toWrite: true);
        _database.Execute("CREATE TABLE a (value UNIQUE); CREATE INDEX later ON a (value) ;\n");
    }

    public void Dispose()
    {
        _database.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Each_kind_of_value_comes_back_as_it_went_in()
    {
        object[] values = [null, long.MinValue, "", "é\U0001F577'; --", Array.Empty<byte>(), new byte[] { 0, 255 }];
        foreach (var value in values)
            _database.Execute("INSERT INTO a VALUES (?1)", [value]);
        Assert.Equal(values, _database.Query("SELECT value FROM a ORDER BY rowid", row => row[0]));
    }

    [Fact]
    public void A_statement_that_fails_names_its_cause_undoes_its_transaction_and_can_run_again()
    {
        void Insert(int value) => _database.Execute("INSERT INTO a VALUES (?1)", value);
        var error = Assert.Throws<SqliteException>(() =>
            _database.InTransaction(() => Array.ForEach([1, 2, 1], Insert))
        );
        Assert.Contains("UNIQUE constraint failed", error.Message);

        Insert(3);
        Assert.Equal([3L], _database.Query("SELECT value FROM a", row => row.GetInt64(0)));
    }

    [Theory]
    [InlineData("NULL, NULL, NULL")]
    [InlineData("'1', x'41', 'A'")]
    public void A_value_of_the_wrong_type_is_refused(string values)
    {
        Func<Statement, object>[] reads = [row => row.GetInt64(0), row => row.GetString(1), row => row.GetBytes(2)];
        foreach (var read in reads)
            Assert.Throws<InvalidCastException>(() => _database.Query($"SELECT {values}", read).ToList());
    }

    [Fact]
    public void A_query_that_is_left_early_holds_no_lock()
    {
        _database.Execute("INSERT INTO a VALUES (1), (2)");
        Assert.Equal(1, _database.Query("SELECT value FROM a", row => row.GetInt64(0)).First());
        Assert.Equal(1, _database.Scalar<long>("SELECT value FROM a ORDER BY value"));

        using var other = new Database(_folder["a.db"], toWrite: true);
        other.Execute("PRAGMA busy_timeout = 0; DELETE FROM a");
        Assert.Equal(0, _database.Scalar<long>("SELECT count(*) FROM a"));
    }

    [Fact]
    public void Reading_a_missing_file_does_not_create_it()
    {
        Assert.Throws<SqliteException>(() => new Database(_folder["b.db"], toWrite: false));
        Assert.False(File.Exists(_folder["b.db"]));
    }
}
