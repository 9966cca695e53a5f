namespace SpiderHost.Practice;

/// <summary>Pages that link to one another in circles, for a spider that follows rules.</summary>
internal static class ManualPages
{
    private static readonly string[] Chapters = ["Unpacking", "Assembly", "Cleaning", "FailedPageRequeuer", "Warranty"];

    public static string? Find(string name) =>
        name == "index.html"
            ? Html.Page("Manual", Html.Each(Chapters, Link))
            : Chapters
                .Index()
                .Where(chapter => name == FileOf(chapter.Item))
                .Select(chapter =>
                    Html.Page(
                        chapter.Item,
                        """<a href="index.html#top">Contents</a> """ + Link(Chapters[(chapter.Index + 1) % Chapters.Length])
                    )
                )
                .FirstOrDefault();

    private static string Link(string chapter) => $"""<a href="{FileOf(chapter)}">{chapter}</a>""";

    private static string FileOf(string chapter) => $"{chapter.ToLowerInvariant()}.html";
}
