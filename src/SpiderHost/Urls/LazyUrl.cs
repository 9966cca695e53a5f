namespace SpiderHost.Urls;

/// <summary>A URL's text, parsed at most once however many steps of a download ask for its parts.</summary>
internal sealed record LazyUrl(string Text)
{
    private WebUrl? _parsed;

    public LazyUrl(WebUrl url)
        : this(url.ToString()) => _parsed = url.IsFile ? null : url;

    public WebUrl? Parsed => _parsed ??= WebUrl.Parse(Text) ?? FileUrl.Parse(Text);

    public bool Equals(LazyUrl? other) => Text == other?.Text;

    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);
}
