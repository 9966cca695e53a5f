namespace SpiderHost.Hosting;

/// <summary>An entry of FeedExportFields or of an output's fields option: "sku", or "sku=>Code" to rename it.</summary>
internal sealed record ExportField(string Name, string Title)
{
    private const string Arrow = "=>";

    public static ExportField Of(string name, string? title) => new(name, string.IsNullOrEmpty(title) ? name : title);

    public static ExportField Parse(string entry) =>
        entry.Split(Arrow, 2, StringSplitOptions.TrimEntries) is [var name, var title]
            ? Of(name, title)
            : new(entry, entry);

    public override string ToString() => Name == Title ? Name : Name + Arrow + Title;
}
