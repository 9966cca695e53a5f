namespace SpiderHost.Practice;

/// <summary>Pages that link to one another in circles, for a spider that follows rules.</summary>
internal static class ManualPages
{
    private static readonly string[] Chapters = ["Unpacking", "Assembly", "Cleaning", "Repairs", "Warranty"];

    public static string? Find(string name)
    {
        if (name == "index.html")
            return Html.Page("Manual", Html.Each(Chapters, Link));
        var index = Array.FindIndex(Chapters, chapter => name == FileOf(chapter));
        if (index < 0)
            return null;
        var next = Chapters[(index + 1) % Chapters.Length];
        return Html.Page(Chapters[index], $"""<a href="index.html#top">Contents</a> {Link(next)}""");
    }

    private static string Link(string chapter) => $"""<a href="{FileOf(chapter)}">{chapter}</a>""";

    private static string FileOf(string chapter) => $"{chapter.ToLowerInvariant()}.html";
}
