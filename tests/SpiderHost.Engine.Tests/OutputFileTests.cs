using System.Text;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;

namespace SpiderHost.Engine.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SqliteJobStore _store;

    public OutputFileTests() => _store = SqliteJobStore.Open(_folder["job"], new Hosting.Secrets(_ => null));

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("json")]
    [InlineData("jsonl")]
    public void A_batch_that_is_written_in_pieces_reads_as_one(string format)
    {
        var records = Enumerable
            .Range(1, 3000)
            .Select(number => $$"""{"n":{{number}},"text":"{{new string('x', 50)}}"}""")
            .ToList();
        using var writer = Lines(replaces: true, $"out.{format}");
        writer.Write([.. records.Select((json, index) => Item(index + 1, json))], records.Count);
        Assert.Equal(
            format == "json" ? $"[\n{string.Join(",\n", records)}\n]\n" : $"{string.Join('\n', records)}\n",
            _folder.Read($"out.{format}")
        );
    }

    [Fact]
    public void CSV_gets_a_column_that_only_the_last_item_has()
    {
        var csv = Csv();
        csv.Write([Item(1, """{"a":"x,\"y\"\nz"}""")], 1);
        csv.Write([Item(2, """{"a":null}"""), Item(3, """{"b":["é"],"a":1.50}""")], 3);
        Assert.Equal("\uFEFFa,b\r\n\"x,\"\"y\"\"\nz\",\r\n,\r\n1.50,\"[\"\"é\"\"]\"\r\n", Content("out.csv"));
    }

    [Theory]
    [InlineData(true, "'=h,b,c,d\r\n'=1+1,'@x,-5,-5\r\n")]
    [InlineData(false, "=h,b,c,d\r\n=1+1,@x,-5,-5\r\n")]
    public void CSV_text_is_never_a_formula_unless_asked(bool escapes, string expected)
    {
        Csv(escapes).Write([Item(1, """{"=h":"=1+1","b":"@x","c":"-5","d":-5}""")], 1);
        Assert.Equal(expected, _folder.Read("out.csv"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void CSV_is_appended_to_as_a_spreadsheet_saved_it(string encodingName)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        _folder.Write("out.csv", [.. encoding.Preamble, .. encoding.GetBytes("b;a\r\né;1")]);
        Csv().Write([Item(1, """{"a":2,"b":"中"}""")], 1);
        Assert.Equal(["b;a", "é;1", "中;2"], _folder.Lines("out.csv"));
    }

    [Theory]
    [InlineData("Name,Unit Price\r\nSaw,1\r\n", "Name,Unit Price|Saw,1|Axe,2")]
    [InlineData("My tools, 2026\n\nUNIT-PRICE;name\n1;Saw\n", "My tools, 2026|UNIT-PRICE;name|1;Saw|2;Axe")]
    [InlineData("My tools,\nName,Note\nSaw,old\n", "My tools,|Name,Note,unit_price|Saw,old,|Axe,,2")]
    [InlineData("name\na;b\nc\n", "name,unit_price|a;b,|c,|Axe,2")]
    [InlineData("\uFEFFname\na;b\n", "name,unit_price|a;b,|Axe,2")]
    public void CSV_goes_under_the_columns_of_a_persons_file(string before, string after)
    {
        _folder.Write("out.csv", before);
        Csv().Write([Item(1, """{"name":"Axe","unit_price":2}""")], 1);
        Assert.Equal(after.Split('|'), _folder.Lines("out.csv").Where(line => line.Length > 0));
    }

    [Fact]
    public void CSV_with_other_columns_is_refused_and_left_alone()
    {
        _folder.Write("out.csv", "Werkzeug,Preis\nSaw,1\n");
        Assert.Contains(
            "match none",
            Assert.Throws<IOException>(() => Csv().Write([Item(1, """{"name":"Axe"}""")], 1)).Message
        );
        Assert.Equal("Werkzeug,Preis\nSaw,1\n", Content("out.csv"));
    }

    [Theory]
    [InlineData("", "[1]\n[2]\n[3]\n")]
    [InlineData("[2]\n[3]\n", "[1]\n[2]\n[3]\n")]
    [InlineData("[2]\n[3", "[1]\n[2]\n[3]\n")]
    [InlineData("[2]\n[9]", "[1]\n[2]\n[9]\n[3]\n")]
    public void What_a_crash_left_unrecorded_is_not_written_twice_and_nothing_is_cut_off(
        string leftBehind,
        string expected
    )
    {
        Lines(replaces: true).Write([Item(1, "[1]")], 1);
        File.AppendAllText(_folder["out.jsonl"], leftBehind);

        var resumed = Lines(replaces: true);
        Assert.Equal(1, resumed.Position);
        resumed.Write([Item(2, "[2]")], 2);
        resumed.Write([Item(3, "[3]")], 3);
        Assert.Equal(expected, Content("out.jsonl"));
    }

    [Fact]
    public void A_JSON_array_is_mended_wherever_a_crash_cut_it()
    {
        static string Json(int n) => $$"""{"a":[{{n}}]}""";
        var whole = $"[0,\n{Json(1)},\n{Json(2)},\n{Json(3)}\n]\n";
        for (var cut = $"[0,\n{Json(1)}".Length; cut <= whole.Length; cut++)
        {
            var name = $"out{cut}.json";
            _folder.Write(name, "[0 ] ");
            Lines(replaces: false, name).Write([Item(1, Json(1))], 1);
            _folder.Write(name, whole[..cut]);
            Lines(replaces: false, name).Write([Item(2, Json(2)), Item(3, Json(3))], 3);
            Assert.Equal(whole, Content(name).Replace("\n\n", "\n"));
        }
    }

    [Theory]
    [InlineData(false, "old\n")]
    [InlineData(true, "")]
    public void Replacing_with_nothing_happens_only_in_a_sound_run(bool isTrusted, string expected)
    {
        _folder.Write("out.jsonl", "old\n");
        Lines(replaces: true)
            .Complete(new ItemSource((_, _) => [], OutputTarget.Default, new Settings()), 0, isTrusted);
        Assert.Equal(expected, Content("out.jsonl"));
    }

    private static StoredItem Item(long id, string json) => new(null, Encoding.UTF8.GetBytes(json)) { Id = id };

    private CsvFileWriter Csv(bool escapes = true) =>
        new(new OutputFile(OutputTarget.Parse(_folder["out.csv"], false), _store), ',', Context(escapes));

    private TextFileWriter Lines(bool replaces, string name = "out.jsonl") =>
        TextFileWriter.For(OutputTarget.Parse(_folder[name], replaces), Context());

    private OutputContext Context(bool escapes = true) =>
        new("job", "test", new Settings { CsvEscapeFormulas = escapes }, new(_ => null), new MemoryLog().Logger)
        {
            Records = _store,
            FindCustom = target => throw target.UnknownFormat(),
        };

    private string Content(string name) => Encoding.UTF8.GetString(File.ReadAllBytes(_folder[name]));
}
