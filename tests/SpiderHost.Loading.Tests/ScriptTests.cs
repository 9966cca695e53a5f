using System.Runtime.CompilerServices;
using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Loading.Tests;

public class ScriptTests : ScriptFolder
{
    [Fact]
    public void Every_shipped_spider_compiles_without_a_warning()
    {
        var shipped = new SpiderFolder($"{Needs.Repository}/spiders", this["cache"], Log.Logger);
        Assert.All(shipped.List().Spiders, spider => Assert.NotEmpty(shipped.Load(spider).Arguments));
        Assert.DoesNotContain("WRN", Log.ToString());
    }

    [Fact]
    public void Spiders_are_named_by_their_path_and_shared_code_is_not_one()
    {
        foreach (
            var file in new[]
            {
                "a.csx",
                "uk/b.v2.CSX",
                "_shared.csx",
                "_lib/c.csx",
                ".#a.csx",
                "a.csx~",
                "notes.txt",
                "x.schema.json",
                "a.check/check.json",
            }
        )
            Write($"spiders/{file}", "");
        Assert.Equal(
            ["a", "uk/b.v2"],
            Spiders.List().Spiders.Where(spider => !spider.IsReadyMade).Select(spider => spider.Name)
        );
        Assert.Equal("a", Spiders.Find("a.csx").Name);
        Assert.Contains("Did you mean 'uk/b.v2'?", Assert.Throws<UsageException>(() => Spiders.Find("b.v2")).Message);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("latin1", false)]
    public async Task A_script_and_what_it_loads_are_read_as_editors_save_them(string encodingName, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] Saved(string text) => [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
        Write("spiders/_lib/x.csx", Saved("const string X = \"é\";\r\n"));
        Write("spiders/s.csx", Saved($"#load \"_lib\\x.csx\"\r\n{Giving("X + \"£\"")}\r\n"));
        Assert.Equal("é£", await ValueOf());
    }

    [Fact]
    public async Task The_cache_holds_until_the_script_a_loaded_file_or_a_library_changes()
    {
        Write("spiders/_x.csx", "const string X = \"x1\";");
        Write("spiders/lib/Lib.dll", Libraries.Versioned("1.0"));
        Write("spiders/s.csx", $"#r \"lib/Lib.dll\"\n#load \"_x.csx\"\n{Giving("X + Lib.Value()")}");
        Assert.Equal(("x11.0", "x11.0", 1), (await ValueOf(), await ValueOf(), Compiles));

        Write("spiders/_x.csx", "const string X = \"x2\";");
        Assert.Equal("x21.0", await ValueOf());
        Write("spiders/lib/Lib.dll", Libraries.Versioned("2.0"));
        Assert.Equal(("x22.0", 3), (await ValueOf(), Compiles));

        var cached = Directory.GetFiles(this["cache/scripts"]).Single();
        File.WriteAllBytes(cached, File.ReadAllBytes(cached)[..500]);
        Assert.Equal(("x22.0", 4), (await ValueOf(), Compiles));
    }

    [Fact]
    public async Task Top_level_code_runs_and_the_newest_C_sharp_is_allowed()
    {
        Write(
            "spiders/s.csx",
            $$"""
            static string? Word;
            Word = "hi";
            static string Shout(this string text) => text.ToUpper();
            record Box { public string Text { get => field ?? "!"; set; } }
            {{Giving("Word.Shout() + new Box().Text")}}
            """
        );
        Assert.Equal("HI!", await ValueOf());
    }

    [Fact]
    public void A_compile_error_shows_file_line_column_and_source() =>
        Assert.Matches(
            @"s\.csx\(2,11\): error CS0103: .*'nope'.*\n      int a = nope;\n              \^",
            ErrorOf("class S : Spider {\n  int a = nope;\n}")
        );

    [Theory]
    [InlineData("namespace My;\nclass S : Spider { }", "Delete the namespace line")]
    [InlineData("namespace My { class S : Spider { } }", "Delete the namespace line")]
    [InlineData("static class E { public static int N(this string s) => 1; }", "with no class around it")]
    [InlineData("static class E { extension(string s) { public int N() => 1; } }", "with no class around it")]
    [InlineData("var root = \"x\"; class S : Spider { string A() => root; }", "static string root = ")]
    [InlineData("var root = \"x\"; class S : Spider { string a = root; }", "static string root = ")]
    [InlineData("int Two() => 2; class S : Spider { int A() => Two(); }", "Put static before Two")]
    [InlineData("class S : Spider { string a = Arg(\"a\"); }", "write => in place of =")]
    [InlineData("class S : Spider { public override IEnumerable<string> StartUrls => []; }", "protected override")]
    [InlineData(
        "class S : Spider { protected override IEnumerable<string> StartUrl => []; }",
        "IEnumerable<string> StartUrls"
    )]
    [InlineData(
        "class S : MasterSpider { protected override Site Site => new() { Line = \"a\" }; }",
        "Did you mean 'Lines'?"
    )]
    [InlineData(
        "class S : Spider { object A(Response r) => r.Css(\"a[\"); }",
        "(1,50): error SH0001: Bad CSS query \"a[\""
    )]
    [InlineData("class A { }", "holds no spider")]
    [InlineData("class A : Spider { } class B : Spider { }", "more than one spider: A, B")]
    [InlineData("#load \"_gone.csx\"", "_gone.csx")]
    [InlineData("#r \"gone.dll\"", "gone.dll")]
    public void A_mistake_says_what_to_write_instead(string script, string advice) =>
        Assert.Contains(advice, ErrorOf(script));

    [Fact]
    public async Task A_loaded_base_class_is_not_the_spider()
    {
        Write("spiders/_base.csx", "class Base : Spider { }");
        Write("spiders/s.csx", $"#load \"_base.csx\"\n{Giving("\"own\"").Replace(": Spider", ": Base")}");
        Assert.Equal("own", await ValueOf());
    }

    [Fact]
    public void Literal_Arg_calls_are_listed()
    {
        Write(
            "spiders/s.csx",
            Giving("""Arg("url") + Arg("who", "me") + Arg("pages", 3) + Arg("x", null) + Arg(Name)""")
        );
        Assert.Equal(
            [
                new("url", true, null),
                new("who", false, "me"),
                new("pages", false, "3"),
                new SpiderArgument("x", false, null),
            ],
            Load().Arguments
        );
    }

    [Fact]
    public async Task A_script_unloads()
    {
        Write("spiders/s.csx", Giving("new Item { [\"a\"] = new { b = 1 } }.ToString()"));
        var type = await UseAndUnload();
        await Wait.Until(() =>
        {
            GC.Collect();
            return !type.IsAlive;
        });
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Task<WeakReference> UseAndUnload() =>
        Task.Run(async () =>
        {
            var code = Load();
            var spider = code.Create(null);
            Assert.Equal("""{"a":{"b":1}}""", (await spider.Start().SingleAsync()).Url);
            code.Unload();
            return new WeakReference(spider.GetType());
        });
}
