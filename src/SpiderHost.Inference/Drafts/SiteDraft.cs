namespace SpiderHost.Inference.Drafts;

/// <summary>A <see cref="Site"/> as data, which can be run, or written as C# or as JSON.</summary>
internal sealed record SiteDraft
{
    /// <summary>The script that holds the lines, where they are JSON within a page.</summary>
    public string? Sections { get; init; }
    public string? Lines { get; init; }
    public IReadOnlyList<FieldDraft> OnLine { get; init; } = [];
    public FieldDraft? DetailUrl { get; init; }
    public IReadOnlyList<FieldDraft> OnDetailPage { get; init; } = [];
    public PagingDraft? Paging { get; init; }
    public bool RendersListing { get; init; }
    public bool RendersDetails { get; init; }

    public Site ToSite(string startUrl) =>
        new()
        {
            StartUrl = startUrl,
            StartRequest = RendersListing ? new() { Render = RenderMode.Always } : null,
            Sections = Sections,
            Lines = Lines,
            OnLine = ToSet(OnLine),
            DetailUrl = DetailUrl?.ToField(),
            DetailRequest = RendersDetails ? new() { Render = RenderMode.Always } : null,
            OnDetailPage = ToSet(OnDetailPage),
            NextUrl = Paging?.NextUrl?.ToField(),
            NextRequest = Paging?.CursorUrl is { } url ? new() { Url = url } : null,
            PageCounter = Paging?.Counter is { } counter
                ? new(counter.Place) { First = counter.First, Step = counter.Step }
                : null,
        };

    public static FieldSet ToSet(IEnumerable<FieldDraft> drafts)
    {
        var fields = new FieldSet();
        foreach (var draft in drafts)
            fields[draft.Name] = draft.ToField();
        return fields;
    }
}

/// <summary>One way to the next page: a link, a cursor with the URL that it goes into, or a counter.</summary>
internal sealed record PagingDraft
{
    public FieldDraft? NextUrl { get; init; }

    /// <summary>A URL with <c>{next}</c> in it.</summary>
    public string? CursorUrl { get; init; }
    public CounterDraft? Counter { get; init; }

    /// <summary>The page does not show that this works, so it counts only once it has given a second page.</summary>
    public bool IsGuess { get; init; }

    public static PagingDraft Link(string query) => new() { NextUrl = FieldDraft.Of(query) };
}

internal sealed record CounterDraft(string Place, int First = 1, int Step = 1);
