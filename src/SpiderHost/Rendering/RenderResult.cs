namespace SpiderHost.Rendering;

/// <summary>What a browser got from a page besides its DOM.</summary>
internal sealed record RenderResult
{
    public List<Response> JsonReplies { get; init; } = [];

    public List<object?> ScriptResults { get; init; } = [];

    public List<byte[]> Screenshots { get; init; } = [];

    /// <summary>
    /// Why the page is not as it was asked for. It is thrown only after the login check, which may know the cause.
    /// </summary>
    public (FailureKind Kind, string Message, Response? Reply)? Fault { get; set; }
}
