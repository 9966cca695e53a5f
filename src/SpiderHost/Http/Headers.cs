using System.Collections;

namespace SpiderHost;

/// <summary>
/// The HTTP headers of a request or response. Names are case-insensitive. The collection is immutable, so
/// <see cref="With"/> and <see cref="Without"/> return a copy.
/// </summary>
public sealed class Headers : IEnumerable<KeyValuePair<string, string>>
{
    private const string NamePunctuation = "!#$%&'*+-.^_`|~";

    private static readonly string[] CredentialWords =
    [
        "auth",
        "cookie",
        "key",
        "token",
        "secret",
        "session",
        "pass",
        "csrf",
    ];

    private readonly KeyValuePair<string, string>[] _lines;

    internal Headers(IEnumerable<KeyValuePair<string, string>> lines) =>
        _lines = lines is List<KeyValuePair<string, string>> list ? list.ToArray() : [.. lines];

    /// <summary>An empty set of headers.</summary>
    public static Headers Empty { get; } = new([]);

    /// <summary>The first value of the named header, or null if there is none.</summary>
    public string? this[string name] => Find(_lines, name);

    internal ReadOnlySpan<KeyValuePair<string, string>> Lines => _lines;

    /// <summary>Every value of the named header, such as each <c>Set-Cookie</c> line.</summary>
    public IReadOnlyList<string> GetAll(string name) => this[name] is null ? [] : ValuesOf(name);

    /// <summary>
    /// Returns a copy with the header added or replaced. A line break in the value becomes a space, so it cannot start
    /// another header.
    /// </summary>
    public Headers With(string name, string value) =>
        IsValidName(name)
            ? new([.. Without(name), new(name, value.ReplaceLineEndings(" ").Replace('\0', ' '))])
            : throw new UsageException($"'{name}' is not a header name. A name has no spaces or colons.");

    /// <summary>Returns a copy without the named header.</summary>
    public Headers Without(string name) => this[name] is null ? this : new(_lines.Where(line => !IsNamed(line, name)));

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() => _lines.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static string? Find(ReadOnlySpan<KeyValuePair<string, string>> lines, string name)
    {
        foreach (var line in lines)
        {
            if (IsNamed(line, name))
                return line.Value;
        }

        return null;
    }

    internal static bool MayBeCredential(string name) =>
        CredentialWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

    internal static bool IsValidName(string? name) => name is { Length: > 0 } && name.All(IsNameCharacter);

    internal static bool IsValidName(ReadOnlySpan<byte> name)
    {
        foreach (var each in name)
        {
            if (!IsNameCharacter((char)each))
                return false;
        }

        return !name.IsEmpty;
    }

    private List<string> ValuesOf(string name) =>
        [.. _lines.Where(line => IsNamed(line, name)).Select(line => line.Value)];

    private static bool IsNameCharacter(char each) => char.IsAsciiLetterOrDigit(each) || NamePunctuation.Contains(each);

    private static bool IsNamed(KeyValuePair<string, string> line, string name) =>
        line.Key.Length == name?.Length && line.Key.Equals(name, StringComparison.OrdinalIgnoreCase);
}
