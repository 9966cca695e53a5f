using System.Text.RegularExpressions;

namespace SpiderHost.Cli.Tests;

public partial class TutorialTests : UserFolder
{
    private const string Script = "spiders/products.csx";

    [Fact]
    public async Task Every_step_works_as_written_in_an_empty_folder()
    {
        var said = "";
        foreach (
            var block in Block()
                .Matches(File.ReadAllText($"{Needs.Repository}/docs/tutorial.md"))
                .Select(match => match.Groups)
        )
        {
            var text = block["text"].Value;
            if (block["language"].Value == "csharp")
            {
                Write(Script, text);
                continue;
            }

            // The reader makes this repair during the slow crawl. ReloadTests cover that, so here it comes first.
            if (text.Contains("DOWNLOAD_DELAY"))
                Write(Script, Read(Script).Replace("#about p", "#description p"));
            // Each block has a shell of its own, where the reader has one for all.
            if (text.Contains("export PRACTICE_SHOP=redesigned"))
                Variables["PRACTICE_SHOP"] = "redesigned";
            text = text.Replace("# exits with 1", "&& exit 9 || test $? = 1");

            var run = await Shell(
                $"set -e; program=$0; spiderhost() {{ \"$program\" \"$@\"; }}\n{text.Replace("DELAY=0.5", "DELAY=0")}"
            );
            said += run.Output + run.Errors;
        }

        Assert.Matches(
            """{"title":"Oak lamp","price":5.00,"url":"[^"]+","sku":"P001","stock":0,"description":"A""",
            said
        );
        Assert.Matches("products finished in .*: 30 items", said);
        Assert.Matches("Never matched: +about", said);
        Assert.Equal(31, Lines("products.csv").Distinct().Count());
        Assert.Equal(30, Lines("products.csv").Count(line => line.Contains("everyday use")));
        Assert.Contains("spiderhost repair products\n", said);
        Assert.Equal(Lines("products.csv").Order(), Lines("redesigned.csv").Order());
    }

    [GeneratedRegex("```(?<language>csharp|sh)\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
