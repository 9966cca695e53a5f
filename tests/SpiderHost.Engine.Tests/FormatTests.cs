using ParquetSharp;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Tests;

/// <summary>Two jobs append to one file, which a reader other than its writer then reads.</summary>
public class FormatTests : TestCrawl
{
    private const string Hard = "=1+1, \"<é>\"\n😀";

    [Theory]
    [InlineData("a.json", "rows = json.load(open(path, encoding='utf-8'))")]
    [InlineData("a.jsonl.gz", "rows = [json.loads(line) for line in gzip.open(path)]")]
    [InlineData("a.csv.gz", "rows = list(csv.DictReader(gzip.open(path, 'rt', encoding='utf-8-sig', newline='')))")]
    [InlineData("a.tsv", "rows = list(csv.DictReader(open(path, encoding='utf-8-sig', newline=''), delimiter='\\t'))")]
    [InlineData(
        "a.xml",
        "rows = [{field.tag.replace('_x0020_', ' '): "
            + "field.text for field in item} for item in xml.etree.ElementTree.parse(path).getroot()]"
    )]
    [InlineData(
        "a.xlsx",
        """
            import openpyxl
            cells = list(openpyxl.load_workbook(path).active.rows)
            assert all(cell.data_type != 'f' for row in cells for cell in row) and cells[1][1].value == 1
            rows = [{name.value: cell.value for name, cell in zip(cells[0], row)} for row in cells[1:]]
            """
    )]
    [InlineData(
        "a.csv.gz?separator=;",
        "rows = list(csv.DictReader(gzip.open(path[:-12], 'rt', encoding='utf-8-sig', newline=''), delimiter=';'))"
    )]
    public async Task Python_reads_it(string name, string reader)
    {
        if (name.EndsWith("xlsx", StringComparison.Ordinal))
            Needs.Path("/usr/lib/python3/dist-packages/openpyxl", "Debian's python3-openpyxl");
        await WriteTwice(name);
        var script =
            $"import csv, gzip, json, sys, xml.etree.ElementTree\npath = sys.argv[1]\n{reader}\n"
            + "print(len(rows), rows[0]['text'].lstrip(\"'\") == sys.argv[2], rows[0]['n'], rows[1]['n'], "
            + "rows[1]['late one'][0])";
        using var python = await new ChildProcess(
            Needs.Path("/usr/bin/python3", "Debian's python3"),
            ["-c", script, Folder[name], Hard]
        ).Exit();
        Assert.Equal("2 True 1 2.5 x", python.Output);
    }

    [Fact]
    public async Task A_workbook_has_date_cells_and_column_widths()
    {
        Needs.Path("/usr/lib/python3/dist-packages/openpyxl", "Debian's python3-openpyxl");
        Site.On("/", "");
        Adjust = plan => plan with { Outputs = [OutputTarget.Parse(Folder["a.xlsx"], replaces: false)] };
        await Run(_ => new
        {
            day = "2026-03-03",
            at = "2026-03-03T10:15:00",
            zoned = "2026-03-03T10:15:00+02:00",
            mixed = "2026-03-03",
        });
        ForgetJob();
        await Run(_ => new { day = "2026-03-04", mixed = new string('x', 200) });
        const string Script = """
            import openpyxl, sys
            sheet = openpyxl.load_workbook(sys.argv[1]).active
            for cell in sheet[2]:
                width = int(sheet.column_dimensions[cell.column_letter].width)
                print(cell.is_date and cell.number_format, cell.value, width)
            """;
        using var python = await new ChildProcess("/usr/bin/python3", ["-c", Script, Folder["a.xlsx"]]).Exit();
        Assert.Equal(
            [
                "yyyy-mm-dd 2026-03-03 00:00:00 12",
                "yyyy-mm-dd hh:mm:ss 2026-03-03 10:15:00 21",
                "False 2026-03-03T10:15:00+02:00 27",
                "False 2026-03-03 60",
            ],
            python.Lines
        );
    }

    [Fact]
    public async Task Apache_Arrow_reads_Parquet_with_typed_columns()
    {
        await WriteTwice("a.parquet");
        using var file = new ParquetFileReader(Folder["a.parquet"]);
        using var group = file.RowGroup(0);
        Assert.Equal([Hard, null], group.Column(0).LogicalReader<string>().ReadAll(2));
        Assert.Equal([1, 2.5], group.Column(1).LogicalReader<double?>().ReadAll(2));
        Assert.Equal(["""[{"a":1}]""", null], group.Column(2).LogicalReader<string>().ReadAll(2));
        Assert.Equal("late one", file.FileMetaData.Schema.Column(3).Name);
    }

    [Fact]
    public async Task Long_numbers_keep_their_digits_in_Parquet_and_in_a_workbook()
    {
        Needs.Path("/usr/lib/python3/dist-packages/openpyxl", "Debian's python3-openpyxl");
        const long Id = 1234567890123456789;
        Site.On("/", "");
        string[] names = ["a.parquet", "a.xlsx"];
        Adjust = plan => plan with { Outputs = [.. names.Select(name => OutputTarget.Parse(Folder[name], false))] };
        await Run(_ => new
        {
            mixed = Id,
            whole = Id,
            fraction = 0.1234567890123456789m,
        });
        ForgetJob();
        await Run(_ => new
        {
            mixed = 1.5,
            whole = 1,
            fraction = 0.123456789012345000m,
        });

        using var file = new ParquetFileReader(Folder["a.parquet"]);
        using var group = file.RowGroup(0);
        Assert.Equal([$"{Id}", "1.5"], group.Column(0).LogicalReader<string>().ReadAll(2));
        Assert.Equal([Id, 1], group.Column(1).LogicalReader<long?>().ReadAll(2));
        const string Script =
            "import openpyxl, sys; print(*list(openpyxl.load_workbook(sys.argv[1]).active.values)[1:])";
        using var python = await new ChildProcess("/usr/bin/python3", ["-c", Script, Folder["a.xlsx"]]).Exit();
        Assert.Equal($"('{Id}', '{Id}', '0.{Id}') (1.5, 1, 0.123456789012345)", python.Output);
    }

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.xml")]
    [InlineData("a.xlsx")]
    [InlineData("a.parquet")]
    [InlineData("a.csv.gz")]
    [InlineData("a.sqlite")]
    public async Task A_file_that_is_something_else_is_refused_and_a_failed_run_replaces_nothing(string name)
    {
        Folder.Write(name, "precious, and longer than a footer");
        Adjust = plan => plan with { Outputs = [OutputTarget.Parse(Folder[name], replaces: false)] };
        Assert.StartsWith("Cannot write to", (await Assert.ThrowsAsync<UsageException>(() => Get(["/"]))).Message);

        Adjust = plan =>
            plan with
            {
                Outputs = name.EndsWith("sqlite", StringComparison.Ordinal)
                    ? []
                    : [OutputTarget.Parse(Folder[name], replaces: true)],
            };
        await Get(["/"]);
        Assert.StartsWith("precious", Folder.Read(name));
    }

    private async Task WriteTwice(string name)
    {
        Site.On("/", "");
        Adjust = plan => plan with { Outputs = [OutputTarget.Parse(Folder[name], replaces: false)] };
        await Run(_ => new
        {
            text = Hard,
            n = 1,
            list = new[] { new { a = 1 } },
        });
        ForgetJob();
        await Run(_ => new Item { ["n"] = 2.5, ["late one"] = "x\u0001" });
        Assert.Empty(Report.Problems);
    }
}
