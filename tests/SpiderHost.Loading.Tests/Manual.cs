using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Syntax;

namespace SpiderHost.Loading.Tests;

/// <summary>The repository's Markdown pages, named by their path from its root.</summary>
internal static class Manual
{
    private static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    public static IEnumerable<string> Pages =>
        Directory
            .GetFiles(PathOf("docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}")
            .Concat(["README.md", "CONTRIBUTING.md"]);

    public static string PathOf(string page) => Path.Combine(Needs.Repository, page);

    public static string TextOf(string page) => File.ReadAllText(PathOf(page));

    public static MarkdownDocument Parse(string page) => Markdown.Parse(TextOf(page), GitHub);
}
