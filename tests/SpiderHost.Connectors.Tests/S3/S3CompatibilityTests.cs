using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Objects;

namespace SpiderHost.Connectors.Tests.S3;

public class S3CompatibilityTests : TestCrawl
{
    [Fact]
    public void The_marks_of_version_1_are_read()
    {
        var metadata = new Dictionary<string, string> { ["spiderhost-jobs"] = "1 9f2c4e01a7b3d856:30 earlier:0" };
        Assert.Equal(
            [new("9f2c4e01a7b3d856", 30), new("earlier", 0)],
            ObjectMark.ReadAll(new(0, default, "", metadata))
        );
    }

    [Fact]
    public async Task A_scripts_own_s3_output_wins_over_the_built_in_one()
    {
        Site.On("/", "one");
        var plan = Plan() with { Outputs = [OutputTarget.Parse($"s3://bucket{Folder["own.txt"]}", replaces: true)] };
        var spider = new PlainSpider(page => new { text = page.Text }, new Request(Site.Url()));
        await Run(plan, CodeOf(spider) with { FindType = test => test(typeof(OwnOutput)) ? typeof(OwnOutput) : null });
        Assert.Equal(["one"], Folder.Lines("own.txt"));
    }

    [Output("s3")]
    public sealed class OwnOutput(OutputOptions options) : IOutput
    {
        public Task Write(IReadOnlyList<Item> items) =>
            File.AppendAllLinesAsync(new Uri(options.Target).AbsolutePath, items.Select(item => $"{item["text"]}"));
    }
}
