using System.Text;

namespace SpiderHost.Testing;

public enum After
{
    KeepAlive,
    Close,
    Reset,
    Silence,
}

/// <summary>
/// What a <see cref="TestSite"/> sends. Header lines are written as they stand, one byte for each character.
/// </summary>
public sealed record Reply(int Code, byte[] Body, params string[] HeaderLines)
{
    public After Then { get; init; }

    /// <summary>The Content-Length to claim, if not the true one.</summary>
    public int? ClaimedLength { get; init; }

    public static implicit operator Reply(string html) =>
        new(200, Encoding.UTF8.GetBytes(html), "Content-Type: text/html; charset=utf-8");

    public static Reply Json(string json) => new(200, Encoding.UTF8.GetBytes(json), "Content-Type: application/json");

    public static Reply Status(int code, params string[] headerLines) => new(code, [], headerLines);

    public static Reply Redirect(string location, int code = 302) => Status(code, $"Location: {location}");

    public Reply With(params string[] headerLines) => this with { HeaderLines = [.. HeaderLines, .. headerLines] };

    internal byte[] ToBytes()
    {
        string[] head =
        [
            $"HTTP/1.1 {Code} X",
            .. HeaderLines,
            $"Content-Length: {ClaimedLength ?? Body.Length}",
            "",
            "",
        ];
        return [.. Encoding.Latin1.GetBytes(string.Join("\r\n", head)), .. Body];
    }
}
