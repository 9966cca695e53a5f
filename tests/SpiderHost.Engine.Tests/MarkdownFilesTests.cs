using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Tests;

public class MarkdownFilesTests : TestCrawl
{
    private string[] Notes =>
        [
            .. Directory
                .GetFiles(Folder["notes"], "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder["notes"], path))
                .Order(StringComparer.Ordinal),
        ];

    [Fact]
    public async Task Only_the_template_makes_folders()
    {
        await Write(
            "-O {item.name}/{title}.md",
            new { name = "..", title = "../../a" },
            new { name = "b", title = (string)null }
        );

        Assert.Equal(["__/_._.._a.md", "b/untitled.md"], Notes);
    }

    [Fact]
    public async Task Items_with_one_name_each_get_the_same_file_in_any_order()
    {
        object[] items =
        [
            new { title = "A", body = "1" },
            new { title = "a", body = "2" },
            new { title = "A", body = "1" },
        ];
        await Write("-O {title}.md", items);
        var first = Notes.ToDictionary(name => name, name => Folder.Read($"notes/{name}"));

        ForgetJob();
        await Write("-O {title}.md", items[1], items[0], items[2]);

        Assert.Equal(3, first.Count);
        Assert.Equal(first, Notes.ToDictionary(name => name, name => Folder.Read($"notes/{name}")));
    }

    [Theory]
    [InlineData("-o", false, 2, true)]
    [InlineData("-O", false, 1, false)]
    [InlineData("-O", true, 1, true)]
    public async Task Only_a_trusted_run_that_replaces_writes_over_a_file(
        string flag,
        bool fails,
        int count,
        bool isKept
    )
    {
        Folder.Write("notes/a.md", "mine");

        await WriteAll($"{flag} {{title}}.md", [new { title = "a" }], fails ? "MinItemCount=2" : "MinItemCount=0");

        Assert.Equal((count, isKept), (Notes.Length, Folder.Read("notes/a.md") == "mine"));
        Assert.Equal(fails ? 1 : 0, Report.WithheldFrom.Count);
    }

    [Fact]
    public async Task The_file_of_an_item_that_was_replaced_is_deleted()
    {
        static IEnumerable<object> Failing()
        {
            yield return new { title = "old" };
            throw new InvalidOperationException("Half read");
        }

        await WriteAll("-O {title}.md", Failing());
        Assert.Equal(["old.md"], Notes);

        var first = Adjust;
        Adjust = plan => first(plan) with { RetriesFailures = true };
        await Run(_ => new { title = "new" });

        Assert.Equal(["new.md"], Notes);
    }

    [Theory]
    [InlineData("# a\n\n`<b>` [c](http://d.test/) \\*", "# a\n\n`<b>` [c](http://d.test/) \\*")]
    [InlineData("<script>a</script> *b*", @"\<script\>a\</script\> \*b\*")]
    [InlineData("[a](javascript:b)", @"\[a\](javascript:b)")]
    [InlineData("a\nb", "a  \nb")]
    public async Task A_body_that_is_not_converted_markdown_stays_text(string body, string expected)
    {
        await Write("-O {id}.md?body=post", new { id = 1, post = body });

        Assert.Equal($"---\nid: 1\n---\n\n{expected}\n", Folder.Read("notes/1.md"));
    }

    [Fact]
    public async Task No_value_can_leave_its_line_of_the_front_matter()
    {
        var item = new Item
        {
            ["id"] = 1.5m,
            ["no"] = "a\"\n---\n\\😀",
            ["b: c"] = new { d = new object[] { true, null } },
        };

        await Write("-O {id}.md", item);

        Assert.Equal(
            ["---", "id: 1.5", @"""no"": ""a\""\n---\n\\😀""", "\"b: c\": {d: [true, null]}", "---"],
            Folder.Lines("notes/1.5.md")
        );
    }

    private Task Write(string output, params object[] items) => WriteAll(output, items);

    private Task WriteAll(string output, IEnumerable<object> items, params string[] settings)
    {
        Site.On("/", "");
        var target = OutputTarget.Parse(Folder[$"notes/{output[3..]}"], replaces: output[1] == 'O');
        Adjust = plan => plan with { Outputs = [target] };
        return Run(_ => items, settings);
    }
}
