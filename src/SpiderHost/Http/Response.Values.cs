namespace SpiderHost;

// What a response has to do with fields.
public sealed partial class Response
{
    /// <summary>
    /// When the page was downloaded, from which "2 days ago" is counted. A cache or a recorded check keeps it, and it
    /// is
    /// null if they are from a version that did not.
    /// </summary>
    internal DateTimeOffset? DownloadedAt { get; set; } = TimeProvider.System.GetUtcNow();

    /// <summary>Told of each query that a callback runs on the page: where it was asked, and what it matched.</summary>
    internal Action<Field, IReadOnlyList<Selector>, IReadOnlyList<Selector>>? QueryRan { get; set; }

    /// <inheritdoc cref="Selector.Read(Field)"/>
    public object? Read(Field field) => Root.Read(field);

    /// <inheritdoc cref="Selector.Read(FieldSet)"/>
    public Item Read(FieldSet fields) => Root.Read(fields);
}
