namespace SpiderHost.Engine.Tests;

public class LocalPagesTests : TestCrawl
{
    [Theory]
    [InlineData("*.html", "a1 a22")]
    [InlineData("a?.html", "a1")]
    [InlineData("*/a?.html", "x/a3")]
    [InlineData("**/a?.html", "a1 x/a3 x/y/a4")]
    [InlineData("x/**/*.html", "x/a3 x/y/a4")]
    public async Task A_glob_names_the_start_pages(string glob, string expected)
    {
        foreach (var name in "a1 a22 x/a3 x/y/a4".Split(' '))
            Folder.Write($"pages/{name}.html", name);
        await Get([new Request($"{Folder["pages"]}/{glob}")]);
        AssertItems([.. expected.Split(' ').Select(name => $"{{'text':'{name}'}}")]);
    }
}
