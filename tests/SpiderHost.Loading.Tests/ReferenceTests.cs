namespace SpiderHost.Loading.Tests;

public class ReferenceTests
{
    private const string Page = "docs/reference.md";

    [Fact]
    public void The_reference_matches_the_doc_comments()
    {
        var expected = new ReferencePage().ToMarkdown();
        if (Environment.GetEnvironmentVariable("UPDATE_REFERENCE") == "1")
            File.WriteAllText(Manual.PathOf(Page), expected);

        Assert.True(expected == Manual.TextOf(Page), $"{Page} is out of date. Run: {ReferencePage.Command}");
    }
}
