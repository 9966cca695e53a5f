using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace SpiderHost.Loading.Tests;

public class ManualLinkTests
{
    [Fact]
    public void Every_relative_link_and_anchor_resolves()
    {
        var broken = Manual
            .Pages.SelectMany(page =>
                LinksOn(page).Where(link => !Resolves(page, link)).Select(link => $"{page}: {link}")
            )
            .ToList();

        Assert.True(broken.Count == 0, $"These links lead nowhere:\n{string.Join('\n', broken)}");
    }

    [Fact]
    public void The_readme_links_every_page() =>
        Assert.Empty(Manual.Pages.Except(["README.md", .. LinksOn("README.md")]));

    private static IEnumerable<string> LinksOn(string page) =>
        Manual.Parse(page).Descendants<LinkInline>().Select(link => link.Url).Where(url => !url.Contains("://"));

    private static bool Resolves(string page, string link)
    {
        var parts = link.Split('#', 2);
        var target = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        return Path.Exists(Manual.PathOf(target)) && (parts.Length == 1 || AnchorsOn(target).Contains(parts[1]));
    }

    private static IEnumerable<string> AnchorsOn(string page) =>
        Manual.Parse(page).Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);
}
