using System.Buffers;
using System.Collections;

namespace SpiderHost;

/// <summary>
/// HTTP headers, whose names match without regard to case. They never change: <see cref="With"/> gives new ones.
/// </summary>
public sealed class Headers : IEnumerable<KeyValuePair<string, string>>
{
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'*+-.^_`|~"
    );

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

    internal Headers(IEnumerable<KeyValuePair<string, string>> lines) => _lines = [.. lines];

    /// <summary>No headers.</summary>
    public static Headers Empty { get; } = new([]);

    /// <summary>The first value of that name, or null.</summary>
    public string? this[string name]
    {
        get
        {
            foreach (var line in _lines)
            {
                if (IsNamed(line, name))
                    return line.Value;
            }
            return null;
        }
    }

    /// <summary>Every value of that name, such as each <c>Set-Cookie</c> line.</summary>
    public IReadOnlyList<string> GetAll(string name) => this[name] is null ? [] : ValuesOf(name);

    /// <summary>
    /// These headers with one set. A line break in the value becomes a space, so it cannot start another header.
    /// </summary>
    public Headers With(string name, string value) =>
        IsValidName(name)
            ? new([.. Without(name), new(name, value.ReplaceLineEndings(" ").Replace('\0', ' '))])
            : throw new UsageException($"'{name}' is not a header name. A name has no spaces or colons.");

    /// <summary>These headers with none of that name.</summary>
    public Headers Without(string name) => this[name] is null ? this : new(_lines.Where(line => !IsNamed(line, name)));

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() => _lines.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static bool MayBeCredential(string name) =>
        CredentialWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

    internal static bool IsValidName(ReadOnlySpan<char> name) =>
        !name.IsEmpty && !name.ContainsAnyExcept(NameCharacters);

    private List<string> ValuesOf(string name) =>
        [.. _lines.Where(line => IsNamed(line, name)).Select(line => line.Value)];

    private static bool IsNamed(KeyValuePair<string, string> line, string name) =>
        line.Key.Equals(name, StringComparison.OrdinalIgnoreCase);
}
